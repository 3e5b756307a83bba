"""Breaches as sentences for planners."""

from collections.abc import Sequence

from railplanner.model.clock import show_clock, show_duration
from railplanner.model.plan import Plan
from railplanner.rules.breach import Breach, Rule

_SENTENCES = {
    Rule.ROUTE: "{train} leaves {here} for {there} at {time} on a link that it may not use.",
    Rule.TRACK_CHOICE: "{train} uses {track} at {here} at {time}, which is not open to it.",
    Rule.WINDOW: "{train} {event} {here} at {time}, {missing} {side} its window.",
    Rule.FIXED: "{train} {event} {here} at {time}, {missing} {side} its fixed time.",
    Rule.STEP: "{train} leaves {here} at {end}, which is {missing} off its step of {step}.",
    Rule.DWELL: "{train} stays at {here} from {time} for {missing} too {length}.",
    Rule.RUNNING_TIME: "{train} runs {here}–{there} at {time} in {missing} too {length} a time.",
    Rule.PERIOD: "{other} is {missing} further off its interval after {train} than allowed, at {here} at {time}.",
    Rule.HEADWAY: "{other} runs too close to {train} on {here}–{there} at {time}; one must move by {missing}.",
    Rule.SINGLE_TRACK: "{trains} meet on the single track {here}–{there} at {time}; one must move by {missing}.",
    Rule.TRACK: "{trains} both need {track} at {here} at {time}; one must move by {missing} or change track.",
    Rule.OVERTAKING: "{train} is overtaken at {here} at {time} by {others}, which is more than its type allows.",
}


def name_list(names: Sequence[str], most: int | None = None) -> str:
    """A, B and C; or A, B and 5 more."""
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(number: int, one: str, many: str | None = None) -> str:
    """1 train; 2,000 trains."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def place_of(plan: Plan, breach: Breach) -> str:
    return plan.link_name(breach.link) if breach.link else plan.location_name(breach.location or "")


def explain(plan: Plan, breach: Breach) -> str:
    if breach.rule is Rule.COVERAGE:
        return _coverage(plan, breach)
    names = [plan.train_name(train) for train in breach.trains]
    names = [name + _copy_note(lag) for name, lag in zip(names, breach.lags, strict=True)]
    service = plan.service_by_id[breach.trains[0].service]
    here, there = (plan.location_name(service.calls[(breach.calls[0] + i) % len(service.calls)].at) for i in (0, 1))
    sentence = _SENTENCES.get(breach.rule) or _special_sentence(plan, breach)
    return sentence.format(
        train=names[0],
        other=names[-1],
        others=name_list(names[1:]),
        trains=name_list(names),
        here=here,
        there=there,
        track=f"track {breach.track}" if breach.track else "no track",
        time=show_clock(breach.start),
        end=show_clock(breach.end),
        missing=show_duration(breach.missing),
        step=show_duration(service.step),
        event="leaves" if breach.event == "dep" else "reaches",
        side="after" if breach.too_much else "before",
        length="long" if breach.too_much else "short",
    ) + (" Only fixed trains are involved." if breach.inherited else "")


def _special_sentence(plan: Plan, breach: Breach) -> str:
    match breach.rule:
        case Rule.MODE if plan.service_by_id[breach.trains[0].service].calls[breach.calls[0]].mode == "stop":
            return "{train} passes {here} at {time}, where it must stop."
        case Rule.MODE:
            return "{train} stops at {here} at {time}, where it must pass."
        case Rule.REVERSAL if breach.missing:
            return "{train} reverses at {here} at {time} and must stop {missing} longer for that."
        case Rule.REVERSAL:
            return "{train} reverses at {here} at {time} and must stop for that."
        case Rule.TIE if breach.too_much and breach.trains[0] == breach.trains[1]:
            return "{train}, leaving {here} at {time}, takes {missing} more than its longest journey."
        case Rule.TIE if breach.missing:
            return "The time between {trains}, tied at {here} at {time}, is {missing} too {length}."
        case Rule.TIE:
            return "{trains} share their stock at {here} at {time} and must use the same track."
    if breach.link:
        return "{train} is on {here}–{there} at {time} while it is closed; it must move by {missing}."
    place = "{track} at {here}" if breach.track else "{here}"
    return "{train} uses " + place + " at {time} while it is closed; it must move by {missing}."


def _copy_note(lag: int) -> str:
    return "" if not lag else " (of a later cycle)" if lag > 0 else " (of an earlier cycle)"


def _coverage(plan: Plan, breach: Breach) -> str:
    train = breach.trains[0]
    service = plan.service_by_id.get(train.service)
    if service is None or not 1 <= train.number <= service.count:
        return f"Train {train.number} of {train.service} is in the timetable, but the project has no such train."
    reason = "the rest of its service runs" if service.status == "optional" else "its service must run"
    return f"{plan.train_name(train)} has no path along its route, although {reason}."
