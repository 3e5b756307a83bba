"""What the card says of a train, a conflict, a closure or a drag."""

from railplanner.drawing.palette import Palette
from railplanner.editing.breach_groups import group_count
from railplanner.editing.finding_queries import IS_CONFLICT
from railplanner.editing.gesture import DragHandle, Move
from railplanner.editing.path_edits import is_optional_stop, least_run, times_of
from railplanner.gui.chart.hover_card import Line
from railplanner.gui.phrases import tr
from railplanner.model.clock import show_clock, show_duration
from railplanner.model.infrastructure import Closure
from railplanner.model.plan import Plan
from railplanner.model.services import WEEK
from railplanner.model.timetable import TrainPath
from railplanner.rules.breach import Breach, Findings
from railplanner.rules.breach_location import locate
from railplanner.rules.breach_messages import counted, explain


def train_heading(plan: Plan, path: TrainPath, palette: Palette, lag: int = 0) -> list[Line]:
    service = plan.service_by_id[path.service]
    facts = [
        plan.type_by_id[service.type].label,
        service.operator,
        f"{plan.location_name(path.locations[0])} → {plan.location_name(path.locations[-1])}",
        "" if set(service.days) == set(WEEK) else " ".join(map(tr, service.days)),
        tr("fixed") if service.status == "fixed" else "",
        tr("pinned") if path.pinned else "",
        tr("a later cycle") if lag > 0 else tr("an earlier cycle") if lag else "",
    ]
    name = Line(plan.train_name(path.train), palette.type_colours(plan)[service.type], 13, bold=True)
    return [name, Line(" · ".join(filter(None, facts)), palette.muted, 11)]


def call_text(plan: Plan, path: TrainPath, call: int, lag: int = 0) -> str:
    arrival, departure = show_clock(path.arrivals[call] + lag), show_clock(path.departures[call] + lag)
    if not path.stops[call]:
        times = tr("passes {0}").format(departure)
    elif arrival != departure:
        times = f"{arrival} – {departure}"
    else:
        times = (tr("arrives {0}") if call == len(path.locations) - 1 else tr("leaves {0}")).format(departure)
    track = " · " + tr("track {0}").format(path.tracks[call]) if path.tracks[call] else ""
    return f"{plan.location_name(path.locations[call])}  {times}{track}"


def place_lines(plan: Plan, path: TrainPath, call: int, on_leg: bool, palette: Palette, lag: int = 0) -> list[Line]:
    lines = [Line(call_text(plan, path, call, lag), palette.text)]
    if on_leg:
        taken = path.arrivals[call + 1] - path.departures[call]
        supplement = taken - least_run(plan, path, call, plan.service_by_id[path.service].call_types()[call])
        leg = tr("runs {0}, with a supplement of {1}").format(show_duration(taken), show_duration(supplement))
        lines.append(Line(f"   ↓ {leg}", palette.muted, 11))
        lines.append(Line(call_text(plan, path, call + 1, lag), palette.text))
    return lines


def grip_hint(plan: Plan, path: TrainPath, grip: DragHandle) -> str:
    call = grip.event // 2
    if grip.part == "stay":
        return tr("Drag to move this stop")
    if not path.stops[call] and is_optional_stop(plan, path, call):
        return tr("Drag to make the train stop and wait here")
    time = tr("departure") if grip.event % 2 and call < len(path.locations) - 1 else tr("arrival")
    return tr("Drag this {0} with all that follows; with Ctrl, all that precedes").format(time)


def breach_line(plan: Plan, breach: Breach, palette: Palette) -> Line:
    return Line(explain(plan, breach), palette.breach_colour(breach), 11)


def closure_lines(plan: Plan, closure: Closure, palette: Palette) -> list[Line]:
    place = plan.link_name(closure.link) if closure.link else plan.location_name(closure.location or "")
    place += ", " + tr("track {0}").format(closure.track) if closure.track else ""
    times = tr("Possession {0} – {1}").format(show_clock(closure.start), show_clock(closure.end))
    return [Line(place, palette.text, bold=True), Line(times, palette.muted)]


def state_colour(found: Findings, palette: Palette) -> str:
    """Of the gravest among the findings."""
    return palette.conflict if IS_CONFLICT[found["rule"]].any() else palette.warning if len(found) else palette.good


def move_lines(move: Move, found: Findings, palette: Palette, *, is_in_time: bool, has_slots: bool) -> list[Line]:
    """`found` holds the findings of the moved trains."""
    plan, path, call = move.plan, move.path, move.grip.event // 2
    name = plan.train_name(path.train) + (f" +{len(move.trains) - 1}" if len(move.trains) > 1 else "")
    heading = f"{show_duration(move.shift, signed=True)}   {name}" if is_in_time else name
    lines = [Line(heading, palette.text, 14, bold=True)]
    lines.append(Line(call_text(plan, path, call), palette.text))
    asked = times_of(move.paths[0])[move.grip.event] + move.seconds
    if move.grip.part != "train" and abs(times_of(path)[move.grip.event] - asked) >= move.step:
        lines.append(Line(tr("Held by the least running or dwell time"), palette.muted, 11))
    changes = zip(path.locations, move.paths[0].tracks, path.tracks, strict=True)
    reassigned = [f"{plan.location_name(at)} {now}" for at, was, now in changes if was != now]
    if reassigned and move.seconds:
        more = " …" if len(reassigned) > 3 else ""
        lines.append(Line(tr("Changes track: {0}").format(", ".join(reassigned[:3]) + more), palette.muted, 11))
    is_conflict = IS_CONFLICT[found["rule"]]
    if conflicts := group_count(move.verdict.table, found[is_conflict]):
        hint = "  ·  " + tr("F drops it into a free slot") if has_slots else ""
        lines.append(Line(counted(conflicts, tr("conflict"), tr("conflicts")) + hint, palette.conflict, bold=True))
    else:
        lines.append(Line(tr("No conflicts"), palette.good, bold=True))
    for finding in found[~is_conflict][:1].tolist():
        lines.append(breach_line(plan, locate(move.verdict.table, *finding), palette))
    return lines
