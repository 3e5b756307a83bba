"""Each field of the model can be entered in a table."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from railplanner.model.schema import to_data
from tests.editors.steps import CTRL, click_cell, click_on, table, type_in
from tests.shell.steps import click


def added(window, name):
    view = table(window, name)
    click(view.parent().add_button)
    return view, view.currentIndex().row()


def tick(view, row, title):
    click_cell(view, row, title)
    QTest.keyClick(view, Qt.Key.Key_Space)


def test_a_train_type(window, document):
    view, row = added(window, "types")
    type_in(view, row, Name="Freight", Code="F", Reversing_time="12", Overtaken_at_most="2", Mass_t="900")
    type_in(view, row, **{"Speed km/h": "80", "Acceleration m/s²": "0,2", "Braking m/s²": ".3", "Supplement %": "10"})
    assert to_data(document.project.train_types[1]) == {
        "id": "F",
        "name": "Freight",
        "reverse_time": 720,
        "max_overtaken": 2,
        "speed_kmh": 80,
        "acceleration": 0.2,
        "braking": 0.3,
        "mass_tonnes": 900,
        "supplement_percent": 10,
    }


def test_a_location_and_its_tracks(window, document):
    added(window, "types")
    view, row = added(window, "locations")
    type_in(
        view, row, Name="Yard", Tracks="1", Reoccupation_time="2", X="-3", Y="4.5", Latitude="60.1", Longitude="-7.2"
    )
    view, row = added(window, "tracks")
    type_in(view, row, Track="Siding", For_Regional="45s")
    type_in(view, row - 1, Extra_running_time="0:20")
    tick(view, row, "Main")
    assert to_data(document.project.locations[-1]) == {
        "id": "Yard",
        "name": "Yard",
        "x": -3,
        "y": 4.5,
        "track_gap": 120,
        "latitude": 60.1,
        "longitude": -7.2,
        "tracks": [{"id": "Siding", "extra_run": {"Regional": 45}}, {"id": "1", "extra_run": 20}],
    }
    type_in(table(window, "locations"), 7, Tracks="")
    assert document.project.locations[-1].tracks == ()


def test_a_link_with_its_runs_and_headways(window, document):
    view, row = added(window, "links")
    type_in(view, row, Link="Chord", From="C", To="F", km="3", Entry_headway="4", Exit_headway="2", Stretch="0.5")
    type_in(view, row, Opposite_at_end="2", Side_at_start="a", Side_at_end="a")
    tick(view, row, "One way")
    view, row = added(window, "runs")
    type_in(view, row, Direction="back", **{"Pass–pass": "2", "Pass–stop": "3", "Stop–pass": "4", "Stop–stop": "5"})
    type_in(view, row, **{"kWh pass–pass": ""})
    type_in(view, row, **{"kWh pass–pass": "10", "kWh stop–stop": "14", "kWh saved per s": "0.1"})
    view, row = added(window, "headways")
    type_in(
        view, row, Leading_type="Reg", Following_type="Reg", Direction="forward", Entry_headway="5", Exit_headway="6"
    )
    type_in(view, row, Leader_runs="ss", Follower_runs="pp")
    link = to_data(document.project.links[-1])
    assert link.pop("runs")[1] == {
        "type": "Regional",
        "direction": "backward",
        "times": (120, 180, 240, 300),
        "energy": [10, 10, 10, 14],
        "energy_slope": 0.1,
    }
    assert link == {
        "id": "Chord",
        "from": "C",
        "to": "F",
        "km": 3,
        "one_way": True,
        "sides": ("a", "a"),
        "entry_headway": 240,
        "exit_headway": 120,
        "opposite_headway": (60, 120),
        "stretch": 0.5,
        "headways": [
            {
                "lead": "Regional",
                "follow": "Regional",
                "direction": "forward",
                "lead_modes": "ss",
                "follow_modes": "pp",
                "entry": 300,
                "exit": 360,
            }
        ],
    }


def test_a_closure(window, document, schematic):
    click_on(schematic, "C-D")
    view, row = added(window, "closures")
    type_in(view, row, From="2330", Until="0400")
    assert to_data(document.project.closures[0]) == {"start": "23:30:00", "end": "28:00:00", "link": "C-D"}
    type_in(view, row, Location="B", Track="2")
    assert to_data(document.project.closures[0]) == {
        "start": "23:30:00",
        "end": "28:00:00",
        "location": "B",
        "track": "2",
    }


def test_a_service_and_its_value(window, document):
    view = table(window, "services")
    type_in(
        view,
        2,
        Service="X",
        Trains="2",
        Every="2h",
        Days="sat sun",
        Status="opt",
        Operator="North",
        Priority="2.5",
        Step="1",
    )
    type_in(
        view,
        2,
        Value="curve",
        Amount="500",
        Margin="20",
        Steepness="3",
        Departure_penalty="90",
        Stop_penalty="40",
        Measure="travel",
    )
    service = to_data(document.project.services[2])
    del service["calls"]
    assert service == {
        "id": "X",
        "type": "Regional",
        "operator": "North",
        "status": "optional",
        "count": 2,
        "period": 7200,
        "priority": 2.5,
        "step": 60,
        "days": ("Sat", "Sun"),
        "value": {
            "model": "curve",
            "amount": 500,
            "k": 3,
            "margin": 1200,
            "departure_penalty": 90,
            "stop_penalty": 40,
            "measure": "travel",
        },
    }


def test_a_call(window, document):
    added(window, "types")
    view = table(window, "calls")
    type_in(
        view,
        1,
        Mode="either",
        Wished_arrival="607",
        Wished_departure="609",
        Arrival_window="605-615",
        Departure_window="610 +-3",
    )
    type_in(
        view,
        1,
        Dwell="1-4",
        Tracks="1, 3",
        Tolerance="2",
        Pass_time="0-0:30",
        Link_onward="B-C",
        Run_onward="5-8",
        Most_supplement="1",
        Changes_type_to="Type 1",
    )
    assert to_data(document.project.services[0].calls[1]) == {
        "at": "B",
        "mode": "either",
        "arr": ["06:05:00", "06:15:00"],
        "dep": ["06:07:00", "06:13:00"],
        "wish_arr": "06:07:00",
        "wish_dep": "06:09:00",
        "dwell": (60, 240),
        "pass_time": (0, 30),
        "tracks": ("1", "3"),
        "tolerance": 120,
        "link": "B-C",
        "run": (300, 480),
        "max_reserve": 60,
        "type": "Type 1",
    }


def test_a_tie(window, document):
    view = table(window, "services")
    click_cell(view, 0, "Service")
    click_cell(view, 1, "Service", CTRL)
    window.action("services.tie").trigger()
    view = table(window, "ties")
    type_in(view, 0, At_least="-2", At_most="45", Train_offset="-2", From_event="dep")
    tick(view, 0, "Same stock")
    assert to_data(document.project.ties[-1]) == {
        "from": {"service": "Up", "at": "E", "event": "dep"},
        "to": {"service": "Down", "at": "E", "event": "dep"},
        "min": -120,
        "max": 2700,
        "offset": -2,
        "same_stock": True,
    }
