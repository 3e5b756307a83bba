import pytest

from railplanner.solvers import runner
from railplanner.solvers.methods import METHODS
from tests.studies import first_fit


@pytest.fixture(autouse=True)
def simple_methods(monkeypatch):
    """In this process only: spawned workers know just the real methods."""
    monkeypatch.setattr(runner, "warm_up", lambda *_, **__: 0.0)
    for method in first_fit.METHODS:
        monkeypatch.setitem(METHODS, method.name, method)
