"""Timetables on the builders' line: 10 minutes a link, headways 3:00 in and 2:00 out, 1:00 opposite, 1:00 track gap."""

from types import SimpleNamespace

from msgspec.structs import replace

from railplanner.analysis.analyses import Analyses
from railplanner.editing.variants.saved_timetables import keep, kept_timetable, origin_for
from railplanner.model.capacity import CapacityData
from railplanner.model.scenarios import ScenarioId
from railplanner.rules.judge import judge
from tests.builders import line_data, project_from, service_data, timetable


def project_with(*paths, names="ABC", link=None, tracks=None, services=None, **changes):
    """A service for each path. `link` changes every link, `tracks` counts by location, `services` changes by id."""
    data = line_data(names, **changes)
    for each in data["links"]:
        each.update(link or {})
    for location in data["locations"]:
        count = (tracks or {}).get(location["id"], 2)
        location["tracks"] = [{"id": str(number + 1)} for number in range(count)]
    for path in paths:
        service = service_data(path.service, path.locations, ("-24:00", "48:00"))
        for call in service["calls"][1:-1]:
            call["mode"] = "either"
        data["services"].append(service | (services or {}).get(path.service, {}))
    return replace(project_from(data), timetable=timetable(*paths))


def analysed(*paths, inputs=None, **changes):
    project = project_with(*paths, **changes)
    return Analyses(judge(project, project.timetable), CapacityData(**(inputs or {})))


def passing(path):
    return replace(path, stops=(True, *(False,) * (len(path.stops) - 2), True))


def turn(source, target, at, least=300, same_stock=True):
    ends = {"from": {"service": source, "at": at, "event": "arr"}, "to": {"service": target, "at": at, "event": "dep"}}
    return ends | {"min": least, "max": 7200, "same_stock": same_stock}


def with_kept(project, name, kept):
    solution = SimpleNamespace(timetable=kept, scores=judge(project, kept).scores, breaches=0)
    return keep(project, ScenarioId(), kept_timetable(name, solution, origin_for(project)))
