"""What a train graph shows."""

from dataclasses import dataclass
from typing import Literal

from railplanner.model.services import Service, Weekday

Scale = Literal["km", "time"]


@dataclass(frozen=True)
class GraphOptions:
    scale: Scale = "km"
    """Locations are spaced by distance, or by running time."""
    day: Weekday | None = None
    hidden_types: frozenset[str] = frozenset()
    hidden_operators: frozenset[str] = frozenset()
    labels: bool = True
    minute_figures: bool = False
    headway_bands: bool = False
    wished_paths: bool = False
    rejected_trains: bool = True
    """These two are for the screen only."""
    pale_copies: bool = True
    """Whether the trains of other cycles are paler than the planned ones."""
    least_spacing: float = 0.0
    """The share of the distance axis that even the shortest section gets."""
    longest_name: int = 12
    """Of a location on the axis, in heights of the text."""
    text_size: int = 11
    line_width: float = 1.6
    """Both are in painter units. The widths of marks and margins assume about 96 of those to the inch."""

    def shows(self, service: Service) -> bool:
        """Whether the filters let its trains through on their own service day."""
        hidden = service.type in self.hidden_types or service.operator in self.hidden_operators
        return not hidden and (self.day is None or self.day in service.days)
