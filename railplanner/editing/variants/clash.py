"""Where a variant or a concept no longer fits what lies below it."""

from dataclasses import dataclass
from typing import Any, Literal

from railplanner.model.scenarios import Change

Axis = Literal["variant", "concept"]


@dataclass(frozen=True)
class Clash:
    axis: Axis
    owner: str
    table: str
    key: str
    kind: Literal["contested", "orphaned", "unfit", "rename"]
    """Both changed one thing; what is changed is gone; the record breaks the plan, and is left unchanged or out;
    a new id cannot be given."""
    changes: tuple[Change, ...] = ()
    fault: str = ""
    """Why it is unfit, or cannot be renamed."""
    disputed: tuple[tuple[Change, Any], ...] = ()
    """Each contested change, with what the base now has."""
    if_owner_wins: tuple[Change, ...] = ()
    if_base_wins: tuple[Change, ...] = ()
    """What takes the place of contested `changes` if the variant or concept wins, and if the base does."""
