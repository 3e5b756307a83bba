"""The edits that mean more than their result shows, as values, so that variants and concepts can repeat them.

Adding a record, deleting one and setting a field need none: the result says exactly what was done.
"""

from dataclasses import dataclass
from typing import NamedTuple

from railplanner.editing.network.sections import add_loop, double_section, is_double
from railplanner.editing.network.split_link import insert_location
from railplanner.editing.records import P
from railplanner.editing.rename import Rename
from railplanner.model.plan import Plan
from railplanner.model.project import Project


@dataclass(frozen=True)
class SplitLink:
    link: str
    location: str
    km: float

    def apply(self, plan: P) -> P:
        return insert_location(plan, self.link, self.location, self.km)

    def fits(self, plan: Plan) -> bool:
        link = plan.link_by_id.get(self.link)
        return link is not None and self.location not in plan.location_by_id and not 0 < link.km <= self.km


@dataclass(frozen=True)
class DoubleTrack:
    link: str

    def apply(self, plan: P) -> P:
        return double_section(plan, self.link)

    def fits(self, plan: Plan) -> bool:
        return self.link in plan.link_by_id and not is_double(plan, plan.link_by_id[self.link])


@dataclass(frozen=True)
class AddLoop:
    location: str

    def apply(self, plan: P) -> P:
        return add_loop(plan, self.location)


Operation = Rename | SplitLink | DoubleTrack | AddLoop


class Edit(NamedTuple):
    """An edited project, with the operations that led to it. They act on records that it had before the edit."""

    project: Project
    operations: tuple[Operation, ...] = ()

    def then(self, *operations: Operation) -> "Edit":
        project = self.project
        for operation in operations:
            project = operation.apply(project)
        return Edit(project, self.operations + operations)

    def leading_to(self, later: "Edit | Project") -> "Edit":
        """`later` was made of this one's project."""
        project, operations = as_edit(later)
        return Edit(project, self.operations + operations)


def as_edit(edited: Edit | Project) -> Edit:
    return edited if isinstance(edited, Edit) else Edit(edited)
