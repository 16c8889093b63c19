"""What the causes see of a misfit: the rows around it, their slopes, and the test of any hypothesis on them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..data.network import Observations
from ..equations import computed_values
from ..fieldwork.grouping import any_in, changes
from ..geodesy.geometry import Geometry
from ..quality.control_shifts import control_of
from ..quality.significance import beyond_chance, fits_too_badly
from ..quality.statistics import Statistics, statistics
from ..solver.iteration import Solution
from ..solver.model import ORIENTATION
from .fit import Fit, adjusted_or_none
from .outcasts import bends

_ROWS = 30_000  # over the network's rows, the breadth of a round: how many stations it looks at, and trials it makes
_MOST_FREED = 6
_WIDE = 500  # rows
_TOGETHER = 80  # hypotheses at most in one solve
_CHECKED = 1e-5  # of a hypothesis's weight, the least that the stations must leave in the residuals


class Test(NamedTuple):
    statistic: float  # by how much vtpv would fall
    size: Floats
    cofactors: Floats
    rank: int


class Scene:
    """`solution` is linear in all rows, outcasts too, about positions that the outcasts have not bent."""

    def __init__(self, fit: Fit, solution: Solution, stats: Statistics) -> None:
        self.fit, self.solution, self.stats = fit, solution, stats
        self.survey = survey = replace(solution.survey, geometry=fit.survey.geometry)
        self.network, self.observations, self.ids = (
            survey.network,
            survey.network.observations,
            survey.network.stations.id,
        )
        # The rows appended for weighted control have no line in the book.
        self.rows: Bools = survey.weighted & (np.arange(len(survey.active)) < len(fit.network.observations))
        self.is_gross = not fit.is_whole
        self.breadth = int(np.clip(_ROWS // max(len(self.rows), 1), 3, 60))
        self.is_large = self.breadth < 10
        self.w = np.nan_to_num(np.abs(stats.w))

    @classmethod
    def of(cls, fit: Fit) -> Scene | None:
        if fit.is_whole and fit.solution and fit.stats:
            return cls(fit, fit.solution, fit.stats)
        solution = adjusted_or_none(fit.survey, fit.effort, once=True, like=fit.solution)
        return cls(fit, solution, statistics(solution, fit.effort)) if solution else None

    @cached_property
    def suspect_rows(self) -> Ints:
        """The worst first. A large network has many past any low limit, so there only a clear misfit counts."""
        least = 2.0 if fits_too_badly(self.solution) else 2.6
        least = beyond_chance(self.solution) if self.is_large else least
        least = max(least, 0.25 * self.w.max(initial=0))  # a lesser mistake has its turn once this one is undone
        size = self.w * np.where(self.fit.outcasts, 10, 1)
        rows = np.flatnonzero(self.survey.weighted & ((size > least) | self.fit.outcasts))
        return rows[np.argsort(-size[rows], kind="stable")]

    @cached_property
    def suspects(self) -> list[int]:
        """The stations of those rows."""
        ends = self.solution.structure.model.ends[:, self.suspect_rows[: 20 * self.breadth]].T.ravel()
        return list(dict.fromkeys(ends[ends >= 0].tolist()))[: self.breadth]

    @cached_property
    def control(self) -> Bools:
        """(3, n)"""
        return control_of(self.survey) & ~self.network.stations.datum.T & (not self.survey.options.free)

    @cached_property
    def bend(self) -> float:
        return (
            1.0 if self.is_gross else float(bends(self.observations, self.solution.residual)[self.rows].max(initial=0))
        )

    def of_kind(self, *names: str) -> Ints:
        return np.flatnonzero(self.rows & self.observations.of_kind(*names))

    def rows_at(self, station: int) -> Ints:
        """Those that name the station."""
        return np.flatnonzero(self.rows & (self.solution.structure.model.ends == station).any(axis=0))

    def by_group(self, rows: Ints) -> Iterator[tuple[str | None, Ints]]:
        """All of these rows under None, and where they have several groups, those of each."""
        if len(rows):
            yield None, rows
            names = dict.fromkeys(self.observations.group[rows].tolist())
            for name in names if 1 < len(names) <= self.breadth else ():
                yield name, rows[self.observations.group[rows] == name]

    def setups(self, station: int) -> list[Ints]:
        """The rows of each time that an instrument or antenna stood on the station."""
        observations, rows = self.observations, self.rows_at(station)
        at = observations.at[rows] == station
        own = rows[at & (observations.setup[rows] >= 0)]
        visit = np.cumsum(changes(observations.setup))[own]
        antenna = self._is_antenna[rows]
        height = np.where(at, observations.hi[rows], observations.ht[rows])
        session = [f"{group}|{epoch}" for group, epoch in zip(observations.group[rows], observations.epoch[rows])]
        keys = height, np.array(session)
        return _distinct(
            _split(own, observations.setup[own]),
            # A table that is sorted by type has many runs of rows for one set-up.
            [part for part in _split(own, visit) if len(set(observations.kind[part].tolist())) > 1],
            _split(rows[antenna], *(key[antenna] for key in keys)),
            _split(rows[antenna & at], *(key[antenna & at] for key in keys)),
            self._vectors(rows[antenna & at]),
        )

    def sights(self, station: int) -> list[Ints]:
        """The rows of each sight or vector to the station, and of each pointing where a sight has several."""
        observations, rows = self.observations, self.rows_at(station)
        rows = rows[observations.at[rows] != station]
        own = rows[observations.setup[rows] >= 0]
        run = np.cumsum(changes(observations.at, observations.to, observations.setup, observations.source.number))[own]
        return _distinct(
            _split(own, observations.setup[own]),
            [part for part in _split(own, run) if len(part) > 1],
            self._vectors(rows[self._is_antenna[rows]]),
        )

    def shots(self, *names: str) -> Ints:
        """The rows of these kinds that are marked as sideshots. They take no part, yet share a set-up's mistakes."""
        booked = self.observations.sideshot[: len(self.fit.network.observations)]
        return np.flatnonzero(booked & self.observations.of_kind(*names)[: len(booked)] if names else booked)

    def shots_like(self, rows: Ints, *names: str) -> Ints:
        """Of those, the ones with the group or target height that sets `rows` apart from others of these kinds."""
        shots, others = self.shots(*names), np.setdiff1d(self.of_kind(*names), rows)
        for column in (self.observations.group, self.observations.ht) if len(shots) and len(others) else ():
            if (column[rows] == column[rows[0]]).all() and (column[others] != column[rows[0]]).all():
                return shots[column[shots] == column[rows[0]]]
        return shots[:0] if len(others) else shots

    def idle_beside(self, rows: Ints) -> Ints:
        """The sideshots and unused rows of each visit of an instrument that has no other rows than these."""
        observations, count = self.observations, len(self.fit.network.observations)
        chosen, idle = np.zeros(count, bool), ~np.append(self.rows, False)[self._mean_of]
        chosen[self.as_booked(rows)[0]] = True
        setup, whole = observations.setup[:count], np.zeros(count, bool)
        for part in (np.cumsum(changes(observations.at[:count], setup)), setup.clip(0)):
            whole |= any_in(part, chosen) & ~any_in(part, ~chosen & ~idle)
        return np.flatnonzero(whole & idle & (setup >= 0))

    def slopes(self, rows: Ints, station: int | Bools) -> Floats:
        """(3, rows): their change for a metre east, north and up at the station, or at all that are marked."""
        model, slopes = self.solution.structure.model, np.zeros((3, len(rows)))
        for (role, component), values in zip(model.terms, self.solution.system.design.values):
            if component != ORIENTATION:
                ends = model.ends[role, rows]
                own = ends == station if isinstance(station, int) else station[ends] & (ends >= 0)
                slopes[component] += values[rows] * own
        return slopes

    def computed(self, rows: Ints, step: Floats | None = None, observations: Observations | None = None) -> Floats:
        """What these rows would read, with the stations moved by `step` or the observations changed."""
        chosen = np.zeros(len(self.rows), bool)
        chosen[rows] = True
        geometry = self.survey.geometry if step is None else self.survey.geometry.moved(step)
        return computed_values(observations or self.observations, geometry, chosen)[rows]

    def positions_without(self, rows: Ints) -> Geometry:
        """Where the stations would be if these rows did not pull on them."""
        if self.is_gross or len(rows) > _MOST_FREED:
            return self.survey.geometry
        return self.positions_less(rows, self.tests([(rows, np.eye(len(rows)))])[0].size)

    def positions_less(self, rows: Ints, amounts: Floats) -> Geometry:
        """Where they would be, to first order, if these rows read so much less."""
        system, error = self.solution.system, np.zeros(len(self.rows))
        error[rows] = amounts
        pull = system.times(system.design.transposed_times(self.solution.weights.times(error))[:, None])[:, 0]
        return self.survey.geometry.moved(-pull[self.solution.structure.model.coordinate])

    def as_booked(self, rows: Ints) -> tuple[Ints, Ints]:
        """These rows and the pointings that went into their means, and for each its place in `rows`."""
        place = np.full(len(self.rows) + 1, -1)
        place[rows] = np.arange(len(rows))
        booked = np.flatnonzero(place[self._mean_of] >= 0)
        return booked, place[self._mean_of[booked]]

    def tests(self, hypotheses: Sequence[tuple[Ints, Floats]]) -> list[Test]:
        """For the rows and slopes C of each: (C'Pv)' inv(C'P Qvv P C) (C'Pv), at the cost of one solve for many."""
        # A few rows reach only a few fronts, so they are not solved for together with those that reach all.
        wide = [len(rows) > _WIDE for rows, _ in hypotheses]
        tests: dict[int, Test] = {}
        most = int(np.clip(self.solution.system.columns_at_once // 3, 1, _TOGETHER))
        for kind in (False, True):
            alike = [place for place, own in enumerate(wide) if own == kind]
            for part in (alike[start : start + most] for start in range(0, len(alike), most)):
                tests.update(zip(part, self._tests([hypotheses[place] for place in part])))
        return [tests[place] for place in range(len(hypotheses))]

    def _tests(self, hypotheses: Sequence[tuple[Ints, Floats]]) -> list[Test]:
        system, wholes, entries = self.solution.system, [], []
        bounds = np.cumsum([0, *(len(slopes) for _, slopes in hypotheses)])
        for (rows, slopes), start in zip(hypotheses, bounds):
            reached, pulls = self._weighted(rows, slopes)
            targets = start + np.arange(len(pulls)).repeat(len(reached))
            entries.append((np.tile(reached, len(pulls)), pulls.ravel(), targets))
            wholes.append(slopes @ pulls[:, np.searchsorted(reached, rows)].T)
        reached, pulls, targets = map(np.concatenate, zip(*entries))
        between = system.inner_between(system.design.loads(reached, pulls, targets, int(bounds[-1])))
        tests = []
        for (rows, slopes), whole, start, end in zip(hypotheses, wholes, bounds, bounds[1:]):
            shared = slopes @ system.last.pulls[:, rows].T
            taken = shared @ shared.T + between[start:end, start:end]
            tests.append(_test(whole, whole - taken, -slopes @ self.stats.pull[rows]))
        return tests

    def _weighted(self, rows: Ints, slopes: Floats) -> tuple[Ints, Floats]:
        """P C, and the rows that it reaches."""
        weights = self.solution.weights
        if weights.diagonal[rows].all():
            return rows, slopes * weights.diagonal[rows]
        entries, values, places = weights.columns(rows)
        reached, where = np.unique(entries, return_inverse=True)
        return reached, np.array([np.bincount(where, values * own[places], len(reached)) for own in slopes])

    def _vectors(self, rows: Ints) -> list[Ints]:
        return _split(rows, rows - self.observations.component[rows])

    @cached_property
    def _is_antenna(self) -> Bools:
        return self.observations.of_kind("gnss", "gnss_position")

    @cached_property
    def _mean_of(self) -> Ints:
        """For each row as read, the row that stands for it in the adjustment, or -1."""
        count, means = len(self.fit.network.observations), self.survey.book.means
        own = np.where(self.rows[:count], np.arange(count), -1)
        if means is not None:
            own[means.rows] = means.carrier
        return own


def _test(whole: Floats, normal: Floats, pull: Floats) -> Test:
    """A direction that the stations take up entirely cannot be tested, and is left at zero."""
    spread, axes = np.linalg.eigh(normal)
    real = spread > _CHECKED * np.einsum("ik,ij,jk->k", axes, whole, axes) + 1e-12 * np.trace(whole)
    cofactors = (axes[:, real] / spread[real]) @ axes[:, real].T
    return Test(float(pull @ cofactors @ pull), cofactors @ pull, cofactors, int(real.sum()))


def _split(rows: Ints, *keys: np.ndarray) -> list[Ints]:
    parts: dict[tuple[object, ...], list[int]] = {}
    for row, *key in zip(rows.tolist(), *(key.tolist() for key in keys)):
        parts.setdefault(tuple(key), []).append(row)
    return [np.array(part) for part in parts.values()]


def _distinct(*lists: list[Ints]) -> list[Ints]:
    return list({part.tobytes(): part for parts in lists for part in parts}.values())
