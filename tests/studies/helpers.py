import time
from concurrent.futures import Future

from msgspec.structs import replace

from railplanner.analysis.report_items import Text
from railplanner.editing.network.sections import double_section
from railplanner.editing.variants.scenario_edits import add_from_plan
from railplanner.model.stop_criteria import NEVER, Cancelled
from railplanner.model.study import MethodChoice, Study
from railplanner.studies.designs.choice import design_for
from railplanner.studies.executors import Executor
from railplanner.studies.store import RunStore
from railplanner.studies.study_runner import run_study
from tests.builders import line_data, project_from, service_data


class Inline(Executor):
    """Does each job at once, in this process, and makes no analyses unless asked to."""

    def __init__(self, after_each=lambda: None, analyses=False):
        self.runs, self._after_each, self._analyses = [], after_each, analyses

    def slots(self):
        return 1

    def submit(self, job, timeout):
        future, is_run = Future(), job.func.__name__ == "solve_run"
        self.runs += job.args if is_run else []
        try:
            future.set_result(job() if is_run or self._analyses else [])
        except Exception as error:
            future.set_exception(error)
        self._after_each()
        return future

    def close(self):
        pass


def contested_line():
    """A and B leave within five minutes from the two ends of a single track, so only one of them fits; C follows A."""
    services = [
        service_data("A", "AB", ("08:00", "08:05"), status="optional"),
        service_data("B", "BA", ("08:00", "08:05"), status="optional"),
        service_data("C", "AB", ("08:00", "08:05"), status="optional"),
    ]
    return project_from(line_data(objectives=["trains", "travel_time"], services=services))


def with_doubled_variant(project):
    return add_from_plan(project, "variant", "Doubled", double_section(project, "AB"))[0]


def first_fit(**settings):
    return MethodChoice(name="first-fit", settings=settings)


def study(**changes):
    return replace(Study(methods=(first_fit(),), time_limit=30), **changes)


def findings_of(project, the_study, folder, executor=None, stop=None, **options):
    design = design_for(project, the_study)
    return run_study(design, RunStore(folder), executor or Inline(), Cancelled(stop) if stop else NEVER, **options)


def blocks(result, kind):
    return [block for section in result.report.sections for block in section.blocks if isinstance(block, kind)]


def titled(result, kind, title):
    return next(block for block in blocks(result, kind) if block.title.startswith(title))


def words(result):
    return " ".join(block.text for block in blocks(result, Text))


def wait_until(condition, seconds=240):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return result
