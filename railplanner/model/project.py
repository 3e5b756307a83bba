"""The whole of what a project file holds."""

from railplanner.model.approval import Approval
from railplanner.model.capacity import CapacityData
from railplanner.model.infrastructure import Corridor
from railplanner.model.plan import Plan
from railplanner.model.publishing import Publishing
from railplanner.model.scenarios import Scenarios
from railplanner.model.study import Study
from railplanner.model.timetable import Timetable


class Project(Plan, frozen=True, kw_only=True):
    corridors: tuple[Corridor, ...] = ()
    timetable: Timetable | None = None
    """The current one. Until there is one, the wished paths stand in."""
    scenarios: Scenarios | None = None
    study: Study | None = None
    approvals: tuple[Approval, ...] = ()
    publishing: Publishing | None = None
    capacity: CapacityData | None = None
