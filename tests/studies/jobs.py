"""Jobs for the tests of the executors. They stand apart so that a worker imports little to run them."""

import os
import time

from railplanner.model.stop_criteria import current_stop, is_due


def work_until_released(folder):
    """Leaves a file named after its process, and another if the study gives it up."""
    (folder / f"{os.getpid()}.began").touch()
    while not (folder / "release").exists():
        if is_due(current_stop()):
            (folder / "abandoned").touch()
            break
        time.sleep(0.02)
    return os.getpid()


def began(folder):
    return [int(file.stem) for file in folder.glob("*.began")]
