"""How a solving process stands beside the one that started it."""

import os
import signal
import sys
from contextlib import suppress

_NICENESS = 10
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


def defer_to_parent() -> None:
    """Runs at a lower priority, so that the window stays quick while every core is searching."""
    # Ctrl+C in a terminal reaches the whole group, and the parent decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(_NICENESS)
