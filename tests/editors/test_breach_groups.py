from collections import Counter

import pytest

from railplanner.editing.breach_groups import first_of_each_group, group_counts
from railplanner.rules.judge import judge
from tests.builders import project_from
from tests.random_projects import random_project_data, random_timetable


@pytest.mark.parametrize("seed", range(60))
def test_counting_in_bulk_agrees_with_grouping_the_breaches_one_by_one(seed):
    project = project_from(random_project_data(seed))
    verdict = judge(project, random_timetable(project, seed))
    kinds = Counter(breach.rule.is_conflict for breach in first_of_each_group(verdict.breaches).values())
    assert group_counts(verdict) == (kinds[True], kinds[False], len(first_of_each_group(verdict.inherited)))
