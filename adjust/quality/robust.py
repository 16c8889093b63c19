"""Robust estimation by iterated reweighting, which finds many blunders at once where they mask one another."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress
from ..solver.adjustment import readjust
from ..solver.iteration import Solution
from .significance import critical_value
from .statistics import Statistics

_HUBER, _DANISH = 1.5, 2.5  # in standard deviations of a residual: where each begins to lower a weight
_LIGHTEST = 1e-6  # keeps the normal matrix regular
_STEPS = 40


def robust_weights(solution: Solution, stats: Statistics, progress: Progress) -> tuple[Floats, Ints]:
    """Each row's final weight factor, and the rows whose robust residuals fail the test, worst first.

    The Danish method can settle on a false minimum, so it starts from Huber's, which has just one.
    """
    survey = solution.survey
    sigma = survey.network.observations.sigma
    spread = np.where(
        stats.checked, sigma * np.sqrt(stats.sensitivity / np.where(stats.checked, stats.weight, 1)), np.inf
    )
    factor = np.ones(len(sigma))

    def standardised() -> Floats:
        size = np.abs(solution.residual) / spread
        if survey.options.outlier_test == "tau" and stats.checked.any():  # the sigmas' scale is not trusted
            size /= max(np.median(size[stats.checked]) / 0.6745, 1e-3)
        return size

    for weight_of in (_huber, _danish)[: 1 + (survey.options.robust == "danish")]:
        for _ in range(_STEPS):
            wanted = np.maximum(weight_of(standardised()), _LIGHTEST)
            if np.abs(np.log(wanted / factor)).max() < 0.02:
                break
            factor = wanted
            solution = readjust(solution, survey.with_sigmas(sigma / np.sqrt(factor)), progress)
    size = standardised()
    failing = np.flatnonzero(size > critical_value(survey.options, 1, solution.dof))
    return np.where(survey.weighted, factor, np.nan), failing[np.argsort(-size[failing])]


def _huber(size: Floats) -> Floats:
    return _HUBER / np.maximum(size, _HUBER)


def _danish(size: Floats) -> Floats:
    return np.exp(1 - np.clip(size / _DANISH, 1, 10) ** 2)
