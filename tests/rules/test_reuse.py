"""The rulebook of an edited plan borrows from the one before, and must not differ from a new one."""

import numpy as np
import pytest
from msgspec.structs import replace

from railplanner.rules.rulebook import Rulebook
from tests.builders import project_from
from tests.random_projects import random_project_data

EDITS = {
    "renamed": lambda plan: replace(plan, locations=tuple(replace(place, name="New") for place in plan.locations)),
    "locations reordered": lambda plan: replace(plan, locations=plan.locations[::-1]),
    "links reordered": lambda plan: replace(plan, links=plan.links[::-1]),
    "types reordered": lambda plan: replace(plan, train_types=plan.train_types[::-1]),
    "tracks reordered": lambda plan: replace(
        plan, locations=tuple(replace(place, tracks=place.tracks[::-1]) for place in plan.locations)
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_rulebook_that_borrows_equals_a_new_one(edit):
    for seed in range(10):
        plan = project_from(random_project_data(seed))
        edited = EDITS[edit](plan)
        borrowing, new = Rulebook(edited, Rulebook(plan)), Rulebook(edited)
        assert np.array_equal(borrowing.terms, new.terms)
        assert np.array_equal(borrowing.track_allowed, new.track_allowed)
        assert borrowing.network.track_index == new.network.track_index
