"""What an import read, assumed and left out."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from railplanner.rules.breach_messages import name_list

_EXAMPLES = 6


@dataclass
class ImportReport:
    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def assume(self, what: str, names: Iterable[str]) -> None:
        """Says nothing if there are no names."""
        self.assumed += _with_examples(what, names)

    def leave_out(self, what: str, names: Iterable[str]) -> None:
        self.left_out += _with_examples(what, names)

    def sections(self) -> list[tuple[str, list[str]]]:
        sections = {"Read": self.read, "Assumed": self.assumed, "Left out": self.left_out}
        return [(title, lines or ["Nothing."]) for title, lines in sections.items()]

    def as_text(self) -> str:
        return "\n".join(f"{title}:\n" + "\n".join(f"  - {line}" for line in lines) for title, lines in self.sections())


def _with_examples(what: str, names: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(names))
    return [f"{what}: {name_list(distinct, _EXAMPLES)}."] if distinct else []
