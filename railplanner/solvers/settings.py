"""A method's settings, described well enough to build a form or parse a flag."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from railplanner.model.errors import InputError
from railplanner.solvers.contract import SettingValue

_BOOLEANS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Setting:
    """The type of `default` is the type of the setting."""

    name: str
    title: str
    default: SettingValue
    help: str
    minimum: float = 0
    maximum: float = 1e9
    choices: tuple[str, ...] = ()
    is_duration: bool = False
    """Whole seconds, which planners see as 2:30."""
    tunable: tuple[float, float] | None = None
    """The range that a tuning study searches."""

    def checked(self, value: SettingValue) -> SettingValue:
        """That value, or its text, in this setting's type and range."""
        if isinstance(self.default, bool):
            if (flag := _BOOLEANS.get(str(value).lower())) is None:
                raise InputError(f"Setting “{self.name}” cannot be “{value}”; give yes or no.")
            return flag
        if isinstance(self.default, str):
            if value not in self.choices:
                raise InputError(f"Setting “{self.name}” cannot be “{value}”; choose from {', '.join(self.choices)}.")
            return value
        whole = isinstance(self.default, int)
        try:
            number = float(value)
        except ValueError:
            number = float("nan")
        if not self.minimum <= number <= self.maximum or (whole and number % 1):
            kind = "a whole number" if whole else "a number"
            limits = f"from {self.minimum:.10g} to {self.maximum:.10g}"
            raise InputError(f"Setting “{self.name}” cannot be “{value}”; give {kind} {limits}.")
        return int(number) if whole else number


def resolve_settings(known: Iterable[Setting], given: Mapping[str, SettingValue]) -> dict[str, SettingValue]:
    """Every setting's value: as given, or else its default."""
    by_name = {setting.name: setting for setting in known}
    if unknown := sorted(given.keys() - by_name.keys()):
        raise InputError(f"This method has no setting “{unknown[0]}”; it has {', '.join(by_name) or 'none'}.")
    return {name: setting.checked(given.get(name, setting.default)) for name, setting in by_name.items()}
