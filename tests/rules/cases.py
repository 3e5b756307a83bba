"""Variations on the test line: legs of 600 s; headways of 180 s in, 120 s out and 60 s opposed; a track gap of 60 s."""

import pytest

from railplanner.model.clock import parse_clock
from railplanner.rules.judge import judge
from tests.builders import line_data, project_from, service_data, timetable

EIGHT = parse_clock("08:00")
at_and_past_the_limit = pytest.mark.parametrize("past", [0, 1], ids=["at the limit", "one second past"])


def service(name, route="ABC", at=None, **changes):
    """Free to leave at any time. `at` adds fields to the calls with those indexes."""
    data = service_data(name, route, ("-48:00", "72:00"), **changes)
    for index, fields in (at or {}).items():
        data["calls"][index] |= fields
    return data


def fixed(name, route, leaves, arrives):
    calls = [{"at": route[0], "wish_dep": leaves}, {"at": route[1], "wish_arr": arrives}]
    return service_data(name, status="fixed", calls=calls)


def line(*services, links=None, locations=None, extra_links=(), **changes):
    """`links` and `locations` change every one of them."""
    data = line_data(services=list(services), **changes)
    data["links"] = [link | (links or {}) for link in data["links"]]
    data["links"] += [data["links"][0] | link for link in extra_links]
    data["locations"] = [location | (locations or {}) for location in data["locations"]]
    return project_from(data)


def open_line(*services, **changes):
    """With unlimited room at each location, which leaves the rules of the links to themselves."""
    return line(*services, locations={"tracks": []}, **changes)


def tie(source, target, low, high, at="B", **changes):
    ends = {"from": {"service": source, "at": at, "event": "arr"}, "to": {"service": target, "at": at, "event": "dep"}}
    return ends | {"min": low, "max": high} | changes


def verdict(project, *paths):
    return judge(project, timetable(*paths))


def broken(project, *paths):
    """Each breach as its rule and the seconds missing."""
    found = verdict(project, *paths)
    assert found.breach_count == len(found.breaches)
    return [(breach.rule.value, breach.missing) for breach in found.breaches]


def only(rule, past):
    return [(rule, past)] if past else []
