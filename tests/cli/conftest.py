import json
from typing import NamedTuple

import pytest

from railplanner.cli.app import main
from tests.builders import line_data, service_data


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds crossing.json, whose two wished paths meet on single track."""
    monkeypatch.chdir(tmp_path)
    services = [service_data("Up", "AB", ("08:00", "08:30")), service_data("Down", "BA", ("08:00", "08:30"))]
    for service in services:
        service["calls"][0]["wish_dep"] = "08:00"
    data = line_data("AB", services=services, objectives=["deviation"])
    (tmp_path / "crossing.json").write_text(json.dumps(data))

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split() if isinstance(line, str) else line)
        return Ran(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def rewrite(run, tmp_path):
    """Changes the data of crossing.json in place."""

    def rewrite(change):
        data = json.loads((tmp_path / "crossing.json").read_text())
        change(data)
        (tmp_path / "crossing.json").write_text(json.dumps(data))

    return rewrite


@pytest.fixture
def with_scenarios(rewrite):
    """The variant D doubles the line, and the concept U drops the down train."""

    def add(data):
        twin = data["links"][0] | {"id": "BA", "from": "B", "to": "A"}
        doubled = {"id": "D", "name": "Doubled", "changes": [{"path": ["links", "BA"], "new": twin}]}
        up_only = {"id": "U", "changes": [{"path": ["services", "Down"], "old": data["services"][1]}]}
        data["scenarios"] = {"variants": [doubled], "concepts": [up_only]}

    rewrite(add)
