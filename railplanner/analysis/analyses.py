"""All the analyses of one timetable, each worked out when it is first asked for."""

from functools import cached_property

from railplanner.analysis.buffers import Buffers
from railplanner.analysis.day_traffic import Traffic
from railplanner.analysis.line_capacity import LineCapacity
from railplanner.analysis.monte_carlo import Simulation, simulate
from railplanner.analysis.operating import OperatingFigures
from railplanner.analysis.station_capacity import StationCapacity, station_capacities
from railplanner.analysis.train_sets import TrainSets
from railplanner.model.capacity import CapacityData
from railplanner.model.plan import Plan
from railplanner.model.project import Project
from railplanner.rules.judge import Verdict


def inputs_of(plan: Plan) -> CapacityData:
    return (plan.capacity if isinstance(plan, Project) else None) or CapacityData()


class Analyses:
    def __init__(self, verdict: Verdict, inputs: CapacityData | None = None, name: str = "") -> None:
        """By default, with the inputs that the verdict's project holds."""
        self.verdict, self.plan, self.table, self.name = verdict, verdict.plan, verdict.table, name
        self.inputs = inputs or inputs_of(verdict.plan)
        self.traffic = Traffic(verdict.table, self.inputs.day)

    @cached_property
    def stations(self) -> list[StationCapacity]:
        return station_capacities(self.traffic, self.inputs)

    @cached_property
    def line(self) -> LineCapacity:
        return LineCapacity(self.traffic, self.inputs)

    @cached_property
    def buffers(self) -> Buffers:
        return Buffers(self.table, self.inputs.tight_buffer)

    @cached_property
    def simulation(self) -> Simulation | None:
        return simulate(self.traffic, self.inputs)

    @cached_property
    def operating(self) -> OperatingFigures:
        return OperatingFigures(self.table)

    @cached_property
    def train_sets(self) -> TrainSets:
        return TrainSets(self.traffic, self.inputs)
