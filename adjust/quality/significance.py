"""The global test, and the test of single observations and GNSS vectors for blunders."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..options import Options
from ..solver.iteration import Solution
from .distributions import beta_quantile, chi_square_quantile, normal_quantile
from .statistics import UNCHECKED, Statistics

_UPPER = np.triu_indices(3)


def sigma0_bounds(dof: int, confidence: float) -> tuple[float, float]:
    """The two-sided global test passes between these."""
    lower, upper = (math.sqrt(chi_square_quantile((1 + side * confidence) / 2, dof) / dof) for side in (-1, 1))
    return lower, upper


def fits_too_badly(solution: Solution) -> bool:
    sigma0 = solution.sigma0
    return sigma0 is not None and sigma0 > sigma0_bounds(solution.dof, solution.survey.options.confidence)[1]


def noncentrality(options: Options) -> float:
    """Baarda's root of lambda0: the shift of w that the test finds with the stated power."""
    return normal_quantile(1 - options.alpha / 2) + normal_quantile(options.power)


def critical_value(options: Options, dimensions: int, dof: int) -> float:
    """Of |w| or Pope's |tau|; for a vector, of the root of its quadratic form."""
    if options.outlier_test == "w":
        return math.sqrt(chi_square_quantile(1 - options.alpha, dimensions))
    if dof <= dimensions:
        return math.inf
    return math.sqrt(dof * beta_quantile(1 - options.alpha, dimensions / 2, (dof - dimensions) / 2))


def misfit_limit(options: Options, dimensions: int, dof: int, vtpv: float) -> float:
    """The most by which vtpv may fall when one observation or vector is left out."""
    # Error-free data leave only rounding in vtpv, which Pope's test must not take for a scale.
    variance = 1.0 if options.outlier_test == "w" else max(vtpv / max(dof, 1), 1e-6)
    return critical_value(options, dimensions, dof) ** 2 * variance


def beyond_chance(solution: Solution) -> float:
    """The |w| that the largest in a sound network of this size exceeds once in twenty times."""
    options, count = solution.survey.options, max(int(solution.survey.weighted.sum()), 1)
    return normal_quantile(1 - min(options.alpha, 0.05 / count) / 2)


@dataclass
class Misfits:
    """By how much vtpv would fall without each observation, as the effect of others is taken out."""

    pull: Floats
    sensitivity: Floats
    vectors: Ints  # (3, k): the rows of the whole vectors
    vector_sensitivity: Floats  # (6, k): the upper triangles of their blocks
    floor: Floats  # of the sensitivity, below which a row is unchecked
    vtpv: float
    dof: int

    @classmethod
    def of(cls, solution: Solution, statistics: Statistics) -> Misfits:
        whole = ~solution.survey.rejected[statistics.vectors].any(axis=1)
        return cls(
            statistics.pull.copy(),
            statistics.sensitivity.copy(),
            statistics.vectors[whole].T.copy(),
            statistics.vector_sensitivity[whole][:, _UPPER[0], _UPPER[1]].T.copy(),
            UNCHECKED * statistics.weight,
            solution.vtpv,
            solution.dof,
        )

    @cached_property
    def _vector_floor(self) -> Floats:
        return self.floor[self.vectors].max(axis=0)

    def block(self, row: int) -> Floats:
        """(3, 3): the sensitivity of the vector that begins at this row."""
        block = np.empty((3, 3))
        block[_UPPER] = block.T[_UPPER] = self.vector_sensitivity[:, self.vectors[0].searchsorted(row)]
        return block

    def limit(self, options: Options, dimensions: int) -> float:
        return misfit_limit(options, dimensions, self.dof, self.vtpv)

    def excess(self, options: Options) -> tuple[Floats, Bools]:
        """Each row's misfit less its limit, and the rows that share it with the rest of their vector."""
        checked = self.sensitivity > self.floor
        misfit = self.pull**2 / np.where(checked, self.sensitivity, np.inf)
        excess = np.where(checked, misfit - self.limit(options, 1), -np.inf)
        in_block = np.zeros(len(excess), bool)
        if self.vectors.size:
            with np.errstate(all="ignore"):
                aa, bb, cc, *_ = _eliminated(self.vector_sensitivity, self._vector_floor)
                regular = np.flatnonzero((aa > 0) & (bb > 0) & (cc > 0))
                aa, bb, cc, a_to_b, a_to_c, b_to_c = _eliminated(self.vector_sensitivity, 0.0)
                first, second, third = self.pull.take(self.vectors)
                second -= a_to_b * first
                misfit = first**2 / aa + second**2 / bb + (third - a_to_c * first - b_to_c * second) ** 2 / cc
            misfit = misfit.take(regular) - self.limit(options, 3)
            for rows in self.vectors.take(regular, axis=1):
                excess[rows], in_block[rows] = misfit, True
        return excess, in_block

    def take_out(self, rows: Ints | slice, effect: Floats, w: float) -> None:
        """Leave out one row. `effect` is its column of M over the root of its diagonal, at `rows`."""
        self.pull[rows] -= effect * w
        self.sensitivity[rows] -= effect**2
        if self.vectors.size:
            dense = np.zeros(len(self.pull))
            dense[rows] = effect
            own = dense.take(self.vectors)
            for entries, one, other in zip(self.vector_sensitivity, *_UPPER):
                entries -= own[one] * own[other]
        self.vtpv, self.dof = self.vtpv - w**2, self.dof - 1


def _eliminated(upper: Floats, floor: Floats | float) -> tuple[Floats, ...]:
    """Gauss's three pivots and three multipliers, with `floor` off the diagonals. LAPACK is slow on so many blocks."""
    aa, ab, ac, bb, bc, cc = upper
    aa = aa - floor
    a_to_b, a_to_c = ab / aa, ac / aa
    bb, bc = bb - floor - a_to_b * ab, bc - a_to_b * ac
    b_to_c = bc / bb
    return aa, bb, cc - floor - a_to_c * ac - b_to_c * bc, a_to_b, a_to_c, b_to_c


def quadratic_forms(matrices: Floats, vectors: Floats) -> Floats:
    """v' inv(M) v for each pair."""
    return np.einsum("ki,ki->k", vectors, np.linalg.solve(matrices, vectors[:, :, None])[:, :, 0])
