"""From the rows that fail under robust estimation to those that stay out of the adjustment."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ..arrays import Bools, Floats, Ints, connected_pieces
from ..findings import NetAdjustError
from ..progress import Progress
from ..solver.iteration import Diverged, Solution
from .acquittal import fitting_in_turn
from .blunders import Blunder, adjusted_without, find_blunders, snoop, while_linear
from .significance import Misfits, beyond_chance, misfit_limit
from .statistics import Statistics

_MANY = 100  # rows to reject
_COMPARED = 3000  # rows at most that two choices may reject between them, as their matrix is dense
_CLEARLY = 1.0  # of the misfit, so that of two twins the one that was chosen stays
_RELATED = 0.02  # the correlation of two tests from which on they belong to one place

Outcome = tuple[Solution, Statistics]


def reject(
    solution: Solution, stats: Statistics, progress: Progress, rows: Ints
) -> tuple[Solution, Statistics, list[Blunder]]:
    """Reject these rows, worst first, as far as the others stand without them, and let back in what then fits."""
    found: list[Blunder] = []
    if not (len(rows) > _MANY and (outcome := _all_at_once(solution, stats, progress, rows))):
        found = list(find_blunders(solution, stats, progress, rows))
        rejected = solution.survey.rejected | _marked(solution, found)
        outcome = adjusted_without(solution, rejected, progress) if found else (solution, stats)
        outcome = _with_the_innocent(*outcome, progress)
    # Rows that only check one another, as along a traverse, each fit while the others are out, and so does the blunder.
    glaring = np.zeros(len(solution.residual), bool)
    glaring[rows] = np.abs(np.nan_to_num(outcome[1].w[rows])) > beyond_chance(solution)
    after, after_stats, again = snoop(*outcome, progress, glaring)
    outcome, found = (after, after_stats), found + again
    if np.array_equal(after.survey.rejected, solution.survey.rejected):
        return *outcome, found
    snooped = list(while_linear(find_blunders(solution, stats, progress), solution))
    outcome = _with_second_opinion((solution, stats), outcome, _marked(solution, snooped), progress)
    untold = outcome[0].survey.rejected & ~_marked(solution, snooped + found)
    return *outcome, [*find_blunders(solution, stats, progress, rows[untold[rows]]), *snooped, *found]


def _marked(solution: Solution, blunders: list[Blunder]) -> Bools:
    marked = np.zeros_like(solution.survey.rejected)
    for blunder in blunders:
        marked[blunder.rows] = True
    return marked


def _all_at_once(solution: Solution, stats: Statistics, progress: Progress, rows: Ints) -> Outcome | None:
    """Most of many rows come back, so tracing each is wasted. None if the network needs some of them."""
    survey, in_block = solution.survey, Misfits.of(solution, stats).excess(solution.survey.options)[1]
    rejected, whole = survey.rejected.copy(), rows[in_block[rows]]
    rejected[rows] = True
    rejected[(whole - survey.network.observations.component[whole])[:, None] + np.arange(3)] = True
    try:
        without = adjusted_without(solution, rejected, progress)
    except (NetAdjustError, Diverged):
        return None
    return _with_the_innocent(*without, progress) if without[0].unknowns == solution.unknowns else None


def _with_the_innocent(solution: Solution, stats: Statistics, progress: Progress) -> Outcome:
    while (innocent := fitting_in_turn(solution, stats)).any():
        solution, stats = adjusted_without(solution, solution.survey.rejected & ~innocent, progress)
    return solution, stats


def _with_second_opinion(before: Outcome, robust: Outcome, snooped: Bools, progress: Progress) -> Outcome:
    """Of two rows that contradict each other, reweighting may settle on the wrong one, and then reject its witnesses.

    So snooping's choice is taken in each place where it clearly leaves less misfit, counting each rejection as a limit.
    """
    (solution, stats), after = before, robust[0]
    options, chosen = after.survey.options, after.survey.rejected & ~solution.survey.rejected
    rows = np.flatnonzero(chosen | snooped)
    if not ((chosen & ~snooped).any() and (snooped & ~chosen).any()) or len(rows) > _COMPARED:
        return robust
    single, vector = (misfit_limit(options, size, after.dof, after.vtpv) / size for size in (1, 3))
    price = np.where(solution.survey.network.observations.of_kind("gnss"), vector, single)
    margin = _CLEARLY * single / misfit_limit(options, 1, after.dof, after.dof)
    matrix, rejected = _sensitivity(solution, rows), after.survey.rejected.copy()
    rejected[rows] = _better_choice(matrix, stats.pull[rows], price[rows], chosen[rows], snooped[rows], margin)
    if not np.array_equal(rejected, after.survey.rejected):
        with suppress(NetAdjustError, Diverged):
            other = _with_the_innocent(*adjusted_without(after, rejected, progress), progress)
            if other[0].vtpv + price @ other[0].survey.rejected < after.vtpv + price @ after.survey.rejected:
                return other
    return robust


def _sensitivity(solution: Solution, rows: Ints) -> Floats:
    """M = P Qvv P between these sorted rows."""
    system, (reached, weights, places) = solution.system, solution.weights.columns(rows)
    matrix = -system.inner_between(system.design.loads(reached, weights, places, len(rows)))
    among = np.isin(reached, rows)
    np.add.at(matrix, (rows.searchsorted(reached[among]), places[among]), weights[among])
    return matrix - system.last.pulls[:, rows].T @ system.last.pulls[:, rows]


def _better_choice(matrix: Floats, pull: Floats, price: Floats, ours: Bools, theirs: Bools, margin: float) -> Bools:
    scale = np.sqrt(np.maximum(np.diagonal(matrix), 1e-300))
    matrix, pull = matrix / np.outer(scale, scale), pull / scale
    related = np.abs(matrix) > _RELATED
    differing = np.flatnonzero(ours != theirs)
    place = connected_pieces(len(differing), *np.nonzero(np.triu(related[differing][:, differing], 1)))

    def cost(rows: Ints) -> float:
        """What rejecting these rows costs, less the misfit that goes with them."""
        return float(price[rows].sum() - pull[rows] @ np.linalg.solve(matrix[rows][:, rows], pull[rows]))

    for name in np.intersect1d(place[ours[differing]], place[theirs[differing]]):
        own = differing[place == name]
        near, other = related[own].any(axis=0), ours.copy()
        other[own] = theirs[own]
        with suppress(np.linalg.LinAlgError):
            if cost(np.flatnonzero(other & near)) < cost(np.flatnonzero(ours & near)) - margin:
                ours = other
    return ours
