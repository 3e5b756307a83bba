"""The kinds of study, in the planner's words."""

from railplanner.gui.phrases import tr
from railplanner.model.study import StudyKind


def kind_titles() -> dict[StudyKind, tuple[str, str]]:
    """Each with the question that it answers."""
    return {
        "scenarios": (tr("Scenario comparison"), tr("How do the variants compare under each service concept?")),
        "saturation": (tr("Saturation"), tr("How many more trains of a kind fit, and at what cost in travel time?")),
        "investment": (tr("Where to invest"), tr("Where would a loop or a second track gain most?")),
        "sensitivity": (tr("Sensitivity"), tr("How much does a score depend on two settings?")),
        "methods": (tr("Method comparison"), tr("Which method does best here, and with which settings?")),
    }
