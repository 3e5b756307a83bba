"""The significance tests of the sensitivity study and the method comparison."""

import warnings
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

SIGNIFICANCE = 0.05
_NOISE = 1e-12

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Effect:
    squares: float
    freedom: int
    share: float
    """Of the total sum of squares."""
    f: float | None = None
    """None where there is no scatter to measure the effect against."""
    p: float | None = None


@dataclass(frozen=True)
class Anova:
    rows: Effect
    columns: Effect
    interaction: Effect | None
    """None with a single value in each cell: it then cannot be told from the residual."""
    residual: Effect


def two_way_anova(rows: Sequence[Hashable], columns: Sequence[Hashable], values: Sequence[float]) -> Anova:
    """With type II sums of squares, which stay right when failed runs leave the cells unequal."""
    observed = np.asarray(values, float) - np.mean(values)
    by_row, by_column = _indicators(rows), _indicators(columns)
    total = float(observed @ observed)
    rows_only, columns_only = _fit(by_row, observed), _fit(by_column, observed)
    additive = _fit(np.hstack([by_row, by_column]), observed)
    cells = _fit(_indicators(list(zip(rows, columns, strict=True))), observed)
    replicated = cells[1] > 0
    error, error_freedom = cells if replicated else additive
    error = error if error > _NOISE * total else 0.0

    def effect(without: tuple[float, int], within: tuple[float, int]) -> Effect:
        squares, freedom = without[0] - within[0], without[1] - within[1]
        squares = squares if squares > _NOISE * total else 0.0
        share = squares / total if total else 0.0
        if not (freedom and error_freedom and (error or squares)):
            return Effect(squares, freedom, share)
        if not error:
            return Effect(squares, freedom, share, p=0.0)
        f = squares / freedom / (error / error_freedom)
        return Effect(squares, freedom, share, f, float(stats.f.sf(f, freedom, error_freedom)))

    return Anova(
        rows=effect(columns_only, additive),
        columns=effect(rows_only, additive),
        interaction=effect(additive, cells) if replicated else None,
        residual=Effect(error, error_freedom, error / total if total else 0.0),
    )


def wilcoxon_p(first: Sequence[float], second: Sequence[float]) -> float:
    """The two-sided signed-rank test of paired values."""
    differences = np.round(np.subtract(first, second), 6)
    return float(stats.wilcoxon(differences[differences != 0]).pvalue) if np.count_nonzero(differences) > 1 else 1.0


def kolmogorov_smirnov_p(first: Sequence[float], second: Sequence[float]) -> float:
    """The two-sided test of two independent samples."""
    with warnings.catch_warnings():
        # SciPy warns when it falls back from the exact distribution, which changes nothing for the reader.
        warnings.simplefilter("ignore", RuntimeWarning)
        return float(stats.ks_2samp(np.round(first, 6), np.round(second, 6)).pvalue)


def _indicators(labels: Sequence[Hashable]) -> Floats:
    return np.array([[label == level for level in dict.fromkeys(labels)] for label in labels], float)


def _fit(design: Floats, observed: Floats) -> tuple[float, int]:
    """What a least-squares fit leaves over: the sum of squares and the degrees of freedom."""
    weights, _, rank, _ = np.linalg.lstsq(design, observed)
    rest = observed - design @ weights
    return float(rest @ rest), len(observed) - int(rank)
