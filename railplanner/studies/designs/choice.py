"""From a stored study to its design."""

from railplanner.model.errors import InputError
from railplanner.model.project import Project
from railplanner.model.study import Study, StudyKind
from railplanner.studies.designs.design import Design
from railplanner.studies.designs.investment import InvestmentDesign
from railplanner.studies.designs.methods import MethodsDesign
from railplanner.studies.designs.saturation import SaturationDesign
from railplanner.studies.designs.scenarios import ScenariosDesign
from railplanner.studies.designs.sensitivity import SensitivityDesign

DESIGNS: dict[StudyKind, type[Design]] = {
    "scenarios": ScenariosDesign,
    "saturation": SaturationDesign,
    "investment": InvestmentDesign,
    "sensitivity": SensitivityDesign,
    "methods": MethodsDesign,
}
MAX_RUNS = 20_000


def design_for(stored: Project, study: Study) -> Design:
    """Raises InputError if the study does not fit the project."""
    design = DESIGNS[study.kind](stored, study)
    if design.run_count > MAX_RUNS:
        raise InputError(
            f"The study has {design.run_count:,} runs, and {MAX_RUNS:,} is the most; "
            "choose fewer scenarios, methods or seeds."
        )
    return design
