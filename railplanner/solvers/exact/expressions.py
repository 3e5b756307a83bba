"""A CP-SAT model in which constants and variables mix freely."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from ortools.sat.python import cp_model

Expression = Any
"""An int or a linear expression."""
Condition = Any
"""True, False or a literal."""
T = TypeVar("T")


class Moment(NamedTuple):
    """A time in seconds, with its bounds."""

    value: Expression
    low: int
    high: int

    @classmethod
    def at(cls, time: int) -> "Moment":
        return cls(time, time, time)

    def later(self, seconds: int) -> "Moment":
        return Moment(self.value + seconds, self.low + seconds, self.high + seconds) if seconds else self


class Gap(NamedTuple):
    """`after` must follow `before` by at least `least`, where all of `when` hold."""

    before: Moment
    after: Moment
    least: int
    when: tuple[Condition, ...] = ()

    @property
    def surest(self) -> int:
        """The spare time in the worst case."""
        return self.after.low - self.before.high - self.least

    @property
    def widest(self) -> int:
        return self.after.high - self.before.low - self.least


def negation(condition: Condition) -> Condition:
    return not condition if isinstance(condition, bool) else ~condition


class Terms:
    def __init__(self, unit: int) -> None:
        self.model = cp_model.CpModel()
        self.unit = unit
        """Times fall on multiples of this."""
        self._conjunctions: dict[tuple[int, ...], Condition] = {}

    def flag(self, hint: bool | None = None) -> Condition:
        flag = self.model.new_bool_var("")
        if hint is not None:
            self.model.add_hint(flag, hint)
        return flag

    def number(self, low: int, high: int, hint: int | None = None) -> Expression:
        if low == high:
            return low
        variable = self.model.new_int_var(low, high, "")
        if hint is not None:
            self.model.add_hint(variable, min(max(hint, low), high))
        return variable

    def moment(self, low: int, high: int, grid: int, hint: int | None = None) -> Moment | None:
        """A multiple of `grid` within the bounds, or None if there is none."""
        first, last = -(-low // grid), high // grid
        if first > last:
            return None
        steps = self.number(first, last, None if hint is None else hint // grid)
        return Moment(steps * grid, first * grid, last * grid)

    def one_of(self, options: Sequence[T], hint: T | None = None) -> dict[T, Condition]:
        if len(options) <= 1:
            return dict.fromkeys(options, True)
        if len(options) == 2:
            first = self.flag(hint == options[0] if hint in options else None)
            return {options[0]: first, options[1]: ~first}
        flags = {option: self.flag(option == hint if hint in options else None) for option in options}
        self.model.add_exactly_one(flags.values())
        return flags

    def between(self, value: Expression, low: int | None, high: int | None, *when: Condition) -> None:
        if any(condition is False for condition in when):
            return
        low, high = cp_model.INT_MIN if low is None else low, cp_model.INT_MAX if high is None else high
        if isinstance(value, int) or low > high:
            if low > high or not low <= value <= high:
                self.any_of(map(negation, when))
            return
        constraint = self.model.add_linear_constraint(value, low, high)
        if literals := [condition for condition in when if condition is not True]:
            constraint.only_enforce_if(literals)

    def any_of(self, conditions: Iterable[Condition]) -> None:
        literals = [condition for condition in conditions if condition is not False]
        if not any(literal is True for literal in literals):
            self.model.add_bool_or(literals)

    def all_of(self, *conditions: Condition) -> Condition:
        """A condition that holds exactly when all of these do."""
        if any(condition is False for condition in conditions):
            return False
        literals = [condition for condition in conditions if condition is not True]
        if len(literals) <= 1:
            return literals[0] if literals else True
        key = tuple(sorted(literal.index for literal in literals))
        if key not in self._conjunctions:
            self._conjunctions[key] = flag = self.flag()
            self.model.add_bool_and(literals).only_enforce_if(flag)
            self.any_of([flag, *map(negation, literals)])
        return self._conjunctions[key]

    def at_least(self, values: Iterable[Expression], low: int, high: int, *when: Condition) -> Expression:
        """A number that, once minimised, is the largest of the values where `when` holds, and else `low`."""
        bound = self.number(low, max(low, high))
        for value in values:
            self.between(bound - value, 0, None, *when)
        return bound
