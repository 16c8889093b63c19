"""The factorised normal equations with their held observations and datum: steps and cofactors come from here.

The datum's pins are a minimal constraint. Held observations (by Lagrange multipliers) and the S-transformation to
the wanted datum are then corrections of low rank to the pinned inverse, at the cost of one solve for each.
"""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..products import product
from ..progress import Progress, portion
from .cholesky import Factor
from .fronts import Fronts
from .last_front import LastFront
from .loads import Loads
from .memory import require_memory
from .model import Design, Extras
from .normals import Normals
from .weights import Weights

_SOLVED = 10_000_000  # numbers
_SPARSE = 100  # numbers in a dense solve that take as long as one entry of sparse loads
_RIGID = 1e30  # a diagonal entry this many times larger takes its unknown out of the factorisation


class Singular(Exception):
    """The normal matrix cannot be factorised, or its factor cannot be trusted."""


@dataclass(frozen=True)
class Datum:
    pins: Ints  # unknowns, as many as the defect
    defining: Bools  # (unknowns + 1): the unknowns whose squared shifts are made least


def pinned(matrix: Floats, fronts: Fronts, pins: Ints) -> Floats:
    """Make these unknowns rigid, in place. Gives their new diagonal entries."""
    slots = fronts.pattern.diagonal[pins]
    matrix[slots] = _RIGID * (matrix[slots] + 1)
    return matrix[slots]


class System:
    def __init__(
        self,
        normals: Normals,
        fronts: Fronts,
        design: Design,
        weights: Weights,
        held: Ints,
        datum: Datum,
        progress: Progress,
        extras: Extras,
    ) -> None:
        self.design, self._weights, self._held = design, weights, held
        require_memory(fronts.doubles + 4 * design.extra.size + 3 * design.unknowns * (len(held) + 2 * len(datum.pins)))
        matrix = normals.matrix(design, weights, portion(progress, 0, 0.15))
        probe = np.sqrt(np.append(matrix[fronts.pattern.diagonal], 0)) * scatter(design.unknowns + 1)
        stiffness = pinned(matrix, fronts, datum.pins)

        def again() -> Floats:
            pinned(entries := normals.matrix(design, weights), fronts, datum.pins)
            return entries

        try:
            self._factor = Factor(fronts, matrix, portion(progress, 0.15, 1), again)
        except np.linalg.LinAlgError:
            raise Singular from None

        pulls = np.zeros((design.unknowns + 1, len(datum.pins)))
        pulls[datum.pins, np.arange(len(datum.pins))] = stiffness
        loads = [design.transposed_times(weights.times(column)) for column in design.extra]
        solved = self._factor.solve(np.column_stack([probe, pulls, design.loads(held).dense(), *loads]))
        self._verify(probe, solved[:, 0])
        # The columns of `motions` span what the network is free to do.
        self.motions, self._yielding, response = np.split(
            solved[:, 1:], np.cumsum([len(datum.pins), len(held)]), axis=1
        )

        # Held observations that repeat one another count once.
        coupling = self._held_rows(self._yielding)
        _, entries, places = weights.columns(held)  # a held row is alone in its column, also within a group
        scale = np.sqrt(np.bincount(places, entries, len(held)))
        spread, turn = np.linalg.eigh(coupling * np.outer(scale, scale)) if len(held) else (scale, coupling)
        real = spread > 1e-9
        self.held_rank = int(real.sum())
        self._held_root = turn[:, real] * scale[:, None] / np.sqrt(spread[real])
        self._yielding = self._yielding @ self._held_root

        defining = self.motions * datum.defining[:, None]
        self._fit = defining @ np.linalg.inv(defining.T @ defining)  # from shifts to the motion that explains them

        self.last = LastFront(design, weights, self._meeting_held(response, design.extra[:, held].T), extras)
        self.spread = self.in_datum(self.last.reach)  # the root of what the extra unknowns add to the cofactors

    @property
    def columns_at_once(self) -> int:
        """How many right-hand sides fit in the memory that a solve may take."""
        return max(_SOLVED // (self.design.unknowns + 1), 1)

    def step(self, design: Design, misclosure: Floats, shift: Floats, extra: Floats) -> tuple[Floats, Floats]:
        """The Gauss-Newton step of the stations and of the `extra` unknowns, from `shift` off the datum's positions.

        `design` may be newer than the factor: the steps then still end at the true minimum.
        """
        step = self._factor.solve(design.transposed_times(self._weights.times(misclosure))[:, None])
        step = self._meeting_held(step, misclosure[self._held, None])[:, 0]
        if len(extra):
            extra, more = self.last.step(misclosure - design.times(step), extra)
            step += more
        return step - self.motions @ (self._fit.T @ (step + shift)), extra

    def times(self, right: Floats) -> Floats:
        """The cofactor matrix of the unknowns times these columns, (unknowns + 1, k)."""
        inner = self.inner_times(right)
        return inner + self.spread @ (self.spread.T @ right) if self.spread.size else inner

    def inner_times(self, right: Floats) -> Floats:
        """The same without `spread`: as if the extra unknowns were known."""
        return self.in_datum(self._constrained(_less(right, self._fit, self.motions)))

    def inner_between(self, loads: Loads) -> Floats:
        """loads' @ inner_times(loads)"""
        if loads.shape[0] * loads.shape[1] < _SPARSE * (len(loads.value) + 200):
            dense = loads.dense()
            return product(dense.T, self.inner_times(dense))
        held = loads.work(self._yielding)
        total = self._factor.between(loads) - held @ held.T
        if self.motions.size:
            mixed = loads.work(self.motions) @ loads.work(self._carried).T
            total -= mixed + mixed.T
        return total

    def cofactors(self, progress: Progress) -> Floats:
        """The cofactor matrix's entries in the pattern's slots, and a zero for no unknown."""
        return self.with_products(self.inner_cofactors(progress), self.spread, self.spread, progress)

    def release(self) -> None:
        """Gives up memory that only further solves would need."""
        self._factor.release()

    def reweighted(self, weights: Weights) -> System:
        """Whose steps lead to the minimum for these weights, with the same factor. Not for extra unknowns."""
        other = copy(self)
        other._weights = weights
        return other

    def widened(self, shifts: Floats) -> System:
        """With a further doubt: each column is a displacement of the unknowns at one sigma."""
        wider = copy(self)
        wider.spread = np.column_stack([self.spread, shifts])
        return wider

    def with_products(self, values: Floats, left: Floats, right: Floats, progress: Progress) -> Floats:
        """Adds left @ right.T to entries in the pattern's slots, in place."""
        if not left.size:
            return values
        pattern, step = self._factor.fronts.pattern, max((1 << 18) // left.shape[1], 1)
        rows, columns = pattern.rows, pattern.columns
        for start in range(0, pattern.entries, step):
            progress(1, "Computing covariances")
            part = slice(start, min(start + step, pattern.entries))
            values[part] += np.einsum("ek,ek->e", left.take(rows[part], axis=0), right.take(columns[part], axis=0))
        return values

    def inner_cofactors(self, progress: Progress) -> Floats:
        values = self._factor.selected_inverse(progress)
        motions = self.motions
        if motions.size or self._yielding.size:
            carried = self._carried
            left = np.column_stack([self._yielding, motions, carried])
            right = np.column_stack([self._yielding, carried, motions])
            self.with_products(values, -left, right, progress)
        return values

    def in_datum(self, columns: Floats) -> Floats:
        return _less(columns, self.motions, self._fit)

    @cached_property
    def _carried(self) -> Floats:
        """The datum takes motions @ carried', and its transpose, from the pinned cofactors."""
        carried = self._constrained(self._fit)
        return carried - self.motions @ (self._fit.T @ carried) / 2

    def _meeting_held(self, steps: Floats, wanted: Floats) -> Floats:
        return steps + self._yielding @ (self._held_root.T @ (wanted - self._held_rows(steps)))

    def _constrained(self, right: Floats) -> Floats:
        solved = self._factor.solve(right)
        return solved - self._yielding @ (self._yielding.T @ right) if self._yielding.size else solved

    def _held_rows(self, columns: Floats) -> Floats:
        rows = np.zeros((len(self._held), columns.shape[1]))
        for values, unknowns in zip(self.design.values[:, self._held], self.design.columns[:, self._held]):
            rows += values[:, None] * columns[unknowns]
        return rows

    def _verify(self, probe: Floats, response: Floats) -> None:
        """Rounding can leave a singular matrix a tiny positive pivot, which no threshold tells from a weak network.

        But the response to a random load is mostly the softest mode, and its energy reckoned from the observations
        equals that reckoned from the factor only if the factor is true to that mode.
        """
        energy, work = self._weights.square(self.design.times(response)), float(probe @ response)
        if not abs(energy - work) <= 0.01 * work + 1e-20:
            raise Singular


def _less(columns: Floats, left: Floats, right: Floats) -> Floats:
    """(I - left @ right.T) @ columns"""
    return columns - left @ (right.T @ columns) if left.size else columns


def scatter(count: int) -> Floats:
    """Repeatable numbers between -1 and 1 with no pattern that a network could share."""
    return np.sin(np.arange(1, count + 1) ** 1.5 * 12.9898)
