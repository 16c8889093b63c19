"""Data snooping: finds blunders one by one, each with the effect of those before it taken out.

Leaving an observation out changes the others' tests by one column of M, which costs a solve and not an adjustment.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, ranges
from ..progress import Progress
from ..solver.adjustment import is_worth_nudging, nudged, readjust
from ..solver.iteration import Solution
from .acquittal import fitting_again
from .row_effects import Effects
from .significance import Misfits
from .statistics import Statistics, statistics

_ROUNDS = 60
_LINEAR = 0.5  # metres: a longer step needs the iteration's damping
_WORN = 1e-3  # of a row's sensitivity: less than this is within the error of the effects, which are kept sparse
_ALIKE = 4.0  # misfits closer than this make one explanation less than about seven times as likely as the other


@dataclass(frozen=True)
class Blunder:
    rows: Ints  # one, or a vector's three
    w: float  # the root of its misfit
    size: Floats  # the estimated error of each row: observed less true
    twins: Ints  # rows that would explain the misfit as well


def find_blunders(
    solution: Solution,
    stats: Statistics,
    progress: Progress,
    first: Ints | None = None,
    effects: Effects | None = None,
    among: Bools | None = None,
) -> Iterator[Blunder]:
    """The worst, then the worst of the rest, while any fails the test. With `first`, just those rows in that order."""
    options, observations = solution.survey.options, solution.survey.network.observations
    misfits, effects = Misfits.of(solution, stats), effects or Effects(solution, stats)
    misfits.floor = np.maximum(misfits.floor, _WORN * stats.sensitivity)
    excess, in_block = misfits.excess(options)
    queue = None if first is None else first.tolist()

    def misfit_of(spans: Ints) -> Floats:
        limit = np.where(in_block[spans], misfits.limit(options, 3), misfits.limit(options, 1))
        return (excess[spans] + limit).max(axis=1)

    while True:
        progress(1, "Looking for blunders")
        while queue and excess[queue[0]] == -np.inf:
            queue.pop(0)
        open_ = excess if among is None else np.where(among, excess, -np.inf)
        if queue == [] or (queue is None and not open_.max(initial=0) > 0):
            return
        row = queue.pop(0) if queue else int(open_.argmax())
        if in_block[row]:
            rows = row - int(observations.component[row]) + np.arange(3)
            size = -np.linalg.solve(misfits.block(rows[0]), misfits.pull[rows])
        else:
            rows, size = np.array([row]), -misfits.pull[[row]] / misfits.sensitivity[row]
        misfit = float(-size @ misfits.pull[rows])
        rivals = np.flatnonzero(excess > max(excess[row] - _ALIKE - 1e-4 * misfit, 0))
        rivals = rivals[(rivals[:, None] != rows).all(axis=1)]
        rivals = rivals[~in_block[rivals] | (observations.component[rivals] == 0)]
        spans = rivals[:, None] + np.arange(3) * in_block[rivals, None]
        before = misfit_of(spans)
        if not effects.has(rows):
            effects.fetch([*rows.tolist(), *_likely_next(solution, rows, open_, queue, effects.room)])
        for own in rows:
            w = misfits.pull[own] / np.sqrt(misfits.sensitivity[own])
            misfits.take_out(*effects.effect(own), w)
        misfits.sensitivity[rows] = 0
        excess, in_block = misfits.excess(options)
        # A twin's own misfit goes with this one's; another blunder of like size keeps it.
        cleared = (misfit_of(spans) < before / 2) & (excess[spans].max(axis=1) < 0)
        yield Blunder(rows, misfit**0.5, size, rivals[cleared])


def snoop(
    solution: Solution, stats: Statistics, progress: Progress, among: Bools | None = None
) -> tuple[Solution, Statistics, list[Blunder]]:
    """Reject blunders, or those `among` some rows, and let back in what fits once they are gone."""
    found: list[Blunder] = []
    returns = np.zeros(len(solution.residual), int)
    for _ in range(_ROUNDS):
        rejected = solution.survey.rejected.copy()
        innocent = fitting_again(solution, stats) & (returns < 2)
        if innocent.any():
            returns += innocent
            rejected &= ~innocent
        else:
            found += _until_none_fails(solution, stats, progress, rejected, among)
        if np.array_equal(rejected, solution.survey.rejected):
            break
        solution, stats = adjusted_without(solution, rejected, progress)
    return solution, stats, found


def _until_none_fails(
    solution: Solution, stats: Statistics, progress: Progress, rejected: Bools, among: Bools | None
) -> Iterator[Blunder]:
    """Marks each in `rejected`. Each costs more than the last, so a long run goes on from a new adjustment."""
    while True:
        effects = Effects(solution, stats)
        for blunder in while_linear(find_blunders(solution, stats, progress, effects=effects, among=among), solution):
            rejected[blunder.rows] = True
            yield blunder
            if effects.is_burdened:
                break
        else:
            return
        solution, stats = adjusted_without(solution, rejected.copy(), progress)


def adjusted_without(solution: Solution, rejected: Bools, progress: Progress) -> tuple[Solution, Statistics]:
    survey = replace(solution.survey, rejected=rejected)
    if is_worth_nudging(solution):  # from so near the end, one factorisation mostly serves
        near = nudged(solution, survey, 5)
        if np.abs(near.state.geometry.offset_from(solution.state.geometry.coordinates)).max() < _LINEAR:
            solution = near
    solution = readjust(solution, survey, progress)
    return solution, statistics(solution, progress)


def while_linear(blunders: Iterator[Blunder], solution: Solution) -> Iterator[Blunder]:
    """A gross blunder bends the figure, so lesser misfits that it leaves may be mere errors of linearisation."""
    observations, noise = solution.survey.network.observations, 0.0
    angular, length = observations.having("angular"), observations.having("length")
    for blunder in blunders:
        if blunder.w < noise:
            return
        yield blunder
        row = blunder.rows[0]
        bend = abs(blunder.size[0]) * (1.0 if angular[row] else 1 / observations.value[row] if length[row] else 0.0)
        noise = max(noise, blunder.w * min(2 * bend, 1.0))


def _likely_next(solution: Solution, rows: Ints, excess: Floats, queue: list[int] | None, most: int) -> list[int]:
    """The next in the queue, or else the worst suspects that share no station, each with the rest of its vector."""
    observations, ends = solution.survey.network.observations, solution.structure.model.ends[:2]
    chosen = (queue or [])[:most]
    if queue is None:
        suspects, seen = np.flatnonzero(excess > 0), set(ends[:, rows[0]].tolist())
        worst = suspects[np.argsort(-excess[suspects])[: 20 * most]]
        for other, stations in zip(worst.tolist(), ends[:, worst].T.tolist()):
            chosen += [other] * seen.isdisjoint(stations)
            seen.update(stations)
    rows = np.array(chosen, int)
    whole = observations.of_kind("gnss")[rows]
    return ranges(rows - observations.component[rows] * whole, 1 + 2 * whole)[:most].tolist()
