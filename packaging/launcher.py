"""The bundle's entry point."""

import multiprocessing

if __name__ == "__main__":
    # A solver process is this same program, and must turn off here, before the commands are loaded.
    multiprocessing.freeze_support()

    from railplanner.cli.app import main

    main()
