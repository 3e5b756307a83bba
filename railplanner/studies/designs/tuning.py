"""Searches a method's settings with Optuna."""

from typing import Any

from railplanner.solvers.contract import SettingValue
from railplanner.solvers.methods import method_named
from railplanner.solvers.settings import Setting
from railplanner.studies.optional_libraries import import_extra
from railplanner.studies.runs import Case, Configuration, FoundTimetable, RunRecord, StudyRun

TRIALS_AT_ONCE = 4
"""Fixed, so that a study resumed on another number of cores asks for the same runs."""
_RANDOM_TRIALS = 10
_WIDE_RANGE = 50


def tunable_settings(method: str) -> list[Setting]:
    return [setting for setting in method_named(method).settings if setting.tunable]


def load_optuna() -> Any:
    optuna = import_extra("optuna", "tuning", "Tuning a method")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna


class Tuner:
    """Its sampler is seeded: told the same outcomes it asks for the same runs, and so a study resumes."""

    def __init__(self, case: Case, configuration: Configuration, trials: int, seed: int, time_limit: float) -> None:
        self.case, self.configuration = case, configuration
        self.settings = tunable_settings(configuration.method)
        self.tried: list[FoundTimetable | None] = []
        """The best timetable of each trial, where it is conflict-free."""
        self._trials, self._seed, self._time_limit = trials, seed, time_limit
        optuna = load_optuna()
        sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=min(_RANDOM_TRIALS, max(trials // 3, 2)))
        self._search = optuna.create_study(direction="minimize", sampler=sampler)
        self._open: dict[StudyRun, Any] = {}
        # The settings as they stand are the first trial, so that tuning has them to beat.
        present = {s.name: configuration.settings.get(s.name, s.default) for s in self.settings}
        self._search.enqueue_trial({s.name: _within_range(s, present[s.name]) for s in self.settings})

    def ask(self) -> list[StudyRun]:
        """The next trials; none once all have been made."""
        for number in range(len(self.tried), min(len(self.tried) + TRIALS_AT_ONCE, self._trials)):
            trial = self._search.ask()
            settings = {**self.configuration.settings, **{s.name: _suggest(trial, s) for s in self.settings}}
            label = f"{self.configuration.label}, trial {number + 1}"
            configuration = Configuration(label, self.configuration.method, settings)
            self._open[StudyRun(self.case, configuration, self._seed, self._time_limit)] = trial
        return list(self._open)

    def tell(self, outcomes: dict[StudyRun, RunRecord]) -> None:
        for run, trial in self._open.items():
            best = outcomes[run].best if run in outcomes else None
            self.tried.append(best)
            self._search.tell(trial, best.costs[0] if best else float("inf"))
        self._open.clear()


def _within_range(setting: Setting, value: SettingValue) -> SettingValue:
    low, high = setting.tunable or (0, 0)
    return setting.checked(min(max(float(value), low), high))


def _suggest(trial: Any, setting: Setting) -> SettingValue:
    low, high = setting.tunable or (0, 0)
    by_ratio = low > 0 and high / low >= _WIDE_RANGE
    if isinstance(setting.default, int):
        return setting.checked(trial.suggest_int(setting.name, int(low), int(high), log=by_ratio))
    return _within_range(setting, float(f"{trial.suggest_float(setting.name, low, high, log=by_ratio):.3g}"))
