import threading
from itertools import count

from railplanner.gui.workers.background import Background
from railplanner.model.stop_criteria import until_stopped


def test_a_cancelled_job_ends_at_its_next_step_and_reports_nothing(qtbot):
    background, began, heard = Background(), threading.Event(), []

    def endless():
        for _ in until_stopped(count()):
            began.set()

    background.run(endless, heard.append, heard.append, key="import")
    assert began.wait(30)
    background.cancel("import")
    qtbot.waitUntil(lambda: not background.is_busy, timeout=30_000)
    assert heard == []
