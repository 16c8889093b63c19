"""The one path from a Network to a Result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from .data.network import OMIT, Network
from .data.result import Result
from .diagnosis.convergence import converged, divergence_findings
from .diagnosis.danger_circle import without_danger_circles
from .diagnosis.effort import Effort
from .diagnosis.fit import fit_from
from .diagnosis.search import Diagnosis, diagnose
from .diagnosis.treatment import Treatment, treat, with_rivals
from .findings import NetAdjustError
from .options import Options
from .preparation.earth_model import on_geoid_at
from .preparation.prepare import prepare
from .progress import Progress, portion, silent
from .quality.blunders import Blunder, snoop
from .quality.robust import robust_weights
from .quality.robust_rejection import reject
from .quality.statistics import Statistics, statistics
from .quality.variance import unit_variance, variance_components
from .report.assemble import assemble
from .report.misfit_sections import Screened
from .solver.adjustment import adjust
from .solver.iteration import Diverged, Solution, iterate
from .solver.memory import WAY_OUT
from .solver.survey import Survey
from .solver.system import Singular


def solve(network: Network, options: Options | None = None, progress: Progress = silent) -> Result:
    """Adjust a network. Raises NetAdjustError where there is no result."""
    screened = adjusted(network, options or Options(), portion(progress, 0, 0.85))
    with explained_failure(network, progress):
        return assemble(screened, portion(progress, 0.85, 1))


def adjusted(network: Network, options: Options, progress: Progress) -> Screened:
    """All of `solve` but its tables, for the methods that work on from the solution."""
    with explained_failure(network, progress):
        survey = without_danger_circles(prepare(network, options, portion(progress, 0, 0.1)))
        treatment = _treated(network, survey, portion(progress, 0.1, 0.85), search=True)
        finishing = portion(progress, 0.85, 1)
        solution = _on_own_geoid(treatment.solution, finishing)
        stats = treatment.stats if solution is treatment.solution else None
        screened = screen(solution, finishing, treatment.blunders, stats, treatment.may_reject)
        screened = _on_sound_start(treatment.network, screened, portion(progress, 1, 1))
        if treatment.mended:
            solution, stats = with_rivals(screened.solution, screened.statistics, treatment.rivals)
            screened = replace(screened, solution=solution, statistics=stats)
        return replace(screened, treatment=treatment)


def design(network: Network, options: Options | None = None, progress: Progress = silent) -> Result:
    """Predict the precision and reliability of a planned network. Its observations need no values."""
    options = replace(options or Options(), snoop=False, robust=None, weighting="given")
    with explained_failure(network, progress):
        survey = prepare(network, options, portion(progress, 0, 0.1), planned=True)
        screened = screen(adjust(survey, portion(progress, 0.1, 0.6)), portion(progress, 0.6, 0.85))
        return assemble(screened, portion(progress, 0.85, 1), planned=True)


@contextmanager
def explained_failure(network: Network, progress: Progress) -> Iterator[None]:
    """Turns the solver's own failures into errors for the user."""
    try:
        yield
    except Diverged as failure:
        raise NetAdjustError(divergence_findings(failure)) from None
    except MemoryError:
        raise NetAdjustError(f"There is not enough memory for this network. {WAY_OUT}") from None


def settle(network: Network, survey: Survey, progress: Progress) -> tuple[Solution, list[Blunder]]:
    """The adjustment from the best start values to be had, and the blunders that had to go for it to converge."""
    treatment = _treated(network, survey, progress, search=False)
    return _on_own_geoid(treatment.solution, portion(progress, 1, 1)), treatment.blunders


def _treated(network: Network, survey: Survey, progress: Progress, search: bool) -> Treatment:
    """Raises Diverged where neither the network nor any explanation of it has a solution."""
    plain, failure = None, None
    try:
        plain = converged(network, survey, portion(progress, 0, 0.8), may_clear=search)
    except Diverged as error:
        failure = error
    first = fit_from(
        network, plain.survey if plain else survey, plain, Effort(len(survey.active), portion(progress, 0.9, 0.9))
    )
    if treatment := treat(diagnose(first) if search else Diagnosis(first, (), first), plain):
        return treatment
    raise failure or NetAdjustError("The network has no solution.")


def _on_own_geoid(solution: Solution, progress: Progress) -> Solution:
    moved = on_geoid_at(solution.survey, solution.state.geometry)
    return iterate(moved, solution.structure, progress) if moved else solution


def _on_sound_start(network: Network, screened: Screened, progress: Progress) -> Screened:
    """A free datum rests on start values, so those that a rejected blunder gave would carry it into every station."""
    solution, survey = screened.solution, screened.solution.survey
    rejected = survey.book.with_readings(survey.rejected)[: len(network.observations)]
    computed = np.isnan(survey.geometry.given) & solution.structure.model.free
    if not (solution.defect and rejected.any() and computed.any()):
        return screened
    use = np.where(rejected, OMIT, network.observations.use).astype(np.int8)
    fresh = prepare(network.with_observations(use=use), survey.options, progress)
    if (survey.located & ~fresh.located).any() or fresh.doubts.keys() - survey.doubts.keys():
        return screened
    try:
        survey = replace(survey, geometry=fresh.geometry, reference=fresh.reference)
        again = _on_own_geoid(iterate(survey, solution.structure, progress), progress)
    except (Diverged, Singular):
        return screened
    if again.vtpv > 1.01 * solution.vtpv + 1e-6:  # a false minimum
        return screened
    return replace(screened, solution=again, statistics=statistics(again, progress))


def screen(
    solution: Solution,
    progress: Progress,
    blunders: Sequence[Blunder] = (),
    stats: Statistics | None = None,
    may_reject: bool = True,
) -> Screened:
    """Reweight and reject as the options ask. Each changes the other's outcome, so they take turns."""
    options, given = solution.survey.options, solution.survey.network.observations.sigma
    stats, blunders, robust = stats or statistics(solution, progress), list(blunders), None
    findings = solution.survey.findings
    if options.robust and not may_reject:
        robust = np.where(solution.survey.weighted, 1.0, np.nan)
    for turn in range(6):
        if options.weighting == "components":
            solution, stats = variance_components(solution, stats, progress)
        elif options.weighting == "unit-variance":
            solution, stats = unit_variance(solution, progress)
        before = solution.survey.rejected
        if options.robust and may_reject and turn == 0:
            robust, failing = robust_weights(solution, stats, progress)
            solution, stats, found = reject(solution, stats, progress, failing)
            blunders += found
        if options.snoop and may_reject:
            solution, stats, found = snoop(solution, stats, progress)
            blunders += found
        if options.weighting == "given" or np.array_equal(before, solution.survey.rejected):
            break
        solution = replace(solution, survey=replace(solution.survey, findings=findings))
    return Screened(solution, stats, given, tuple(blunders), robust)
