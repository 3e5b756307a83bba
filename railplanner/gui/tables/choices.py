"""Cells whose values come from a list."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from railplanner.exchange.importing.cell_values import EVERY_DAY, parse_days
from railplanner.gui.phrases import some_names, tr
from railplanner.gui.tables.cells import Cell, Row
from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.services import WEEK

T = TypeVar("T", bound=str)
Options = Callable[[Project, Row[Any] | None], Iterable[str]]


class Choice(Cell, frozen=True, kw_only=True):
    """Typed as the label, the id, or the start of just one label."""

    options: Options
    label: Callable[[Project, str], str] = lambda project, value: value

    def show(self, project: Project, value: Any) -> str:
        return self.label(project, value)

    def offered(self, project: Project, row: Row[Any] | None) -> dict[str, str]:
        """The values by the text that stands for each."""
        labels = {value: self.label(project, value) for value in self.options(project, row)}
        uses = Counter(labels.values())
        return {label if uses[label] == 1 else f"{label} ({value})": value for value, label in labels.items()}

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> Any:
        return _chosen(self.offered(project, row), text)


class Several(Choice, frozen=True, kw_only=True):
    """Parted by commas, or by semicolons where a name has a comma of its own."""

    def show(self, project: Project, value: Any) -> str:
        return joined([self.label(project, item) for item in value])

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> Any:
        offered = self.offered(project, row)
        return tuple(_chosen(offered, part) for part in ([text] if text in offered else split_list(text)))


class Days(Several, frozen=True, kw_only=True):
    """Runs of days are written Mon–Fri."""

    options: Options = lambda project, row: WEEK
    blank: str | None = ""
    nothing: Any = WEEK

    def show(self, project: Project, value: Any) -> str:
        runs = re.finditer("x{3,}|x", "".join("x" if day in value else " " for day in WEEK))
        texts = ["–".join(dict.fromkeys((WEEK[run.start()], WEEK[run.end() - 1]))) for run in runs]
        return tr("daily") if len(set(value)) == len(WEEK) else ", ".join(texts)

    def read(self, project: Project, row: Row[Any] | None, text: str, current: Any) -> Any:
        try:
            mask = EVERY_DAY if text == tr("daily") else parse_days(text)
        except InputError as error:
            raise InputError(f"{error}.") from None
        return tuple(day for place, day in enumerate(WEEK) if mask >> place & 1)


def joined(labels: list[str]) -> str:
    return ("; " if any("," in label for label in labels) else ", ").join(labels)


def split_list(text: str) -> list[str]:
    return [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]


def one_of(labels: Mapping[str, str], blank: str | None = None) -> Choice:
    return Choice(options=lambda project, row: labels, label=lambda project, value: labels[value], blank=blank)


def type_choice(blank: str | None = None) -> Choice:
    return Choice(
        options=lambda project, row: project.type_by_id,
        label=lambda project, value: project.type_by_id[value].label,
        blank=blank,
    )


def all_locations(project: Project, row: Row[Any] | None) -> Iterable[str]:
    return project.location_by_id


def location_choice(options: Options = all_locations, blank: str | None = None) -> Choice:
    return Choice(options=options, label=Project.location_name, blank=blank)


def link_choice(blank: str | None = None) -> Choice:
    return Choice(options=lambda project, row: project.link_by_id, blank=blank)


def track_ids(project: Project, location: str | None) -> list[str]:
    place = project.location_by_id.get(location or "")
    return [track.id for track in place.tracks] if place else []


def _chosen(offered: Mapping[str, T], text: str) -> T:
    if text in offered:
        return offered[text]
    typed = text.casefold()
    for found in (
        [label for label, value in offered.items() if value == text],
        [label for label, value in offered.items() if typed in (label.casefold(), value.casefold())],
        [label for label in offered if typed and label.casefold().startswith(typed)],
    ):
        if len(found) == 1:
            return offered[found[0]]
        if found:
            raise InputError(tr("“{0}” could be {1}. Type more of it.").format(text[:40], some_names(found)))
    if not offered:
        raise InputError(tr("There is nothing to choose from here. Leave the cell empty."))
    choices = some_names(list(offered), 6)
    raise InputError(tr("“{0}” is not possible here. The choices are {1}.").format(text[:40], choices))
