"""The three Madrid–Barcelona services in Table 2 of the path market paper by Muñoz-Valero and others."""

from itertools import pairwise

from railplanner.model.clock import parse_clock, write_clock
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import wished_timetable
from tests.builders import line_data, project_from

# Approximate distances. They only place the passing times, which the paper takes at constant speed.
KM = {"Madrid": 0, "Calatayud": 221, "Zaragoza": 307, "Lleida": 442, "Tarragona": 521, "Barcelona": 621}
STOPS = {
    "1": [("Madrid", "18:20", "18:20"), ("Lleida", "19:55", "19:55")],
    "2": [("Zaragoza", "19:50", "19:50"), ("Barcelona", "21:00", "21:00")],
    "3": [
        ("Madrid", "18:00", "18:00"),
        ("Calatayud", "18:50", "18:54"),
        ("Lleida", "20:10", "20:14"),
        ("Barcelona", "21:20", "21:20"),
    ],
}
SAFETY_HEADWAY = 600


def calls_through(stops):
    calls = {at: {"at": at, "wish_arr": arrives, "wish_dep": leaves} for at, arrives, leaves in stops}
    for (here, _, leaves), (there, arrives, _) in pairwise(stops):
        pace = (parse_clock(arrives) - parse_clock(leaves)) / (KM[there] - KM[here])
        for at in (name for name in KM if KM[here] < KM[name] < KM[there]):
            passes = write_clock(parse_clock(leaves) + round(pace * (KM[at] - KM[here])))
            calls[at] = {"at": at, "mode": "pass", "wish_arr": passes, "wish_dep": passes}
    first, *rest = (calls[at] for at in KM if at in calls)
    return [first | {"dep": ["17:00", "21:00"]}, *rest]


def test_service_3_conflicts_with_both_others_and_they_not_with_each_other():
    data = line_data(list(KM), locations=[{"id": name} for name in KM])
    for link in data["links"]:
        link |= {"one_way": True, "entry_headway": SAFETY_HEADWAY, "exit_headway": SAFETY_HEADWAY}
    data["services"] = [{"id": name, "type": "R", "calls": calls_through(stops)} for name, stops in STOPS.items()]
    project = project_from(data)
    breaches = judge(project, wished_timetable(project)).breaches
    assert {breach.rule.value for breach in breaches} == {"headway"}
    assert {"".join(sorted(train.service for train in breach.trains)) for breach in breaches} == {"13", "23"}
