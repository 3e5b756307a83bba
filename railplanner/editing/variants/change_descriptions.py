"""Differences between plans, and clashes, in sentences."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from railplanner.editing.network.sections import is_double
from railplanner.editing.variants.changes import table_changes
from railplanner.editing.variants.clash import Clash
from railplanner.editing.variants.field_labels import field_title, show_value
from railplanner.editing.variants.renames import is_rename
from railplanner.editing.variants.tables import KINDS, PARTS, keyed
from railplanner.model.clock import show_clock, show_duration
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Closure, Link, Location
from railplanner.model.plan import Plan
from railplanner.model.scenarios import Change
from railplanner.model.services import Service, Tie
from railplanner.model.validation import record_noun
from railplanner.rules.breach_messages import name_list

Action = Literal["added", "removed", "changed"]
_PLACES_NAMED = 4


@dataclass(frozen=True)
class Difference:
    """All that has happened to one record."""

    action: Action
    table: str
    key: str
    subject: str
    detail: str
    changes: tuple[Change, ...]

    @property
    def sentence(self) -> str:
        verb = "" if self.action == "changed" else f" is {self.action}"
        return f"{self.subject}{verb}{': ' if self.detail else ''}{self.detail}."


def describe_differences(before: Plan, after: Plan) -> list[str]:
    """One sentence for each record that differs, and one for the cycle."""
    tables = [table for table in KINDS if hasattr(before, table) and hasattr(after, table)]
    changes = [c for table in tables for c in table_changes(table, getattr(before, table), getattr(after, table))]
    sentences = [difference.sentence for difference in differences(changes, before, after)]
    if before.cycle != after.cycle:
        old, new = (show_duration(plan.cycle) if plan.cycle else "none" for plan in (before, after))
        sentences.insert(0, f"Cycle: {old} → {new}.")
    return sentences


def differences(changes: Iterable[Change], before: Plan, after: Plan) -> list[Difference]:
    """The plans lend their names to the changes."""
    groups = grouped((change.path[:2], change) for change in changes if change.path[0] in KINDS)
    found = []
    for (table, key), group in groups.items():
        action: Action = "changed" if len(group[0].path) > 2 else "removed" if group[0].new is None else "added"
        record, plan = _record(table, key, after, before)
        is_made_one_way = any(change.path[2:] == ("one_way",) and change.new for change in group)
        if is_made_one_way and isinstance(record, Link) and is_double(plan, record):
            others = [change for change in group if change.path[-1] not in ("one_way", "opposite_headway")]
            detail = "; ".join(["becomes one track of a double line", *_clauses(others, plan)])
        elif action == "changed":
            detail = "; ".join(_clauses(group, plan))
        else:
            detail = _summary(record, plan) if action == "added" else ""
        found.append(Difference(action, table, key, _subject(table, key, record, plan), detail, tuple(group)))
    return sorted(found, key=lambda difference: list(KINDS).index(difference.table))


def describe_clash(clash: Clash, base: Plan, view: Plan) -> str:
    record, plan = _record(clash.table, clash.key, view, base)
    subject = _subject(clash.table, clash.key, record, plan)
    if clash.kind == "unfit":
        outcome = "is left as in the base" if clash.key in keyed(getattr(view, clash.table, ())) else "is left out"
        return f"{subject} does not fit this {clash.axis} and {outcome}. {clash.fault}"
    if clash.kind == "rename":
        return f"{subject} cannot be renamed “{clash.changes[0].new}” in this variant. {clash.fault}"
    if clash.kind == "orphaned":
        lost = f"{'' if record is None else 'the part of '}{subject[0].lower()}{subject[1:]}"
        clauses = "; ".join(_clauses(clash.changes, plan))
        return f"The base no longer has {lost} that this {clash.axis} changes: {clauses}."
    return " ".join(_dispute(subject, clash.axis, change, below, plan) for change, below in clash.disputed)


def _dispute(subject: str, axis: str, change: Change, below: Any, plan: Plan) -> str:
    if len(change.path) == 2 and change.new is None:
        return f"{subject} has been edited in the base since this {axis} removed it; check what replaces it."
    if len(change.path) == 2 and below is None:
        return f"{subject} was made from a link that the base has since removed, cut or doubled."
    if len(change.path) == 2 or _is_row(change):
        where = "" if len(change.path) == 2 else f", {_row_name(change, plan)},"
        return f"{subject}{where} has been added both in the base and in this {axis}, and the two differ."
    field = change.path[-1]
    where = f", {_row_name(change, plan)}" if len(change.path) == 5 else ""
    old, now, own = (show_value(field, value) for value in (change.old, below, change.new))
    return f"{subject}{where}: the {field_title(field)} was {old}; the base now has {now}, this {axis} {own}."


def _record(table: str, key: str, *plans: Plan) -> tuple[Any, Plan]:
    for plan in plans:
        if (record := keyed(getattr(plan, table, ())).get(key)) is not None:
            return record, plan
    return None, plans[0]


def _subject(table: str, key: str, record: Any, plan: Plan) -> str:
    match record:
        case Link(one_way=True):
            return f"Link {plan.location_name(record.from_location)} → {plan.location_name(record.to_location)}"
        case Link():
            return f"Link {plan.link_name(key)}"
        case Closure():
            place = plan.link_name(record.link) if record.link else plan.location_name(record.location or "")
            track = f" track {record.track}" if record.track else ""
            return f"Possession of {place}{track} at {show_clock(record.start)}"
        case Tie(source=source, target=target):
            noun = "Turnround" if record.same_stock else "Connection"
            return f"{noun} from {source.service} to {target.service} at {plan.location_name(source.at)}"
    return f"{record_noun(table).capitalize()} {getattr(record, 'label', key)}"


def _summary(record: Any, plan: Plan) -> str:
    match record:
        case Link():
            return f"{record.km:g} km"
        case Location() if record.tracks:
            return f"{len(record.tracks)} track{'s' * (len(record.tracks) > 1)}"
        case Closure():
            return f"until {show_clock(record.end)}"
        case Tie():
            return f"{show_duration(record.min)}–{show_duration(record.max)}"
        case Service():
            ends = "–".join(plan.location_name(record.calls[index].at) for index in (0, -1))
            trains = f", {record.count} trains every {show_duration(record.period)}" if record.count > 1 else ""
            return f"{ends}{trains}, {record.status}"
    return ""


def _clauses(changes: Iterable[Change], plan: Plan) -> Iterator[str]:
    """The same change at many calls, tracks or runs makes one clause."""
    places: dict[str, list[str]] = defaultdict(list)
    for change in changes:
        field = change.path[-1]
        if is_rename(change):
            places[f"renamed “{change.new}”"] = []
        elif _is_row(change):
            places["removes" if change.new is None else "adds"].append(_row_name(change, plan))
        else:
            clause = f"{field_title(field)} {show_value(field, change.old)} → {show_value(field, change.new)}"
            places[clause] += [_row_name(change, plan)] if len(change.path) == 5 else []
    for clause, names in places.items():
        listed = name_list(names, _PLACES_NAMED)
        yield f"{clause} {listed}" if clause in ("adds", "removes") else f"{clause} ({listed})" if names else clause


def _is_row(change: Change) -> bool:
    return len(change.path) == 4 and change.path[2] == PARTS.get(change.path[0])


def _row_name(change: Change, plan: Plan) -> str:
    part, key = change.path[2:4]
    if part == "calls":
        return f"{'a call at ' if _is_row(change) else ''}{plan.location_name(key)}"
    return f"track {key}" if part == "tracks" else f"{'running times for' if _is_row(change) else 'type'} {key}"
