"""Gets a network to converge from poor start values, and says what keeps it from converging."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ..arrays import Bools
from ..data.network import Network
from ..data.phrases import amount
from ..equations import computed_values
from ..findings import ERROR, INFO, WARNING, Finding, NetAdjustError, listing, metres, named_stations
from ..preparation.prepare import prepare
from ..progress import Progress
from ..quality.control_shifts import control_of
from ..solver.adjustment import adjust
from ..solver.iteration import Diverged, Solution
from ..solver.survey import Survey
from ..start.strays import ends_far_off, stray_control, without_strays
from .outcasts import gross_at

_GROSS = 30.0  # a sigma0 that may be a false minimum,
_FEW = 0.001  # unless no more than this share of the rows missed the start values


def converged(network: Network, survey: Survey, progress: Progress, may_clear: bool) -> Solution:
    """From the best start values to be had; with `may_clear`, without given ones that are far off. Raises Diverged."""
    try:
        solution = adjust(survey, progress)
    except Diverged:
        if fresh := (may_clear and _without_strays(network, survey, progress)) or _from_fresh_start(
            network, survey, progress
        ):
            return fresh
        raise
    if (
        may_clear
        and solution.defect
        and ends_far_off(solution)
        and (sound := _without_strays(network, survey, progress))
    ):
        return sound
    astray = (solution.sigma0 or 0) > _GROSS and gross_at(survey, survey.geometry).sum() > _FEW * len(survey.active)
    if astray and (fresh := _from_fresh_start(network, survey, progress)):
        solution = fresh if fresh.dof >= solution.dof and fresh.vtpv < 0.9 * solution.vtpv else solution
    return solution


def divergence_findings(failure: Diverged) -> list[Finding]:
    survey, moves = failure.survey, failure.moves
    restless = np.argsort(-moves)[:5]
    restless = restless[moves[restless] >= 0.1 * moves.max()]
    moving = listing([f"{survey.network.stations.id[station]} ({metres(moves[station])})" for station in restless])
    message = (
        f"The adjustment does not converge. These stations kept moving in its last step: {moving}. Check their "
        f"coordinates and the observations below{', or reject blunders by snooping' * (not survey.options.snoop)}."
    )
    findings = [*stray_control(survey), survey.network.station_finding(ERROR, message, restless)]
    if guessed := sorted(station for station in survey.doubts if failure.structure.model.free[0, station]):
        words = f"The start values of {named_stations(survey.network.stations.id[guessed])} were a guess."
        findings.append(survey.network.station_finding(ERROR, f"{words} Give rough coordinates.", guessed))
    findings += [one for one in survey.findings if one.level == WARNING][:10]
    misclosure = failure.structure.model.start(survey.geometry)[1]
    size = np.where(survey.weighted, np.abs(misclosure) / survey.network.observations.sigma, 0)
    for row in np.argsort(-size)[: min(5, np.count_nonzero(size))]:
        miss = amount(survey.network, row, abs(misclosure[row]))
        words = f"The {survey.network.describe(row)} misses the start values by {miss}."
        findings.append(survey.network.finding(ERROR, words, row))
    return findings


def _without_strays(network: Network, survey: Survey, progress: Progress) -> Solution | None:
    """A free datum would follow a given position that is far off, and fresh start values do not change the datum."""
    if survey.fixed[0].sum() < 2 and (sound := without_strays(network, survey)):
        with suppress(Diverged, NetAdjustError):
            return adjust(prepare(sound, survey.options, progress), progress)
    return None


def _from_fresh_start(network: Network, survey: Survey, progress: Progress) -> Solution | None:
    """Poor start values can lead astray or to a false minimum: try with those that the observations give."""
    trusted = _trusted(survey)
    if not (np.isfinite(survey.geometry.given) & ~trusted).any():
        return None
    message = (
        "The given coordinates were too far off to start from, so start values were computed from the observations."
    )
    try:
        return adjust(
            prepare(network, survey.options, progress, trusted=trusted).noting(Finding(INFO, message)), progress
        )
    except (Diverged, NetAdjustError):
        return None


def _trusted(survey: Survey) -> Bools:
    """The control; where that gives no orientation, also the ends of the distance that suits its coordinates best."""
    observations, trusted = survey.network.observations, control_of(survey)
    trusted |= survey.fixed
    trusted[:2] = trusted[:2].any(axis=0)
    trusted[2] |= ~(survey.active & observations.having("height")).any() | ~trusted[2].any()
    if trusted[0].sum() < 2:
        rows = survey.active & observations.having("length")
        miss = np.abs(computed_values(observations, survey.geometry, rows) / np.where(rows, observations.value, 1) - 1)
        row = np.nanargmin(miss) if rows.any() else (survey.active & (observations.to >= 0)).argmax()
        trusted[:2, [observations.at[row], observations.to[row]]] = True
    return trusted
