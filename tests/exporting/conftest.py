import pytest

from railplanner.cli.app import main
from railplanner.exchange.exporting.formats import FORMATS, ExportOptions, export_timetable
from railplanner.exchange.project_file import save_project


@pytest.fixture
def export(tmp_path):
    """Writes a project in a format and gives the file."""

    def write(project, format_name, **options):
        path = tmp_path / f"out{FORMATS[format_name].suffixes[0]}"
        write.notes = export_timetable(project, path, format_name, ExportOptions(**options)).notes
        return path

    return write


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    """Saves a project as project.json, runs a command on it, and gives the exit status and all that was said."""
    monkeypatch.chdir(tmp_path)

    def run(name, project, *words):
        save_project(project, tmp_path / "project.json")
        with pytest.raises(SystemExit) as stop:
            main([name, "project.json", *words])
        return stop.value.code, "".join(capsys.readouterr())

    return run
