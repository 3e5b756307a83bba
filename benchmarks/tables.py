"""The editors' tables on a large project: `python -m benchmarks.tables`.

Each step runs in the whole window and ends when everything on show, the chart included, has been painted again.
Edits are worked out on another thread, so `--cpu` gives the part that falls to the GUI thread.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from typing import cast

from PySide6.QtCore import Qt

from benchmarks.large_project import large_project
from benchmarks.workbench import Bench
from railplanner.gui.infrastructure.pane import InfrastructurePane
from railplanner.gui.tables.pane import TablePane
from railplanner.gui.tables.view import TableView


def _enter(view: TableView, column: str, text: str) -> None:
    view.enter(view.records.rows[0].key, column, text)


def steps(bench: Bench) -> dict[str, Callable[[], object]]:
    window = bench.window

    def services() -> TableView:
        return cast(TablePane, window.show_pane("services")).view

    def table(name: str) -> TableView:
        return cast(InfrastructurePane, window.show_pane("infrastructure")).show_table(name).view

    return {
        "Show the services": services,
        "Scroll to the end": lambda: services().scrollToBottom(),
        "Sort by departure": lambda: services().horizontalHeader().setSortIndicator(4, Qt.SortOrder.DescendingOrder),
        "Filter": lambda: services().set_filter("1"),
        "Clear the filter": lambda: services().set_filter(""),
        "Shift one service": lambda: _enter(services(), "departure", "+2"),
        "Add a train to one service": lambda: _enter(services(), "count", "2"),
        "Rename one service": lambda: _enter(services(), "id", "Renamed"),
        "Select all services": lambda: services().selectAll(),
        "Copy all services": lambda: services().copy(),
        "Paste them back unchanged": lambda: services().paste(),
        "Set the operator of all services": lambda: _enter(services(), "operator", "North"),
        "Undo that": window.document.undo_stack.undo,
        "Show the infrastructure": lambda: table("runs"),
        "Change one running time": lambda: _enter(table("runs"), "time ss", "+1"),
        "Move one location": lambda: _enter(table("locations"), "y", "5"),
        "Rename one location": lambda: _enter(table("locations"), "name", "Renamed"),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trains", type=int, default=2000)
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ["RAILPLANNER_HOME"] = home
        bench = Bench(time.thread_time if arguments.cpu else time.perf_counter)
        document = bench.window.document
        document.open(large_project(arguments.trains))
        print(f"| {len(document.project.services):,} services of 30 calls | Time |\n|---|--:|")
        for name, step in steps(bench).items():
            bench.settle()
            print(f"| {name} | {bench.timed(step):,.0f} ms |")
        document.undo_stack.setClean()
        bench.window.close()


if __name__ == "__main__":
    main()
