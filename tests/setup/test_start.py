"""start.py in a scratch checkout. Its commands are recorded, and none is run."""

import ast
import os
import runpy
import shutil
import sys
from pathlib import Path

import pytest

import start
from railplanner.solvers import methods, runner

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it pretends to be various Linux systems")
CURSOR = "libxcb-cursor.so.0"


class Machine:
    def __init__(self):
        self.commands, self.failing, self.missing, self.tools = [], set(), set(), {"apt-get"}

    def succeeds(self, command, quietly=False):
        self.commands.append(" ".join(command))
        if self.failing.intersection(command) or (command[0] == str(start.PYTHON) and not start.PYTHON.exists()):
            return False
        if "venv" in command:
            start.PYTHON.parent.mkdir(parents=True)
            start.PYTHON.touch()
        if self.tools.intersection(command) and "update" not in command:
            self.missing.clear()
        return True

    def ran(self, words):
        return [command for command in self.commands if words in command]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    (tmp_path / "pyproject.toml").write_text("first")
    for name, value in {
        "ROOT": tmp_path,
        "ENVIRONMENT": tmp_path / ".venv",
        "PYTHON": tmp_path / ".venv/bin/python",
        "succeeds": machine.succeeds,
        "hand_over": lambda command: machine.commands.append(" ".join(command)),
        "can_load": lambda library: library not in machine.missing,
        "has_font": lambda: start.FONT not in machine.missing,
    }.items():
        monkeypatch.setattr(start, name, value)
    monkeypatch.setattr(shutil, "which", lambda name: name in machine.tools)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QT_QPA_PLATFORM", "")
    monkeypatch.setenv("WAYLAND_DISPLAY", "")
    monkeypatch.setenv("DISPLAY", "a display")
    return machine


def test_the_first_start_installs_and_the_second_only_opens_the_window(machine):
    start.main([])
    assert len(machine.ran("pip install")) == 1
    machine.commands.clear()
    start.main([])
    assert machine.commands == [" ".join(start.RAILPLANNER)]


def test_a_changed_pyproject_is_installed_again_in_the_same_environment(machine):
    start.main([])
    Path("pyproject.toml").write_text("second")
    start.main([])
    assert (len(machine.ran("pip install")), len(machine.ran("-m venv"))) == (2, 1)


def test_the_test_command_adds_its_tools_once_and_compiles_before_pytest(machine):
    for arguments in (["methods"], ["test"], ["methods"], ["test", "-k", "clock"]):
        start.main(arguments)
    assert [command.endswith("[test]") for command in machine.ran("pip install")] == [False, True]
    assert "warm_up" in machine.commands[-2]
    assert "-m pytest" in machine.commands[-1]
    assert machine.commands[-1].endswith("-k clock")


def test_other_arguments_go_to_railplanner_and_check_needs_no_qt(machine):
    machine.missing = {"libEGL.so.1"}
    start.main(["check", "plan.json"])
    assert machine.commands[-1].endswith("-m railplanner check plan.json")
    assert not machine.ran("apt-get")


def test_a_failed_install_is_explained_and_tried_again(machine, monkeypatch):
    machine.failing = {"install"}
    monkeypatch.setattr(start, "NEWEST_TRIED_PYTHON", (3, 0))
    with pytest.raises(SystemExit, match=r"could not be installed.*may not support Python"):
        start.main([])
    machine.failing = set()
    start.main([])
    assert len(machine.ran("pip install")) == 2


def test_a_missing_venv_module_gets_its_package_named(machine, capsys):
    machine.failing = {"import ensurepip, venv", "venv", "sudo"}
    with pytest.raises(SystemExit, match="venv and ensurepip"):
        start.main([])
    assert f"python3.{sys.version_info.minor}-venv" in capsys.readouterr().err


def test_a_folder_that_is_no_environment_is_not_cleared(machine):
    Path(".venv/notes").mkdir(parents=True)
    with pytest.raises(SystemExit, match="Move it away"):
        start.main([])
    assert not machine.ran("-m venv")


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends fonts-dejavu-core libxcb-cursor0"),
        ("dnf", "sudo dnf install -y dejavu-sans-fonts 'libxcb-cursor.so.0()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm ttf-dejavu xcb-util-cursor"),
        ("zypper", "sudo zypper --non-interactive install dejavu-fonts 'libxcb-cursor.so.0()(64bit)'"),
    ],
)
def test_without_rights_the_one_command_is_printed(machine, capsys, manager, command):
    machine.tools, machine.failing, machine.missing = {manager}, {"sudo"}, {CURSOR, start.FONT}
    with pytest.raises(SystemExit, match=CURSOR):
        start.main([])
    assert command in capsys.readouterr().err
    assert not machine.ran(manager)


@pytest.mark.parametrize(("user", "first_word"), [(0, "env"), (1000, "sudo")])
def test_with_rights_only_what_is_missing_is_installed(machine, monkeypatch, user, first_word):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    machine.missing = {CURSOR}
    start.main([])
    (command,) = machine.ran("apt-get install")
    assert command.startswith(first_word)
    assert command.endswith("--no-install-recommends libxcb-cursor0")


def test_with_no_display_a_sample_is_solved_and_its_files_are_named(
    machine, monkeypatch, capsys, tmp_path, pytestconfig
):
    monkeypatch.delenv("DISPLAY")
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    monkeypatch.setattr(start, "RAILPLANNER", [sys.executable, "-m", "railplanner"])
    assert start.main([]) == 0
    said = capsys.readouterr().out
    for name, begins in (("valley-line.png", b"\x89PNG"), ("valley-line.csv", b"service,train")):
        assert str(tmp_path / "output" / name) in said
        assert (tmp_path / "output" / name).read_bytes().startswith(begins)


def test_an_old_python_reads_the_file_and_is_told_what_is_needed(monkeypatch):
    ast.parse(Path(start.__file__).read_text(encoding="ascii"), feature_version=(3, 7))
    monkeypatch.setattr(sys, "version_info", (3, 9, 0))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer, and this is 3\.9"):
        runpy.run_path(start.__file__)


def test_the_first_start_compiles_the_kernels_of_every_method(monkeypatch):
    warmed = []
    monkeypatch.setattr(runner, "warm_up", lambda name, on_compile: warmed.append(name))
    exec(start.COMPILE_KERNELS, {})
    assert warmed == list(methods.METHODS)
