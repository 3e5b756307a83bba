import pytest
from msgspec.structs import replace

from railplanner.model.errors import InputError
from railplanner.model.integrity import require_valid
from railplanner.model.timetable import TrainId
from tests.builders import line_data, path, project_from, service_data, timetable

PROJECT = project_from(line_data(services=[service_data("S")]))


def test_a_project_cannot_be_changed_in_place():
    with pytest.raises(AttributeError):
        PROJECT.services[0].count = 2


def test_a_changed_project_does_not_inherit_the_old_ones_indexes():
    assert "S" in PROJECT.service_by_id
    assert replace(PROJECT, services=()).service_by_id == {}


def test_new_paths_replace_the_same_trains_and_leave_the_old_timetable_alone():
    before = timetable(path("X"), path("Y"))
    after = before.with_paths([path("X", start="09:00"), path("Z")])
    assert after.paths == (path("X", start="09:00"), path("Y"), path("Z"))
    assert before.by_train[TrainId("X", 1)] == path("X")


def test_a_value_set_in_memory_meets_the_same_limits_as_one_in_a_file():
    with pytest.raises(InputError, match="Service “S”, field “step”"):
        require_valid(replace(PROJECT, services=(replace(PROJECT.services[0], step=0),)), PROJECT)


def test_taking_a_link_away_rechecks_the_services_that_did_not_change():
    with pytest.raises(InputError, match="no link joins B and C"):
        require_valid(replace(PROJECT, links=PROJECT.links[:1]), PROJECT)
