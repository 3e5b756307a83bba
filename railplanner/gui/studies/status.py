"""The line that says where a study stands, and what pressing Run would do."""

import math
import time

from railplanner.gui.phrases import tr
from railplanner.gui.studies.session import StudySession, Workload
from railplanner.model.clock import HOUR, MINUTE
from railplanner.model.study import Study
from railplanner.rules.breach_messages import counted
from railplanner.studies.run_queue import StudyProgress

_OVERDUE_SECONDS = 8


def progress_share(progress: StudyProgress | None) -> float:
    return (progress.finished + sum(_running_shares(progress))) / progress.total if progress else 0.0


def progress_text(progress: StudyProgress | None) -> str:
    if progress is None or not progress.entries:
        return tr("Starting…")
    if not progress.slots:
        return tr("Waiting for a worker to join the scheduler…")
    if progress.finished == progress.total:
        return tr("Analysing the best timetables and drawing up the report…")
    overdue = time.monotonic() - _OVERDUE_SECONDS
    if any(e.state == "running" and e.started + e.run.time_limit < overdue for e in progress.entries):
        text = tr("{0} of {1} runs done. One is taking longer, as it does when a method is compiled for its first use.")
        return text.format(progress.finished, progress.total)
    shares = _running_shares(progress)
    waiting = progress.total - progress.finished - len(shares)
    rounds = math.ceil(waiting / progress.slots) + 1 - min(shares, default=1)
    left = _roughly(rounds * progress.entries[0].run.time_limit)
    return tr("{0} of {1} runs done; about {2} to go.").format(progress.finished, progress.total, left)


def workload_text(
    workload: Workload | Exception | None, study: Study, session: StudySession, workers: int | None
) -> tuple[str, str]:
    """For the button, and beside it. On a cluster the number of workers is not known beforehand."""
    run = tr("Run study")
    if not isinstance(workload, Workload):
        return run, str(workload or "")
    runs = counted(workload.run_count, tr("run"), tr("runs"))
    rounds = math.ceil((workload.run_count - workload.saved) / (workers or 1))
    cost = tr("up to about {0}") if workers else tr("up to about {0}, shared among the workers")
    cost = cost.format(_roughly(rounds * study.time_limit))
    result = session.result
    keys = tuple(entry.run.key for entry in result.entries[: len(workload.keys)]) if result else ()
    if result and (session.study, keys) != (study, workload.keys):
        return run, tr("The project or the study has changed since this report. {0}, {1}.").format(runs, cost)
    if result and result.failed:
        failed = counted(len(result.failed), tr("run"), tr("runs"))
        return tr("Resume"), tr("{0} failed; Resume tries again.").format(failed)
    if result and result.is_complete:
        return run, tr("Done. Click a point, a bar or a row to see its timetable.")
    if workload.saved == workload.run_count:
        return tr("Show report"), tr("Every run of this study is already saved.")
    if workload.saved:
        return tr("Resume"), tr("{0}, of which some are saved; {1} more.").format(runs, cost)
    return run, f"{runs}, {cost}."


def _running_shares(progress: StudyProgress) -> list[float]:
    now = time.monotonic()
    return [min((now - e.started) / e.run.time_limit, 1.0) for e in progress.entries if e.state == "running"]


def _roughly(seconds: float) -> str:
    if seconds < MINUTE:
        return tr("{0} s").format(max(5 * round(seconds / 5), 5))
    if seconds < 2 * HOUR:
        return tr("{0} min").format(round(seconds / MINUTE))
    return tr("{0} h").format(round(seconds / HOUR))
