from math import inf

from hypothesis import given
from hypothesis import strategies as st

from railplanner.rules.pareto import hypervolume, non_dominated, weakly_dominates

COST = st.sampled_from([-inf, -2.5, 0, 1, 3, inf])


@given(st.integers(1, 5).flatmap(lambda objectives: st.lists(st.tuples(*[COST] * objectives), max_size=12)))
def test_the_front_is_the_first_of_each_point_that_no_other_beats(points):
    assert non_dominated(points) == [
        place
        for place, point in enumerate(points)
        if point not in points[:place]
        and not any(other != point and weakly_dominates(other, point) for other in points)
    ]


def test_weak_dominance_allows_equal_costs():
    assert weakly_dominates((1, -inf), (1, -inf))
    assert weakly_dominates((1, -inf), (1, -60))
    assert not weakly_dominates((1, -60), (2, -inf))


def test_hypervolume_counts_only_what_beats_the_reference():
    assert hypervolume([(1, 3), (2, 1), (3, 3), (5, -inf)], (4, 4)) == 7
    assert hypervolume([], (4, 4)) == 0
    assert hypervolume([(1, -inf)], (4, 4)) == inf
