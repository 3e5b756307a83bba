"""The name and the shape by which the chart, the conflict list and a page's legend show each rule."""

from typing import NamedTuple

from railplanner.rules.breach import Rule


class Shape(NamedTuple):
    icon: str
    """Its name in the icon font."""
    corners: int
    turn: float
    size: float


RING = Shape("circle", 10, 0.0, 0.7)
_OTHER_CONFLICT = Shape("triangle-down", 3, 0.5, 1.2)
_SHAPES = {
    Rule.SINGLE_TRACK: Shape("rhombus", 4, 0.0, 1.15),
    Rule.HEADWAY: Shape("triangle", 3, 0.0, 1.2),
    Rule.TRACK: Shape("square", 4, 0.5, 1.1),
    Rule.OVERTAKING: Shape("pentagon", 5, 0.0, 1.05),
    Rule.CLOSURE: Shape("hexagon", 6, 0.5, 1.05),
}
_TITLES = {Rule.TIE: "Connection", Rule.CLOSURE: "Possession"}


def rule_shape(rule: Rule) -> Shape:
    return _SHAPES.get(rule, _OTHER_CONFLICT if rule.is_conflict else RING)


def rule_title(rule: Rule) -> str:
    return _TITLES.get(rule, rule.value.capitalize())
