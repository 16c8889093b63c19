"""What leaving out one observation after another does to the tests of the rest: columns of M = P Qvv P."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..solver.iteration import Solution
from .statistics import Statistics

_FAINT = 1e-4  # a correlation between two tests that is not worth keeping
_SLIGHT = 100  # times that: the product of two such correlations is faint
_LONG = 2000  # entries of an effect, from which on its slight ones are worth passing over
_ADJUSTMENT = 12  # entries subtracted in the time that an adjustment takes for each number in its factor
_CALL = 500  # and in the time that it takes to begin
_AHEAD = 48  # rows at most that are solved for before their turn

Sparse = tuple[Ints, Floats]


class _Taken(NamedTuple):
    whole: Sparse
    strong: Sparse  # all that counts for a row on which it bears slightly


class Effects:
    """Each column is less the effect of the rows already taken out. They are kept sparse."""

    def __init__(self, solution: Solution, stats: Statistics) -> None:
        self._system, self._weights = solution.system, solution.weights
        self._faint = np.where(stats.checked, _FAINT * np.sqrt(stats.sensitivity), np.inf)
        self._responses: dict[int, Floats] = {}
        self._earlier: dict[int, list[tuple[Sparse, float]]] = {}  # for each of those rows: effects, and their shares
        self._taken: list[_Taken] = []
        self._allowance = max(_ADJUSTMENT * solution.structure.fronts.doubles, 10_000_000)

    @property
    def is_burdened(self) -> bool:
        """Whether allowing for the rows taken out has by now cost as much as a new adjustment would."""
        return self._allowance < 0

    @property
    def room(self) -> int:
        """How many rows are worth fetching ahead: a solve costs little more for many than for one."""
        return min(2 * len(self._taken), _AHEAD, self._system.columns_at_once)

    def has(self, rows: Ints) -> bool:
        return all(row in self._responses for row in rows.tolist())

    def fetch(self, rows: list[int]) -> None:
        """Solves for the stations' response to a unit error in each."""
        if len(self._responses) > 4 * self.room:
            self._responses.clear()
            self._earlier.clear()
        rows = [row for row in dict.fromkeys(rows) if row not in self._responses]
        loads = self._system.design.loads(*self._weights.columns(np.array(rows)), len(rows)).dense()
        self._responses.update(zip(rows, np.ascontiguousarray(self._system.inner_times(loads).T)))
        self._earlier.update({row: [] for row in rows})
        self._note(self._taken, np.array(rows))

    def effect(self, row: int) -> Sparse:
        """The rows that a fetched `row` bears on, and its column there over the root of its diagonal."""
        left = -self._system.design.times(self._responses.pop(row))
        left[row] += 1
        column, pulls = self._weights.times(left), self._system.last.pulls
        if len(pulls):
            column -= pulls[:, row] @ pulls
        for (rows, effect), share in self._earlier.pop(row):
            column[rows] -= effect * share
            self._allowance -= len(rows) + _CALL
        column /= np.sqrt(column[row])
        rows = np.flatnonzero(np.abs(column) > self._faint)
        effect = column.take(rows)
        strong = np.flatnonzero(np.abs(effect) > _SLIGHT * self._faint.take(rows)) if len(rows) > _LONG else slice(None)
        self._taken.append(_Taken((rows, effect), (rows[strong], effect[strong])))
        self._note(self._taken[-1:], np.fromiter(self._earlier, int))
        return rows, effect

    def _note(self, taken: list[_Taken], fetched: Ints) -> None:
        slight = _SLIGHT * self._faint[fetched]
        for one in taken:
            rows, effect = one.whole
            places = rows.searchsorted(fetched)
            hit = np.flatnonzero(rows.take(places, mode="clip") == fetched)
            for row, share, limit in zip(fetched[hit].tolist(), effect[places[hit]].tolist(), slight[hit].tolist()):
                self._earlier[row].append((one.whole if abs(share) > limit else one.strong, share))
