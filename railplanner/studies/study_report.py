"""Puts a study's findings between the parts that every report has."""

from collections.abc import Sequence
from datetime import date

from railplanner.analysis.report_items import Block, Cell, Measure, Report, Section, Table, Text
from railplanner.studies.designs.design import Design
from railplanner.studies.run_queue import QueueEntry
from railplanner.studies.runs import Configuration
from railplanner.studies.score_labels import Score

_MOST_ROWS_IN_THE_TEXT = 30
_RUN = (Measure("Scenario", "text"), Measure("Method", "text"), Measure("Seed", "text"))
_STATUS = {
    "optimal": "Proved optimal",
    "feasible": "Conflict-free",
    "infeasible": "Proved impossible",
    "unsolved": "None conflict-free",
}


def study_report(
    design: Design, own: Sequence[Section], analyses: Sequence[Section], entries: list[QueueEntry], *, is_complete: bool
) -> Report:
    brief = [Section(each.title, tuple(block for block in each.blocks if not _is_long(block))) for each in analyses]
    details = tuple(block for each in analyses for block in each.blocks if _is_long(block))
    appendix = [Section("Appendix: the analyses in detail", details)] if details else []
    sections = [*own, *brief, _method_section(design, entries), *appendix]
    sections[0] = Section(sections[0].title, (*_warnings(design, entries, is_complete), *sections[0].blocks))
    subtitle = [design.stored.name, design.title if design.study.name else "", date.today().isoformat()]
    return Report(design.study.name or design.title, tuple(sections), " · ".join(filter(None, subtitle)))


def result_text(entry: QueueEntry) -> str:
    """How a finished run has ended, in a word or two."""
    if not entry.outcome:
        return "Failed"
    status = entry.outcome.saved.status
    # The rules decide what is conflict-free, whatever the saved run says.
    if bool(entry.best) != (status in ("optimal", "feasible")):
        status = "feasible" if entry.best else "unsolved"
    return _STATUS[status]


def _is_long(block: Block) -> bool:
    """Such a table would come between the reader and the next plot."""
    return isinstance(block, Table) and len(block.rows) > _MOST_ROWS_IN_THE_TEXT


def _warnings(design: Design, entries: Sequence[QueueEntry], is_complete: bool) -> list[Block]:
    warnings = []
    if not is_complete:
        done = sum(entry.is_finished for entry in entries)
        warnings.append(f"Provisional: the study was stopped after {done} of {design.run_count} runs.")
    if failed := sum(entry.state == "failed" for entry in entries):
        warnings.append(f"{failed} of the runs failed and count for nothing; the table “What went wrong” says why.")
    return [Text(" ".join(warnings))] if warnings else []


def _method_section(design: Design, entries: Sequence[QueueEntry]) -> Section:
    finished = [entry for entry in entries if entry.is_finished]
    seconds = sum(entry.outcome.saved.elapsed for entry in finished if entry.outcome)
    runs = "The one run" if len(finished) == 1 else f"Each of the {len(finished)} runs"
    method = (
        f"{runs} had one processor core for at most {_length(design.study.time_limit)}; the search took "
        f"{_length(seconds)} in all. Methods: {'; '.join(map(_with_settings, design.configurations))}. "
        "Every timetable has been checked against all the planning rules. Unless a run is proved optimal, "
        "a longer search may find a better timetable."
    )
    notes = [Text(paragraph, is_aside=True) for paragraph in design.stored.notes.split("\n\n") if paragraph.strip()]
    scores = (score.measure for score in design.run_scores)
    columns = (*_RUN, Measure("Result", "text"), *scores, Measure("Took", "duration"))
    rows = tuple(_run_row(entry, design.run_scores) for entry in finished)
    tables = [Table("Runs", columns, rows, tuple(entry.best for entry in finished))]
    if failures := tuple((*_run_cells(entry), entry.problem) for entry in finished if entry.problem):
        tables.append(Table("What went wrong", (*_RUN, Measure("Cause", "text")), failures))
    return Section("How the study was made", (Text(method), *notes, *tables))


def _length(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds / 60:,.1f}".removesuffix(".0") + " min"


def _with_settings(configuration: Configuration) -> str:
    settings = ", ".join(f"{name} {value}" for name, value in configuration.settings.items())
    return f"{configuration.label} ({settings})" if settings else configuration.label


def _run_cells(entry: QueueEntry) -> tuple[Cell, ...]:
    return entry.run.case.name, entry.run.configuration.label, str(entry.run.seed)


def _run_row(entry: QueueEntry, scores: Sequence[Score]) -> tuple[Cell, ...]:
    took = entry.outcome.saved.elapsed if entry.outcome else None
    return *_run_cells(entry), result_text(entry), *(score.of(entry.best) for score in scores), took
