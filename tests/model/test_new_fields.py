"""A field that a later release adds counts where it is set, with no list to extend."""

import pytest
from msgspec.structs import asdict, replace

from railplanner.editing.approval import content_hash, covers, make_approval
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.infrastructure import Location, Track
from railplanner.model.integrity import require_valid
from railplanner.model.project import Project
from railplanner.model.record import Descriptive, Id, Informal, Record, Seconds
from tests.builders import line_data, project_from, service_data


class LaterTrack(Track, frozen=True, kw_only=True):
    length_m: int = 0
    sign: Descriptive[str] = ""


class LaterLocation(Location, frozen=True, kw_only=True):
    tracks: tuple[LaterTrack, ...] = ()
    margin: Seconds = 0
    owner: Descriptive[str] = ""
    colour: Informal[str] = ""


class Junction(Record, frozen=True, kw_only=True):
    id: Id
    margin: Seconds = 0


class LaterProject(Project, frozen=True, kw_only=True):
    locations: tuple[LaterLocation, ...] = ()
    junctions: tuple[Junction, ...] = ()
    dates: int = 0


NOW = project_from(line_data(services=[service_data("Down")]))


def later(project=None, location=None, track=None):
    def place(old):
        tracks = tuple(LaterTrack(**asdict(each) | (track or {})) for each in old.tracks)
        return LaterLocation(**asdict(old) | {"tracks": tracks} | (location or {}))

    return LaterProject(**asdict(NOW) | {"locations": tuple(map(place, NOW.locations))} | (project or {}))


def is_still_approved(plan):
    approval = replace(make_approval(NOW, "Planner"), plan=later())
    return covers(approval, plan, approval.timetable)


def test_new_fields_at_their_defaults_leave_stored_hashes_as_they_are():
    approval = make_approval(NOW, "Planner")
    assert plan_fingerprint(later()) == plan_fingerprint(NOW)
    assert content_hash(later(), approval.timetable) == approval.content_hash
    assert is_still_approved(later())


@pytest.mark.parametrize(
    "plan",
    [
        later(location={"margin": 30}),
        later(track={"length_m": 400}),
        later(project={"junctions": (Junction(id="J"),)}),
        later(project={"dates": 7}),
    ],
)
def test_a_new_field_counts_everywhere(plan):
    assert plan_fingerprint(plan) != plan_fingerprint(later())
    assert not plan.has_rules_of(later())
    assert not plan.has_infrastructure_of(later())
    assert not is_still_approved(plan)


@pytest.mark.parametrize(
    ("plan", "approved"),
    [
        (later(location={"owner": "North"}), False),
        (later(track={"sign": "2a"}), False),
        (later(location={"colour": "red", "x": 9.0}), True),
        (later(project={"notes": "Draft", "objectives": ("energy",)}), True),
    ],
)
def test_a_mark_keeps_a_field_out(plan, approved):
    assert plan_fingerprint(plan) == plan_fingerprint(NOW)
    assert is_still_approved(plan) == approved


def test_the_values_of_a_new_table_are_checked():
    with pytest.raises(InputError, match="Junction “J”, field “margin”: it is out of range"):
        require_valid(later(project={"junctions": (Junction(id="J", margin=-1),)}), later())
