import pytest

from railplanner.model.errors import InputError
from tests.importing.samples import breaches, calls_of, imported, netzgrafik


def test_a_run_is_a_periodic_service_in_each_direction(tmp_path):
    project, _ = imported(tmp_path, netzgrafik())
    assert [(s.id, s.count, s.period) for s in project.services] == [("IR5 A–C", 2, 1800), ("IR5 C–A", 2, 1800)]
    assert calls_of(project, "IR5 A–C", 2) == "A 06:50:00, (B 07:02:00), C 07:12:30"
    assert calls_of(project, "IR5 C–A", 2) == "C 06:47:30, (B 06:58:00), A 07:10:00"
    assert (project.cycle, breaches(project)) == (3600, [])


def test_a_two_hourly_run_keeps_its_odd_hour(tmp_path):
    project, _ = imported(tmp_path, netzgrafik(frequency=120, offset=60))
    assert (project.cycle, calls_of(project, "IR5 A–C")[:10]) == (7200, "A 07:50:00")


def test_a_one_way_run_does_not_come_back(tmp_path):
    assert list(imported(tmp_path, netzgrafik(direction="one_way")).project.service_by_id) == ["IR5 A–C"]


def test_a_faulty_entry_is_named(tmp_path):
    with pytest.raises(InputError, match=r"trainruns\[0\].categoryId is faulty"):
        imported(tmp_path, netzgrafik(categoryId="fast"))
