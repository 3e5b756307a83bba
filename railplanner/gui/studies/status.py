"""The line that says where a study stands, and what pressing Run would do."""

import math
import time

from railplanner.gui.phrases import tr
from railplanner.gui.studies.session import Prospect, StudySession
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.study import Study
from railplanner.rules.breach_messages import counted
from railplanner.studies.run_queue import Standing

_OVERDUE_SECONDS = 8


def progress_share(standing: Standing | None) -> float:
    return (standing.finished + sum(_running_shares(standing))) / standing.total if standing else 0.0


def progress_text(standing: Standing | None) -> str:
    if standing is None or not standing.entries:
        return tr("Starting…")
    if not standing.slots:
        return tr("Waiting for a worker to join the scheduler…")
    if standing.finished == standing.total:
        return tr("Analysing the best timetables and drawing up the report…")
    overdue = time.monotonic() - _OVERDUE_SECONDS
    if any(e.state == "running" and e.started + e.run.time_limit < overdue for e in standing.entries):
        text = tr("{0} of {1} runs done. One is taking longer, as it does when a method is compiled for its first use.")
        return text.format(standing.finished, standing.total)
    shares = _running_shares(standing)
    waiting = standing.total - standing.finished - len(shares)
    rounds = math.ceil(waiting / standing.slots) + 1 - min(shares, default=1)
    left = _roughly(rounds * standing.entries[0].run.time_limit)
    return tr("{0} of {1} runs done; about {2} to go.").format(standing.finished, standing.total, left)


def prospect_text(
    prospect: Prospect | Exception | None, study: Study, session: StudySession, workers: int | None
) -> tuple[str, str]:
    """For the button, and beside it. On a cluster the number of workers is not known beforehand."""
    run = tr("Run study")
    if not isinstance(prospect, Prospect):
        return run, str(prospect or "")
    runs = counted(prospect.run_count, tr("run"), tr("runs"))
    rounds = math.ceil((prospect.run_count - prospect.saved) / (workers or 1))
    cost = tr("up to about {0}") if workers else tr("up to about {0}, shared among the workers")
    cost = cost.format(_roughly(rounds * study.time_limit))
    findings = session.findings
    keys = tuple(entry.run.key for entry in findings.entries[: len(prospect.keys)]) if findings else ()
    if findings and (session.study, keys) != (study, prospect.keys):
        return run, tr("The project or the study has changed since this report. {0}, {1}.").format(runs, cost)
    if findings and findings.failed:
        return tr("Resume"), tr("{0} failed; Resume tries again.").format(
            counted(len(findings.failed), tr("run"), tr("runs"))
        )
    if findings and findings.is_complete:
        return run, tr("Done. Click a point, a bar or a row to see its timetable.")
    if prospect.saved == prospect.run_count:
        return tr("Show report"), tr("Every run of this study is already saved.")
    if prospect.saved:
        return tr("Resume"), tr("{0}, of which some are saved; {1} more.").format(runs, cost)
    return run, f"{runs}, {cost}."


def _running_shares(standing: Standing) -> list[float]:
    now = time.monotonic()
    return [min((now - e.started) / e.run.time_limit, 1.0) for e in standing.entries if e.state == "running"]


def _roughly(seconds: float) -> str:
    if seconds < MINUTE:
        return tr("{0} s").format(max(5 * round(seconds / 5), 5))
    return (
        tr("{0} min").format(round(seconds / MINUTE))
        if seconds < 2 * HOUR
        else tr("{0} h").format(round(seconds / HOUR))
    )
