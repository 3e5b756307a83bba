"""The whole of what a project file holds."""

from railplanner.model.approval import Approval
from railplanner.model.capacity import CapacityData
from railplanner.model.infrastructure import Corridor
from railplanner.model.plan import Plan
from railplanner.model.publishing import Publishing
from railplanner.model.record import Informal
from railplanner.model.scenarios import Scenarios
from railplanner.model.study import Study
from railplanner.model.timetable import Timetable


class Project(Plan, frozen=True, kw_only=True):
    """What the rules read belongs in `Plan`, since solvers and approvals get no more than that."""

    corridors: Informal[tuple[Corridor, ...]] = ()
    timetable: Informal[Timetable | None] = None
    """The current one. Until there is one, the wished paths stand in."""
    scenarios: Informal[Scenarios | None] = None
    study: Informal[Study | None] = None
    approvals: Informal[tuple[Approval, ...]] = ()
    publishing: Informal[Publishing | None] = None
    capacity: Informal[CapacityData | None] = None
