import json

import pytest
from msgspec.structs import replace

from railplanner.editing.rename import Rename
from railplanner.editing.variants import saved_timetables
from railplanner.editing.variants.timetable_codec import pack, unpack
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plan_fingerprint
from railplanner.model.schema import to_data
from railplanner.rules.judge import judge
from railplanner.solvers.contract import Solution
from tests.builders import path, timetable
from tests.variants.projects import BASE, doing, edit, line, reopened, setting, setting_call

PLANNED = timetable(replace(path("Down", start=-90, tracks="121"), pinned=True), path("Up", "CBA", "25:00", dwell=45))


@pytest.fixture
def kept():
    origin = saved_timetables.origin_for(line(), "auto", 3, {"ants": 35})
    return saved_timetables.kept_timetable("Draft", Solution.of(judge(line(), PLANNED)), origin)


def test_a_kept_timetable_comes_back_from_the_file_with_what_made_it(kept):
    (back,) = saved_timetables.kept_in(reopened(saved_timetables.keep(line(), BASE, kept)), BASE)
    assert back == kept
    assert saved_timetables.timetable_in(back) == PLANNED


def test_a_name_that_is_taken_gets_a_number(kept):
    stored = saved_timetables.keep(saved_timetables.keep(line(), BASE, kept), BASE, kept)
    assert [each.name for each in saved_timetables.kept_in(stored, BASE)] == ["Draft", "Draft 2"]


def test_a_front_takes_less_room_than_one_of_its_timetables_written_out():
    day = timetable(*(path(f"T{n}", "ABCDEFGHIJ", 977 * n, dwell=n) for n in range(60)))
    front = [day.with_paths([day.paths[n].shifted(60)]) for n in range(20)]
    assert len(pack(front)) < len(json.dumps(to_data(day))) / 4
    assert unpack(pack(front), 7) == front[7]


@pytest.mark.parametrize("packed", ["", "not base 64", "æ", pack([PLANNED])[:-12], pack([])])
def test_a_damaged_timetable_is_refused_in_words(packed):
    with pytest.raises(InputError, match="damaged"):
        unpack(packed, 0)


@pytest.mark.parametrize(
    ("change", "is_stale"),
    [
        (setting("links", "AB", entry_headway=1), True),
        (setting_call("Up", "B", dwell=(0, 60)), True),
        (lambda plan: replace(plan, cycle=3600), True),
        (lambda plan: replace(plan, objectives=("energy",)), True),
        (setting("locations", "A", name="Alpha", x=5.0), False),
        (lambda plan: replace(plan, services=plan.services[::-1], notes="Checked"), False),
        (setting_call("Up", "B", pass_time=tuple([0, 0])), False),  # noqa: C409 - equal to the default, but not it
    ],
)
def test_only_a_change_to_its_inputs_makes_it_stale(kept, change, is_stale):
    assert saved_timetables.is_stale(kept, change(line())) == is_stale


def test_the_fingerprint_is_the_one_that_earlier_files_hold():
    assert plan_fingerprint(line()) == "279c9c6e83ad5eecda84564f9e0fc490837f99e1c7bac59ad929eba412388af5"


def test_a_kept_timetable_follows_a_new_id_and_stays_fresh(kept):
    stored = edit(saved_timetables.keep(line(), BASE, kept), BASE, doing(Rename("location", "B", "Bø")))
    (renamed,) = saved_timetables.kept_in(stored, BASE)
    assert saved_timetables.timetable_in(renamed).paths[0].locations == ("A", "Bø", "C")
    assert not saved_timetables.is_stale(renamed, stored)
