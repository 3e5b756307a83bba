"""What is said of a named timetable or a front."""

from railplanner.editing.variants.saved_timetables import IMPORTED
from railplanner.gui.compare.timetable_store import SavedResult
from railplanner.gui.phrases import tr
from railplanner.model.clock import show_duration
from railplanner.model.scenarios import Origin
from railplanner.rules.breach_messages import counted
from railplanner.rules.scores import TITLES, show_score
from railplanner.solvers.methods import METHODS


def source_icon(source: SavedResult) -> str:
    return "mdi6.chart-scatter-plot" if source.kept.is_front else "mdi6.chart-timeline-variant"


def source_note(source: SavedResult, is_stale: bool) -> str:
    """A few words, the most pressing first."""
    kept = source.kept
    words = [tr("stale")] * is_stale + [tr("not kept yet")] * bool(source.unsaved)
    if kept.is_front:
        words.append(counted(len(kept.outcomes), tr("point"), tr("points")))
    elif breaches := kept.outcomes[0].breaches:
        words.append(counted(breaches, tr("breach"), tr("breaches")))
    return " · ".join([*words, made_by(kept.origin)])


def made_by(origin: Origin) -> str:
    if not origin.method:
        return tr("by hand")
    if origin.method == IMPORTED:
        return tr("imported")
    method = METHODS.get(origin.method)
    return tr("{0}, seed {1}").format(method.title if method else origin.method, origin.seed)


def source_details(source: SavedResult, is_stale: bool) -> str:
    kept, origin = source.kept, source.kept.origin
    lines = [kept.name, source_note(source, is_stale=False)]
    if origin.method not in ("", IMPORTED):
        lines += [tr("Solved in {0}").format(show_duration(origin.elapsed)), *_settings(origin)]
    if not kept.is_front:
        scores = kept.outcomes[0].scores
        lines += [f"{TITLES[name]}: {show_score(name, scores.get(name))}" for name in origin.objectives]
    if is_stale:
        lines.append(tr("Stale: the network, the services or the objectives have changed since it was made."))
    return "\n".join(lines)


def _settings(origin: Origin) -> list[str]:
    method = METHODS.get(origin.method)
    known = {setting.name: setting for setting in (method.settings if method else ())}
    lines = []
    for name, value in origin.settings.items():
        setting = known.get(name)
        if setting and setting.default == value:
            continue
        if isinstance(value, bool):
            value = tr("yes") if value else tr("no")
        elif setting and setting.is_duration and not isinstance(value, str):
            value = show_duration(value)
        lines.append(f"{setting.title if setting else name}: {value}")
    return lines or [tr("Default settings")]
