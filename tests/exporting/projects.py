"""Small projects that hold what exports find hard."""

from railplanner.editing.approval import make_approval, with_approval
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable
from tests.builders import line_data, project_from, service_data

PUBLISHING = {
    "agency_name": "Test Rail",
    "agency_url": "https://example.org/rail",
    "timezone": "Europe/Oslo",
    "start_date": "2027-01-04",
    "end_date": "2027-01-31",
}
AWKWARD = ['=1+1 <b>&"x"', "Hønefoss, Ål\r\nnord\x07", "上海虹桥"]


def leaving(name, time, route="ABC", **changes):
    return service_data(name, route, (time, time), **changes)


def plain_data(**changes):
    """Conflict-free: a periodic group, a weekday train over midnight, and a Monday train that starts before it."""
    services = [
        leaving("Hourly", "08:00", count=3, period=3600, operator="Vy & Co"),
        leaving("Night", "23:55", "CBA", days=["Mon", "Tue", "Wed", "Thu", "Fri"]),
        leaving("Early", "-00:45", days=["Mon"]),
        leaving("Fast", "12:00:30"),
    ]
    services[0]["calls"][1]["dwell"] = [90, 90]
    services[3]["calls"][1]["mode"] = "pass"
    data = line_data(services=services, cycle=86400, publishing=PUBLISHING) | changes
    for index, location in enumerate(data["locations"]):
        location |= {"latitude": 60 + index / 11, "longitude": 10.5}
    return data


def plain_project(**changes):
    return project_from(plain_data(**changes))


def awkward_project():
    """Formulas, markup, line breaks and other scripts in every name, and two trains that share one."""
    data = plain_data(name="</title><script>=x")
    data["train_types"][0]["name"] = "@SUM(A1)"
    for location, name in zip(data["locations"], AWKWARD, strict=True):
        location["name"] = name
    for service, name in zip(data["services"], ["=cmd|'/c'!A0", "#N/A", "=cmd|'/c'!A0 1", " 1 <a> "], strict=True):
        service["id"] = name
    return project_from(data)


def conflicting_project():
    return plain_project(services=[leaving("Up", "08:00"), leaving("Down", "08:05", "CBA")])


def approved(project, reason="Agreed with the signaller"):
    reasons = dict.fromkeys(judge(project, current_timetable(project)).breaches, reason)
    return with_approval(project, make_approval(project, "Planner", "For January", reasons))
