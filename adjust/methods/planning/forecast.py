"""The precision and redundancy of a choice of tasks, kept up to date by updates of low rank.

Taking the rows A, each of unit weight, changes the cofactors Q by -Q A' inv(I + A Q A') A Q, and leaving them by the
same with both signs turned. Every unknown also has a very weak prior, so that a set may lose its last direction, and
a trial may leave a station loose for a while, without the matrix becoming singular.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...findings import NetAdjustError
from ...products import product
from ...solver.iteration import Solution
from .field_tasks import Tasks
from .plan_limits import HEIGHT, LINE, Demands

TAKE, LEAVE = 1, -1
MOST_UNKNOWNS = 6000
_MARGIN = 2e-5  # of a limit's variance, for the priors and for rounding
_VAGUE_SET, _VAGUE_STATION = 1e7, 1e8  # a prior's variance over the usual one
_LOOSE = 1e4  # a variance so many times the worst of all candidates leaves a station as good as undetermined
_WATCHED = 200  # lines and rows nearest their limits, by which trials are screened


State = tuple[Bools, Floats, Floats, Floats, bool]


class Loads(NamedTuple):
    """Over all limits, of which each bears a load of one when it is just met."""

    excess: Floats  # zero where all are met
    strain: Floats  # rises steeply as they are neared
    worst: Floats  # the largest load on precision


class Forecast:
    def __init__(self, solution: Solution, tasks: Tasks, demands: Demands, redundancy: float) -> None:
        """`solution` is the design of all candidates, and `demands` are those of coordinates that it determines."""
        self.tasks, self.demands = tasks, demands
        model, design = solution.structure.model, solution.system.design
        self._none = model.unknowns
        self.size = model.unknowns + 1 + len(design.extra)
        if self.size > MOST_UNKNOWNS:
            raise NetAdjustError(
                f"The candidates have {self.size:,} unknowns, and a plan can have {MOST_UNKNOWNS:,}. Plan the network "
                "in parts, or allow fewer rounds."
            )
        self._columns, self._plain, self._dual, self._white = _weighted_rows(solution, tasks)
        self._correlated = not np.array_equal(self._plain, self._dual)
        coordinate = np.column_stack([model.coordinate, np.full(3, self._none)])
        axes = np.where(demands.measure == HEIGHT, 2, [[0], [1]])
        self._near, self._far = coordinate[axes, demands.station], coordinate[axes, demands.other]
        self._near[1, demands.measure == HEIGHT] = self._none
        self._always = solution.survey.active & (
            np.append(tasks.of_row, np.full(len(model.active) - len(tasks.of_row), -1)) < 0
        )
        self._motions = np.zeros((self.size, solution.defect))
        self._motions[: self._none + 1] = solution.system.motions
        self._defining = (
            self._motions * np.append(solution.structure.datum.defining, np.zeros(len(design.extra)))[:, None]
        )

        wanted = (demands.limit / demands.factor) ** 2 * (1 - _MARGIN)
        self.chosen = np.ones(len(tasks), bool)
        self._prior = _priors(solution, 1.0)
        self.least = np.zeros(len(self._columns))
        self.refresh()
        usual = max(self.variances.max(initial=1e-8), np.fmax.reduce(wanted, axis=None, initial=0))
        self.allowed = np.where(np.isnan(wanted), _LOOSE * usual, wanted)
        self.least[: len(tasks.of_row)] = np.where(tasks.of_row >= 0, redundancy * (1 + _MARGIN), 0.0)
        self.least[:-1][~solution.survey.weighted] = 0
        self._prior = _priors(solution, usual)
        self.refresh()

    @property
    def variances(self) -> Floats:
        """For each demand."""
        return _longer(self._blocks)

    @property
    def redundancy(self) -> Floats:
        """By row; it is kept up to date only for the `checked_rows`."""
        return 1 - self._absorbed

    @property
    def variances_met(self) -> bool:
        return bool((self.variances <= self.allowed).all())

    def loads(self) -> Loads:
        rows = self.checked_rows()
        return _summed(self.variances / self.allowed, 2 - self.redundancy[rows] / self.least[rows])

    def checked_rows(self) -> Ints:
        rows = self.tasks.rows[self.chosen].ravel()
        return rows[self.least[rows] > 0]

    def weak_tasks(self) -> Bools:
        """The chosen ones that have a row with too little redundancy."""
        weak = (self.redundancy < self.least) & (self.least > 0)
        return weak[self.tasks.rows].any(axis=1) & self.chosen

    def state(self) -> State:
        """No change is made in place, so this needs no copies."""
        return self.chosen, self._cofactors, self._blocks, self._absorbed, self.worn

    def restore(self, state: State) -> None:
        self.chosen, self._cofactors, self._blocks, self._absorbed, self.worn = state

    def refresh(self, chosen: Bools | None = None) -> None:
        """From the normal equations, which clears the rounding of many updates."""
        self.chosen = self.chosen if chosen is None else chosen
        rows = np.append(self.tasks.rows[self.chosen], np.flatnonzero(self._always))
        columns, values, size = self._columns[rows], self._white[rows], self.size
        places, products = columns[:, :, None] * size + columns[:, None, :], values[:, :, None] * values[:, None, :]
        normal = np.bincount(places.ravel(), products.ravel(), size**2).reshape(size, size) + np.diag(self._prior)
        stiffness = float(np.median(normal.diagonal()[self._defining.any(axis=1)])) if self._motions.size else 1.0
        datum = np.linalg.qr(self._defining)[0] * stiffness**0.5 if self._motions.size else self._defining
        normal += datum @ datum.T
        scale = normal.diagonal() ** -0.5
        cofactors = np.linalg.inv(normal * scale * scale[:, None]) * scale * scale[:, None]
        motions = self._motions @ np.linalg.inv(datum.T @ self._motions)
        cofactors = (cofactors + cofactors.T) / 2 - motions @ motions.T
        cofactors[self._none] = cofactors[:, self._none] = 0
        self._cofactors = cofactors
        self.worn = False  # a station has been loose since, which costs digits
        self._blocks = np.array([self._between(one, other) for one, other in ((0, 0), (1, 1), (0, 1))])
        self._absorbed = self._absorbed_by(np.arange(len(self._columns)))

    def trials(self, tasks: Ints, sign: int) -> Loads:
        """The loads if each of these tasks alone were taken or left. Limits that are far off may be passed over."""
        demands, watched = self._watched()
        step = max((1 << 18) // (self.size * self._columns.shape[1]), 8)
        parts = [
            self._tried(self.tasks.rows[tasks[at : at + step]], sign, demands, watched)
            for at in range(0, len(tasks), step)
        ]
        return parts[0] if len(parts) == 1 else Loads(*map(np.concatenate, zip(*parts)))

    def watched_strain(self) -> Floats:
        """The strain as it stands, over the limits that `trials` looks at."""
        demands, rows = self._watched()
        return _summed((self.variances / self.allowed)[demands], 2 - self.redundancy[rows] / self.least[rows]).strain

    def together(self, tasks: Ints, sign: int) -> Loads:
        """The loads if all these tasks were taken or left."""
        before = self.state()
        self._apply(tasks, sign)
        loads = self.loads()
        self.restore(before)
        return loads

    def change(self, tasks: Ints, sign: int, only_if_met: bool = False) -> bool:
        """Takes or leaves these tasks together. With `only_if_met`, not unless every limit is met afterwards."""
        before = self.state()
        root = self._apply(tasks, sign)
        if only_if_met and self.loads().excess > 0:
            self.restore(before)
            return False
        update = product(-sign * root.T, root)
        self._cofactors = np.add(update, self._cofactors, out=update)
        self.worn |= bool((self.variances > _LOOSE * self.allowed).any())
        return True

    def _apply(self, tasks: Ints, sign: int) -> Floats:
        """To all but the cofactors themselves. Gives the root of their change."""
        rows = self.tasks.rows[tasks].ravel()
        root = self._roots(rows[None, rows >= 0], sign)
        self.chosen = self.chosen.copy()
        self.chosen[tasks] = sign == TAKE
        self._blocks = self._blocks - sign * self._block_changes(root, slice(None))[:, 0]
        if self.least.any():
            checked, self._absorbed = self.checked_rows(), self._absorbed.copy()
            if sign == TAKE:
                self._absorbed[rows] = self._absorbed_by(rows)
            self._absorbed[checked] -= sign * self._row_changes(root, checked)[0]
        return root[0]

    def _watched(self) -> tuple[Ints | slice, Ints]:
        rows = self.checked_rows()
        rows = rows if len(rows) <= _WATCHED else _most(rows, self._absorbed)
        lines = self.demands.measure == LINE
        if lines.sum() <= _WATCHED:
            return slice(None), rows
        return np.append(np.flatnonzero(~lines), _most(np.flatnonzero(lines), self.variances / self.allowed)), rows

    def _tried(self, rows: Ints, sign: int, demands: Ints | slice, watched: Ints) -> Loads:
        root = self._roots(rows, sign)
        load = (
            _longer(self._blocks[:, None, demands] - sign * self._block_changes(root, demands)) / self.allowed[demands]
        )
        if not self.least.any():
            return _summed(load, load[:, :0])
        strain = 2 - (self.redundancy[watched] + sign * self._row_changes(root, watched)) / self.least[watched]
        if sign == LEAVE:
            return _summed(load, np.where((watched == rows[:, :, None]).any(axis=1), 0.0, strain))
        own = self._at_rows(root, rows)
        gain = (
            np.einsum("kbrt,krt->kbr", own, self._plain[rows]) * np.einsum("kbrt,krt->kbr", own, self._dual[rows])
        ).sum(axis=1)
        least = self.least[rows]
        added = np.where(least > 0, 2 - (1 - self._absorbed_by(rows) + gain) / np.where(least > 0, least, 1.0), 0.0)
        return _summed(load, np.hstack([strain, added]))

    def _roots(self, rows: Ints, sign: int) -> Floats:
        """(trials, rows, unknowns): Z, of which Z'Z is the size of each trial's change in the cofactors."""
        white = self._white[rows]
        response = (white[:, :, None, :] @ self._cofactors[self._columns[rows]])[:, :, 0]
        coupling = np.einsum("kbrt,krt->kbr", self._at_rows(response, rows), white)
        pivots, turn = np.linalg.eigh(np.eye(rows.shape[1]) + sign * coupling)
        return (turn / np.sqrt(np.maximum(pivots, 1e-13))[:, None, :]).transpose(0, 2, 1) @ response

    def _at_rows(self, columns: Floats, rows: Ints) -> Floats:
        """(trials, columns, rows, terms): each trial's columns at the unknowns of its own rows."""
        trials, count = columns.shape[:2]
        starts = (np.arange(trials * count) * self.size).reshape(trials, count, 1, 1)
        return columns.take(starts + self._columns[rows][:, None])

    def _block_changes(self, root: Floats, demands: Ints | slice) -> Floats:
        one, other = (
            root.take(near, axis=2) - root.take(far, axis=2)
            for near, far in zip(self._near[:, demands], self._far[:, demands])
        )
        return np.array([np.einsum("kbc,kbc->kc", *pair) for pair in ((one, one), (other, other), (one, other))])

    def _row_changes(self, root: Floats, rows: Ints) -> Floats:
        terms = root.take(self._columns[rows].T, axis=2)
        plain = np.einsum("kbtr,tr->kbr", terms, self._plain[rows].T.copy())
        dual = np.einsum("kbtr,tr->kbr", terms, self._dual[rows].T.copy()) if self._correlated else plain
        return np.einsum("kbr,kbr->kr", plain, dual)

    def _absorbed_by(self, rows: Ints) -> Floats:
        columns = self._columns[rows]
        local = self._cofactors[columns[..., :, None], columns[..., None, :]]
        return ((local @ self._dual[rows][..., None])[..., 0] * self._plain[rows]).sum(axis=-1)

    def _between(self, one: int, other: int) -> Floats:
        cofactors, near, far = self._cofactors, self._near, self._far
        alike = cofactors[near[one], near[other]] + cofactors[far[one], far[other]]
        return alike - cofactors[near[one], far[other]] - cofactors[far[one], near[other]]


def _longer(blocks: Floats) -> Floats:
    """The larger eigenvalue, from two variances and their covariance."""
    return (blocks[0] + blocks[1]) / 2 + np.sqrt(((blocks[0] - blocks[1]) / 2) ** 2 + blocks[2] ** 2)


def _summed(of_demands: Floats, of_rows: Floats) -> Loads:
    load = np.minimum(np.concatenate([of_demands, np.maximum(of_rows, 0.0)], axis=-1), 1e12)
    squares = load * load
    return Loads(
        np.log(np.maximum(load, 1.0)).sum(axis=-1),
        (squares * squares).sum(axis=-1),
        of_demands.max(axis=-1, initial=0.0),
    )


def _most(places: Ints, load: Floats) -> Ints:
    return places[np.argsort(-load[places], kind="stable")[:_WATCHED]]


def _weighted_rows(solution: Solution, tasks: Tasks) -> tuple[Ints, Floats, Floats, Floats]:
    """(rows + 1, terms): the unknowns, then rows a and g with a Q g' = 1 - redundancy, and rows of unit weight.

    The three differ only within a vector. Correlations between tasks are left to the check of the final plan.
    """
    survey, design = solution.survey, solution.system.design
    count, extra = len(survey.active), design.unknowns + 1 + np.arange(len(design.extra))
    columns = np.vstack([design.columns, np.repeat(extra[:, None], count, axis=1)]).T
    root = np.where(survey.weighted, 1 / np.where(survey.weighted, survey.network.observations.sigma, 1.0), 0.0)
    root[survey.held] = 1e3 * np.sqrt(solution.weights.diagonal[survey.held])
    plain = np.vstack([design.values, design.extra]).T * root[:, None] * (columns != design.unknowns)
    dual, white = plain.copy(), plain.copy()
    task = np.append(tasks.of_row, np.full(count - len(tasks.of_row), -1))
    for groups in survey.network.observations.correlations:
        own = groups.rows
        whole = (task[own] == task[own[:, :1]]).all(axis=1) & survey.weighted[own].all(axis=1)
        whole &= (columns[own] == columns[own[:, :1]]).all(axis=(1, 2))
        if whole.any():
            dual[own[whole]] = np.linalg.solve(groups.matrix[whole], plain[own[whole]])
            white[own[whole]] = np.linalg.solve(np.linalg.cholesky(groups.matrix[whole]), plain[own[whole]])
    blank = np.zeros((1, columns.shape[1]))
    columns = np.vstack([columns, blank + design.unknowns]).astype(np.intp)
    return columns, np.vstack([plain, blank]), np.vstack([dual, blank]), np.vstack([white, blank])


def _priors(solution: Solution, usual: float) -> Floats:
    """The weight of each unknown's prior. `usual` is the variance of a weak station."""
    model, survey = solution.structure.model, solution.survey
    weight = np.full(model.unknowns + 1, 1 / (_VAGUE_STATION * usual))
    directions = survey.weighted & (model.row_set >= 0)
    if directions.any():
        weight[model.orientation] = survey.network.observations.sigma[directions].max() ** -2 / _VAGUE_SET
    weight[-1] = 1
    extras = np.maximum(model.extras.weight, model.extras.coarsest**-2.0 / 1e4)
    return np.append(weight, np.where(solution.system.last.determined, extras, 1e30))
