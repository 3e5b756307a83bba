"""The bundle's entry point."""

import multiprocessing
import os

import platformdirs

if __name__ == "__main__":
    # A solver process is this same program, and must turn off here, before the commands are loaded.
    multiprocessing.freeze_support()

    # PyInstaller gives matplotlib a fresh folder each time, so every report would wait for a scan of all fonts.
    os.environ["MPLCONFIGDIR"] = str(platformdirs.user_cache_path("RailPlanner", appauthor=False) / "matplotlib")

    from railplanner.cli.app import main

    main()
