"""Which rejected rows fit the adjustment that was made without them, and so may come back."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats
from ..options import Options
from ..solver.adjustment import is_worth_nudging
from ..solver.iteration import Solution
from .significance import misfit_limit, quadratic_forms
from .statistics import Statistics

_FORESEEN = 1500  # rejected rows, up to which their joint covariance costs less than an adjustment


def outside_w(solution: Solution, stats: Statistics) -> Floats:
    """The w of each rejected row, as it would be if that row alone came back; NaN for the others."""
    sigma = solution.survey.network.observations.sigma
    return np.where(solution.survey.rejected, solution.residual / np.sqrt(sigma**2 + stats.adjusted), np.nan)


def fitting_again(solution: Solution, stats: Statistics) -> Bools:
    """The rejected rows that would pass the test."""
    survey = solution.survey
    if not survey.rejected.any():
        return survey.rejected
    standing = survey.options, solution.dof, solution.vtpv
    fitting = _passes(outside_w(solution, stats) ** 2, 1, *standing)
    out = survey.rejected[stats.vectors].all(axis=1)
    if out.any():
        rows, observations = stats.vectors[out], survey.network.observations
        correlation = np.zeros((len(observations), 3, 3))
        for groups in observations.correlations:
            group, place = np.nonzero(np.isin(groups.rows, rows[:, 0]))
            span = place[:, None] + np.arange(3)
            correlation[groups.rows[group, place]] = groups.matrix[
                group[:, None, None], span[:, :, None], span[:, None, :]
            ]
        own = correlation[rows[:, 0]] * observations.sigma[rows][:, :, None] * observations.sigma[rows][:, None, :]
        misfit = quadratic_forms(own + stats.vector_adjusted[out], solution.residual[rows])
        fitting[rows] = _passes(misfit, 3, *standing)[:, None]
    return fitting


def fitting_in_turn(solution: Solution, stats: Statistics) -> Bools:
    """Those, and where it is cheap to foresee, the rows that would pass once they are back, and so on."""
    survey, fitting = solution.survey, fitting_again(solution, stats)
    rows, observations = np.flatnonzero(survey.rejected), survey.network.observations
    if not fitting.any() or len(rows) > _FORESEEN or not is_worth_nudging(solution) or len(stats.vectors):
        return fitting
    if any(survey.rejected[groups.rows].any() for groups in observations.correlations):
        return fitting
    covariance = solution.system.inner_between(solution.system.design.loads(rows))
    covariance += np.diag(observations.sigma[rows] ** 2)
    residual, back, dof, vtpv = solution.residual[rows], fitting[rows], solution.dof, solution.vtpv
    while back.any():
        fitting[rows[back]] = True
        solved = np.linalg.solve(covariance[back][:, back], np.column_stack([residual, covariance[:, ~back]])[back])
        dof, vtpv = dof + int(back.sum()), vtpv + float(residual[back] @ solved[:, 0])
        out = ~back
        taken = covariance[out][:, back] @ solved
        rows, residual, covariance = rows[out], residual[out] - taken[:, 0], covariance[out][:, out] - taken[:, 1:]
        back = _passes(residual**2 / np.diagonal(covariance), 1, survey.options, dof, vtpv)
    return fitting


def _passes(misfit: Floats, dimensions: int, options: Options, dof: int, vtpv: float) -> Bools:
    """`dof` and `vtpv` are those without the rows."""
    dof += dimensions
    variance = np.maximum((vtpv + misfit) / dof, 1e-6) if options.outlier_test == "tau" else 1.0
    return misfit < misfit_limit(options, dimensions, dof, dof) * variance
