"""What every step of an import works from."""

from dataclasses import dataclass
from functools import cached_property

from railplanner.exchange.importing.options import Assumptions
from railplanner.exchange.importing.report import ImportReport
from railplanner.exchange.importing.source import Place, Source, place_of
from railplanner.model.project import Project


@dataclass(frozen=True)
class ImportTask:
    source: Source
    base: Project
    """The open project, or an empty one."""
    assumptions: Assumptions
    report: ImportReport

    @cached_property
    def places(self) -> dict[str, Place]:
        """The project's own, and then the source's others."""
        own = {location.id: place_of(location) for location in self.base.locations}
        return own | {at: place for at, place in self.source.places.items() if at not in own}
