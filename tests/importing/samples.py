"""Small invented files of each format, and shorthand for looking at what they become."""

import io
import json
import zipfile

from railplanner.exchange.importing.format_detection import read_source
from railplanner.exchange.importing.importer import import_as_new
from railplanner.exchange.importing.source import Assumptions, ReadOptions
from railplanner.model.clock import write_clock
from railplanner.rules.judge import judge
from railplanner.rules.wished_paths import current_timetable

CALLS = """\
train,type,station,arrival,departure,km
101,Local,Ås,,07:00,0
101,Local,Bø,07:10,07:15,10.5
101,Local,Sæter,07:25,,21
201,Express,Ås,,07:06,0
201,Express,Sæter,07:19,,21
"""

FEED = {
    "agency": "agency_id,agency_name,agency_url,agency_timezone\nV,Valley Rail,https://example.org,Europe/Oslo\n",
    "routes": "route_id,agency_id,route_short_name,route_type\nr,V,R,2\nx,V,X,102\nb,V,Bus,3\n",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20260105,20260628\nend,0,0,0,0,0,1,1,20260105,20260628\n",
    "trips": "route_id,service_id,trip_id,trip_short_name\nr,week,t1,101\nx,week,t2,201\nr,end,t3,901\nb,week,t4,\n",
    "stops": "stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code\n"
    "A,Ås,60.0,10.0,,\nA3,Ås,60.0,10.0,A,3\nB,Bø,60.1,10.0,,\nC,Sæter,60.2,10.0,,\n",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "t1,7:00:00,7:00:00,A3,1\nt1,07:10:00,07:11:00,B,2\nt1,07:20:00,07:20:00,C,10\n"
    "t2,23:55:00,23:55:00,A,1\nt2,24:09:00,24:09:00,C,2\n"
    "t3,09:00:00,09:00:00,C,1\nt3,09:10:00,09:10:00,B,2\n"
    "t4,08:00:00,08:00:00,A,1\nt4,08:40:00,08:40:00,C,2\n",
}


def packed(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def feed(**changes):
    """A table given as None is left out."""
    return packed({f"{name}.txt": text for name, text in (FEED | changes).items() if text is not None})


def call(at, arr=None, dep=None, kind="stop", times="", inner=""):
    clocks = "".join(f' {name}="{time}"' for name, time in (("arrival", arr), ("departure", dep)) if time)
    return f'<ocpTT ocpRef="o{at}" ocpType="{kind}"><times scope="scheduled"{clocks} {times}/>{inner}</ocpTT>'


def part(name, *calls, period=None):
    days = f'<operatingPeriodRef ref="{period}"/>' if period else ""
    return f'<trainPart id="{name}" categoryRef="c">{days}<ocpsTT>{"".join(calls)}</ocpsTT></trainPart>'


def train(number, *stages, kind="operational"):
    """Each stage names its parts, with spaces between."""
    sequences = "".join(
        f'<trainPartSequence sequence="{order}">'
        + "".join(f'<trainPartRef ref="{name}"/>' for name in stage.split())
        + "</trainPartSequence>"
        for order, stage in enumerate(stages, 1)
    )
    return f'<train id="{kind}{number}" type="{kind}" trainNumber="{number}">{sequences}</train>'


def railml(parts, trains="", calendar=""):
    points = "".join(
        f'<ocp id="o{code}" code="{code}" name="{name}"/>'
        for code, name in zip("ABC", ("Ås", "Bø", "Sæter"), strict=True)
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<railml xmlns="http://www.railml.org/schemas/2013" version="2.2">
<infrastructure id="i"><operationControlPoints>{points}</operationControlPoints></infrastructure>
<timetable id="t">{calendar}<categories><category id="c" code="R" name="Regional"/></categories>
<trainParts>{parts}</trainParts>
<trains>{trains}</trains></timetable></railml>"""


RAILML = railml(
    part("p1", call("A", dep="07:00:00", inner='<sectionTT distance="10500"/>'), call("B", arr="07:10:00"), period="w")
    + part("p2", call("B", dep="07:12:00", inner='<sectionTT distance="9000"/>'), call("C", "07:20:00"), period="w"),
    train(101, "p1", "p2") + train(101, "p1", "p2", kind="commercial"),
    '<timetablePeriods><timetablePeriod id="y" startDate="2026-01-05" endDate="2026-01-18"/></timetablePeriods>'
    '<operatingPeriods><operatingPeriod id="w" timetablePeriodRef="y" bitMask="11111001101100"/>'
    '<operatingPeriod id="e"><operatingDay operatingCode="0000011"/></operatingPeriod></operatingPeriods>',
)


def netzgrafik(frequency=30, offset=0, **run):
    """A–B–C, leaving A at :50 and passing B, and the same back."""

    def section(number, source, target, *minutes):
        keys = ("sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival", "travelTime")
        times = {key: {"time": minute} for key, minute in zip(keys, minutes, strict=True)}
        return {"id": number, "trainrunId": 1, "sourceNodeId": source, "targetNodeId": target, **times}

    nodes = [
        {"id": number, "betriebspunktName": code, "fullName": name, "positionX": 320 * number, "perronkanten": 2}
        for number, (code, name) in enumerate(zip("ABC", ("Ås", "Bø", "Sæter"), strict=True))
    ]
    nodes[1]["ports"] = [{"id": 7, "trainrunSectionId": 1}, {"id": 8, "trainrunSectionId": 2}]
    nodes[1]["transitions"] = [{"port1Id": 7, "port2Id": 8, "isNonStopTransit": True}]
    data = {
        "nodes": nodes,
        "trainrunSections": [section(1, 0, 1, 50, 2, 58, 10, 12), section(2, 2, 1, 47.5, 58, 2, 12.5, 10.5)],
        "trainruns": [{"id": 1, "name": "5", "categoryId": 0, "frequencyId": 0} | run],
        "metadata": {
            "trainrunCategories": [{"id": 0, "shortName": "IR", "name": "InterRegio"}],
            "trainrunFrequencies": [{"id": 0, "frequency": frequency, "offset": offset}],
        },
    }
    return json.dumps(data, ensure_ascii=False)


def saved(folder, content, name="source"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def imported(folder, content, assumptions=None, **options):
    return import_as_new(read_source(saved(folder, content), ReadOptions(**options)), assumptions or Assumptions())


def calls_of(project, service, number=1):
    """Such as “A 07:00:00, B 07:10:00-07:11:00, (C 07:15:00)”, with a pass in brackets."""
    path = current_timetable(project).by_train[service, number]
    words = []
    for at, arrival, departure, stops in zip(path.locations, path.arrivals, path.departures, path.stops, strict=True):
        text = f"{at} {'-'.join(dict.fromkeys(map(write_clock, (arrival, departure))))}"
        words.append(text if stops else f"({text})")
    return ", ".join(words)


def breaches(project):
    return [breach.rule.value for breach in judge(project, current_timetable(project)).breaches]
