"""What leaving out one observation after another does to the tests of the rest: columns of M = P Qvv P."""

from __future__ import annotations

from typing import Union

import numpy as np

from ..arrays import Floats, Ints
from ..solver.iteration import Solution
from .statistics import Statistics

_FAINT = 1e-4  # a correlation between two tests that is not worth keeping
_LONG = 5000  # rows, from which on effects are kept in single precision, whose error is far below faint
_DENSE = 12  # entries of a whole column that are subtracted in the time of one chosen entry
_ADJUSTMENT = 12  # entries subtracted in the time that an adjustment takes for each number in its factor
_CALL = 500  # and in the time that it takes to begin
_AHEAD = 48  # rows at most that are solved for before their turn

Effect = tuple[Union[Ints, slice], Floats]  # the rows that it bears on, and its entries there


class Effects:
    """Each column is less the effect of the rows already taken out. Those that reach few rows are kept sparse."""

    def __init__(self, solution: Solution, stats: Statistics) -> None:
        self._system, self._weights = solution.system, solution.weights
        self._faint = np.where(stats.checked, _FAINT * np.sqrt(stats.sensitivity), np.inf)
        self._precision = np.float32 if len(self._faint) > _LONG else np.float64
        self._responses: dict[int, Floats] = {}
        self._earlier: dict[int, list[tuple[Effect, float]]] = {}  # for each of those rows: effects, and their shares
        self._taken: list[Effect] = []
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

    def effect(self, row: int) -> Effect:
        """The column of a fetched `row` over the root of its diagonal."""
        left = -self._system.design.times(self._responses.pop(row))
        left[row] += 1
        column, pulls = self._weights.times(left), self._system.last.pulls
        if len(pulls):
            column -= pulls[:, row] @ pulls
        earlier: Floats = np.zeros(len(column), self._precision)
        for (rows, effect), share in self._earlier.pop(row):
            earlier[rows] += effect * share
            self._allowance -= len(effect) // (_DENSE if isinstance(rows, slice) else 1) + _CALL
        column -= earlier
        column /= np.sqrt(column[row])
        reached = np.flatnonzero(np.abs(column) > self._faint)
        rows = slice(None) if _DENSE * len(reached) > len(column) else reached
        self._taken.append((rows, column[rows].astype(self._precision)))
        self._note(self._taken[-1:], np.fromiter(self._earlier, int))
        return rows, column[rows]

    def _note(self, taken: list[Effect], fetched: Ints) -> None:
        faint = self._faint[fetched]
        for one in taken:
            rows, effect = one
            places = fetched if isinstance(rows, slice) else rows.searchsorted(fetched).clip(max=len(rows) - 1)
            shares = effect[places] if isinstance(rows, slice) else effect[places] * (rows[places] == fetched)
            hit = np.flatnonzero(np.abs(shares) > faint)
            for row, share in zip(fetched[hit].tolist(), shares[hit].tolist()):
                self._earlier[row].append((one, share))
