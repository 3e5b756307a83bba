import numpy as np
import pytest
from scipy import stats

from railplanner.studies.significance import kolmogorov_smirnov_p, two_way_anova, wilcoxon_p


def test_balanced_anova_agrees_with_the_sums_worked_by_hand():
    # Cell means 2, 4, 6 and 12 about a grand mean of 6, each from two values that are 2 apart.
    anova = two_way_anova("aaaabbbb", "xxyyxxyy", [1, 3, 3, 5, 5, 7, 11, 13])
    effects = anova.rows, anova.columns, anova.interaction, anova.residual
    assert [effect.squares for effect in effects] == pytest.approx([72, 32, 8, 8])
    assert [effect.freedom for effect in effects] == [1, 1, 1, 4]
    assert (anova.rows.f, anova.rows.p) == pytest.approx((36, stats.f.sf(36, 1, 4)))


def test_one_value_a_cell_leaves_the_interaction_in_the_residual():
    anova = two_way_anova("aabb", "xyxy", [2, 4, 6, 12])
    assert anova.interaction is None
    assert (anova.residual.squares, anova.rows.f) == pytest.approx((4, 9))


def test_unequal_cells_do_not_credit_one_factor_with_the_other():
    anova = two_way_anova("aaaabbbb", "xxxyxyyy", [0, 0, 0, 0, 9, 9, 9, 9])
    assert (anova.columns.squares, anova.rows.p) == (0, 0)


def test_equal_results_show_no_effect_and_no_difference():
    same = np.full(8, 4598.18)
    assert two_way_anova("aaaabbbb", "xxyyxxyy", same).rows.p is None
    assert wilcoxon_p(same, same) == kolmogorov_smirnov_p(same, same) == 1
