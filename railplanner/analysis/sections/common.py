"""Measures and remarks that several sections share."""

from functools import partial

from railplanner.analysis.analyses import Analyses
from railplanner.analysis.report_items import Measure, Text
from railplanner.model.services import WEEK

DAY_NAMES = dict(zip(WEEK, ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"), strict=True))
BARS_SHOWN = 10
NO_TRAINS = Text("No train runs on this day. Add a service, or choose another day.")


text = partial(Measure, kind="text")
count = partial(Measure, kind="count")
duration = partial(Measure, kind="duration")


def percent(title: str = "", decimals: int = 0) -> Measure:
    return Measure(title, "percent", decimals=decimals, low=0)


def minutes(title: str = "") -> Measure:
    """For sums, which read badly as hours, minutes and seconds. Give it minutes."""
    return Measure(title, unit="min", decimals=1)


def remarks(analyses: Analyses) -> tuple[Text, ...]:
    """What the reader must know before trusting the figures."""
    said = []
    if breaches := analyses.verdict.breach_count:
        said.append(
            f"This timetable has {breaches:,} {'breach' if breaches == 1 else 'breaches'} of the rules, "
            "so it cannot run as drawn: solve it before relying on these figures."
        )
    if len(analyses.traffic.trains) < len(analyses.table.paths):
        said.append(f"The day analysed is {DAY_NAMES[analyses.traffic.day]}.")
    return (Text(" ".join(said), is_aside=True),) if said else ()
