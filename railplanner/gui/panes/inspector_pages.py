"""What the inspector says of a project, a train or several trains, as rich text."""

from collections.abc import Iterable, Sequence
from html import escape

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF

from railplanner.drawing.palette import current_palette
from railplanner.gui.phrases import largest_shift_from_wish, shift_text, tr
from railplanner.model.clock import MINUTE, show_clock
from railplanner.model.plan import Objective, Plan
from railplanner.model.services import WEEK
from railplanner.model.timetable import Timetable, TrainId, TrainPath
from railplanner.rules.breach import Breach
from railplanner.rules.breach_messages import counted, explain
from railplanner.rules.call_table import CallTable
from railplanner.rules.judge import Verdict
from railplanner.rules.rulebook import Rulebook
from railplanner.rules.scores import OBJECTIVES, TITLES, Scores, score, show_score

_MOST_LISTED = 12
_MOST_BREACHES = 3
"""More would push the calls out of sight, and the conflict list has them all."""
_SMALL = 0.8
"""The size of small text in Qt's rich text."""
_CELL_PADDING = 4
_LEAST_PLACE_WIDTH = 40


def project_page(verdict: Verdict, scores: Scores | None) -> str:
    plan = verdict.plan
    sizes = (
        counted(len(plan.locations), tr("location"), tr("locations")),
        counted(len(plan.services), tr("service"), tr("services")),
        counted(len(verdict.timetable.paths), tr("train"), tr("trains")),
    )
    page = _title(plan.name or tr("Untitled"), " · ".join(sizes))
    if plan.services:
        values = {name: show_score(name, scores.of(name)) if scores else "…" for name in OBJECTIVES}
        page += _heading(tr("Objectives")) + _pairs((TITLES[name], values[name]) for name in plan.objectives)
        others = [name for name in OBJECTIVES if name not in plan.objectives and scores and scores.of(name)]
        if others:
            page += _heading(tr("Other scores")) + _pairs((TITLES[name], values[name]) for name in others)
    if plan.notes:
        paragraphs = filter(None, plan.notes.splitlines())
        page += _heading(tr("Notes")) + "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
    return page + _hint(tr("Click a train on the chart to see its calls here."))


def train_page(verdict: Verdict, train: TrainId, breaches: Sequence[Breach], width: int) -> str:
    plan, path = verdict.plan, verdict.timetable.by_train.get(train)
    service = plan.service_by_id[train.service]
    facts = [plan.type_by_id[service.type].label, service.operator, service.status]
    facts += [tr("pinned")] * bool(path and path.pinned)
    facts += [tr("every {0:g} min").format(round(service.period / MINUTE, 2))] * (service.count > 1)
    facts += [" ".join(service.days)] * (len(service.days) < len(WEEK))
    page = _title(plan.train_name(train), " · ".join(filter(None, facts))) + _breaches(plan, breaches)
    if path is None:
        return page + _hint(tr("It does not run in this timetable. Solve › Why are trains rejected? tells why."))
    is_judged = train in verdict.table.train_index
    if is_judged and (shift := largest_shift_from_wish(verdict.table, train)):
        page += _hint(tr("It runs {0} than wished.").format(shift_text(shift)), margin=6)
    page += _heading(tr("Calls")) + _calls(plan, path, width)
    if is_judged:
        own = train_scores(verdict, path)
        always: tuple[Objective, ...] = ("travel_time", "lost_time")
        sometimes: tuple[Objective, ...] = ("deviation", "energy", "revenue")
        names = [*always, *(name for name in sometimes if own.of(name) or name in plan.objectives)]
        titles = TITLES | {"deviation": tr("Deviation, all calls")}
        page += _heading(tr("Scores")) + _pairs((titles[name], show_score(name, own.of(name))) for name in names)
    return page


def selection_page(verdict: Verdict, trains: Sequence[TrainId], breaches: Sequence[Breach], width: int) -> str:
    plan, paths, rows = verdict.plan, verdict.timetable.by_train, []
    for index, train in enumerate(trains[:_MOST_LISTED]):
        path = paths.get(train)
        times = f"{show_clock(path.departures[0])}–{show_clock(path.arrivals[-1])}" if path else tr("does not run")
        link = f"<a href='train:{index}'>{escape(plan.train_name(train))}</a>"
        rows.append(f"<tr><td>{link}</td><td align='right'>{times}</td></tr>")
    title = _title(tr("{0:,} trains").format(len(trains)), tr("Click one to see it alone."))
    pair = [paths[train] for train in trains if train in paths] if len(trains) == 2 else []
    calls = "".join(_heading(plan.train_name(path.train)) + _calls(plan, path, width) for path in pair)
    return title + _table(rows) + _more(len(trains) - _MOST_LISTED) + _breaches(plan, breaches) + calls


def train_scores(verdict: Verdict, path: TrainPath) -> Scores:
    """Of that train alone, without its priority."""
    service = verdict.plan.service_by_id[path.service]
    alone = replace(verdict.plan, services=(replace(service, count=1, priority=1.0),), ties=())
    as_first = replace(path.shifted((1 - path.number) * service.period), number=1)
    return score(CallTable(Rulebook(alone, verdict.table.book), Timetable(paths=(as_first,))), None)


def _calls(plan: Plan, path: TrainPath, width: int) -> str:
    """The names give way, so that times and tracks fit into `width` pixels."""
    muted, small = current_palette().muted, QFont()
    small.setPointSizeF(small.pointSizeF() * _SMALL)
    metrics = QFontMetricsF(small)
    figures = [(tr("Arr"), tr("Dep"), tr("Trk")), *(_figures(path, call) for call in range(len(path.locations)))]
    taken = sum(max(map(metrics.horizontalAdvance, column)) + _CELL_PADDING for column in zip(*figures, strict=True))
    room = max(width - taken - _CELL_PADDING, _LEAST_PLACE_WIDTH)
    names = [metrics.elidedText(plan.location_name(at), Qt.TextElideMode.ElideRight, room) for at in path.locations]
    styles = [f"color:{muted}", *("" if stops else f"color:{muted}; font-style:italic" for stops in path.stops)]
    rows = [
        f"<tr style='{style}'>{''.join(f'<td>{escape(cell)}</td>' for cell in (name, *cells))}</tr>"
        for style, name, cells in zip(styles, ["", *names], figures, strict=True)
    ]
    return _table(rows, "font-size:small; white-space:nowrap")


def _figures(path: TrainPath, call: int) -> tuple[str, str, str]:
    """Arrival, departure and track. A train that starts, passes or ends there has one time."""
    arrival, departure, is_last = path.arrivals[call], path.departures[call], call == len(path.locations) - 1
    is_one_time = arrival == departure
    return (
        "" if is_one_time and not is_last and (call == 0 or not path.stops[call]) else show_clock(arrival),
        "" if is_one_time and is_last else show_clock(departure),
        path.tracks[call],
    )


def _breaches(plan: Plan, breaches: Sequence[Breach]) -> str:
    palette, lines = current_palette(), []
    for index, breach in sorted(enumerate(breaches), key=lambda entry: not entry[1].rule.is_conflict)[:_MOST_BREACHES]:
        mark = f"<span style='color:{palette.breach_colour(breach)}'>{'◆' if breach.rule.is_conflict else '●'}</span>"
        link = f"<a href='breach:{index}' style='color:{palette.text}'>{escape(explain(plan, breach))}</a>"
        lines.append(f"<p>{mark} {link}</p>")
    return _heading(tr("Breaches")) + "".join(lines) + _more(len(breaches) - _MOST_BREACHES) if breaches else ""


def _title(title: str, subtitle: str) -> str:
    return f"<p style='margin:0; font-size:large; font-weight:600'>{escape(title)}</p>" + _hint(subtitle, margin=2)


def _heading(text: str) -> str:
    return f"<p style='margin-top:12px; margin-bottom:2px; font-weight:600'>{escape(text)}</p>"


def _hint(text: str, margin: int = 12) -> str:
    return f"<p style='margin-top:{margin}px; color:{current_palette().muted}'>{escape(text)}</p>"


def _more(count: int) -> str:
    return _hint(tr("and {0:,} more").format(count), margin=2) if count > 0 else ""


def _pairs(pairs: Iterable[tuple[str, str]]) -> str:
    return _table([f"<tr><td>{escape(name)}</td><td align='right'>{escape(value)}</td></tr>" for name, value in pairs])


def _table(rows: Sequence[str], style: str = "") -> str:
    return f"<table width='100%' cellspacing='0' cellpadding='1' style='{style}'>{''.join(rows)}</table>"
