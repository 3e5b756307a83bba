"""The parts of the bundle recipe that can be tried without building a bundle."""

import configparser
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import msgspec
import pytest

PACKAGING = Path(__file__).resolve().parents[2] / "packaging"


def test_the_licences_are_those_of_python_and_of_the_libraries_that_were_bundled(tmp_path):
    runpy.run_path(str(PACKAGING / "licences.py"))["write_licences"]([Path(msgspec.__file__)], tmp_path)
    listed = (tmp_path / "README.txt").read_text(encoding="utf-8")
    assert f"msgspec: {msgspec.__version__}" in listed
    assert "Python: 3." in listed
    assert "pytest" not in listed
    assert "Redistribution" in (tmp_path / "msgspec" / "LICENSE").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_menu_entry_points_at_the_bundle_wherever_it_lies(tmp_path):
    bundle = tmp_path / "Rail Planner 100%"
    shutil.copytree(PACKAGING, bundle)
    subprocess.run(["sh", bundle / "add-to-menu.sh"], env=os.environ | {"XDG_DATA_HOME": str(tmp_path)}, check=True)
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(tmp_path / "applications" / "railplanner.desktop")
    assert entry["Desktop Entry"]["Exec"] == f'"{bundle}%/railplanner" %f'
    assert entry["Desktop Entry"]["Icon"] == f"{bundle}/railplanner.svg"
