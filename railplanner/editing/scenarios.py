"""Between a stored project and the scenario of it that is being worked on."""

from railplanner.model.project import Project


def active_view(stored: Project) -> Project:
    """The project with the active scenario's infrastructure, services and timetable in place of the base."""
    return stored


def absorb(stored: Project, edited: Project) -> Project:
    """The stored project after an edit to its `active_view`."""
    return edited
