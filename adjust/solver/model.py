"""The unknowns of an adjustment, and its observation equations linearised at given positions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import CHUNK, Bools, Floats, Ints, starts_of
from ..data.network import Observations
from ..data.rows import dimensions, direction_sets, mean_orientations, observed_components
from ..data.units import wrap
from ..equations import evaluate
from ..equations.unknowns.effect import Effect, Reading
from ..geodesy.geometry import Geometry
from .loads import Loads

AT, TO, BACK = 0, 1, 2  # the roles of a station in an observation
ORIENTATION = 3  # as a component, after east, north and up


@dataclass(frozen=True)
class State:
    geometry: Geometry
    orientation: Floats  # the azimuth of each direction set's zero
    extra: Floats  # the extra unknowns that are not held


@dataclass(frozen=True)
class Extras:
    """The extra unknowns that are not held, among all terms of the effects."""

    free: Bools  # for each term of each effect
    start: Floats
    weight: Floats  # of the start as a known value
    coarsest: Floats

    @classmethod
    def of(cls, effects: Sequence[Effect]) -> Extras:
        terms = [
            (start, sigma, term.coarsest * term.unit)
            for effect in effects
            for start, sigma, term in zip(effect.start, effect.sigma, effect.kind.terms)
        ]
        start, sigma, coarsest = np.array(terms).reshape(-1, 3).T
        free = sigma > 0
        return cls(free, start[free], sigma[free] ** -2.0, coarsest[free])


@dataclass(frozen=True)
class Design:
    """The design matrix: each row has the same few terms, (terms, rows), and vectors end in a zero for no unknown."""

    columns: Ints
    values: Floats
    unknowns: int
    extra: Floats  # (k, rows): the columns of the extra unknowns, which the products below leave out

    def times(self, vector: Floats) -> Floats:
        product = np.empty(self.values.shape[1])
        for start in range(0, len(product), CHUNK):
            part = slice(start, start + CHUNK)
            np.einsum("tr,tr->r", self.values[:, part], vector.take(self.columns[:, part]), out=product[part])
        return product

    def transposed_times(self, vector: Floats) -> Floats:
        product = np.zeros(self.unknowns + 1)
        for columns, values in zip(self.columns, self.values):
            product += np.bincount(columns, values * vector, self.unknowns + 1)
        product[-1] = 0
        return product

    def loads(self, rows: Ints, factors: Floats | float = 1.0, targets: Ints | None = None, count: int = 0) -> Loads:
        """These rows as columns. With `targets`, each times its factor is added to that one of `count` columns."""
        targets, count = (np.arange(len(rows)), len(rows)) if targets is None else (targets, count)
        unknown, value = self.columns[:, rows], self.values[:, rows] * factors
        real, shape = unknown < self.unknowns, (self.unknowns + 1, count)
        return Loads(unknown[real], np.broadcast_to(targets, real.shape)[real], value[real], shape)


class Model:
    """Every row keeps its place; one that is not active has no terms.

    A station's unknowns are consecutive: its free coordinates, then the orientations of its sets.
    """

    def __init__(self, observations: Observations, active: Bools, fixed: Bools, effects: Sequence[Effect] = ()) -> None:
        self.observations, self.active = observations, active
        self.effects, self.extras = effects, Extras.of(effects)
        self.plan, self.height = dimensions(observations)
        self.observed = observed_components(observations, active, fixed.shape[1])
        self.free = self.observed & ~fixed
        set_station, self.row_set = direction_sets(observations, active)
        sets_at = np.bincount(set_station, minlength=fixed.shape[1])
        self.size = self.free.sum(axis=0) + sets_at
        start = starts_of(self.size)
        self.unknowns = int(start[-1])
        self.coordinate = np.where(self.free, start[:-1] + np.cumsum(self.free, axis=0) - 1, self.unknowns)
        self.orientation = np.arange(len(set_station)) + (start[1:] - np.cumsum(sets_at))[set_station]
        self.ends = np.where(active, [observations.at, observations.to, observations.back], np.int32(-1))
        self._angular = observations.having("angular")

        in_plan, in_height = (self.plan & active).any(), (self.height & active).any()
        components = [0, 1] * bool(in_plan) + [2] * bool(in_height)
        self.terms = [(role, part) for role in (AT, TO) if (self.ends[role] >= 0).any() for part in components]
        self.terms += [(BACK, 0), (BACK, 1)] * bool((self.ends[BACK] >= 0).any())
        index = np.column_stack([self.coordinate, np.full(3, self.unknowns)]).astype(np.int32)
        columns = [index[part, self.ends[role]] for role, part in self.terms]
        if len(set_station):
            self.terms.append((AT, ORIENTATION))
            columns.append(np.append(self.orientation, self.unknowns)[np.where(active, self.row_set, -1)])
        self.columns = np.array(columns, dtype=np.int32).reshape(len(self.terms), len(active))

    def start(self, geometry: Geometry) -> tuple[State, Floats, Design]:
        """The state at these positions with each set oriented on them, and its linearisation."""
        misclosure, design = self.linearise(State(geometry, np.zeros(len(self.orientation)), self.extras.start))
        rows = np.flatnonzero(self.active & (self.row_set >= 0))
        orientation = mean_orientations(-misclosure[rows], self.row_set[rows], len(self.orientation))
        misclosure[rows] = wrap(misclosure[rows] + orientation[self.row_set[rows]])
        return State(geometry, orientation, self.extras.start), misclosure, design

    def linearise(self, state: State) -> tuple[Floats, Design]:
        """Observed less computed, and the design matrix; zero for the rows that are not active."""
        computed = np.zeros(len(self.active))
        values = np.zeros(self.columns.shape)
        for part, linearised in evaluate(self.observations, state.geometry, self.active):
            computed[part] = linearised.value
            for term, (role, component) in enumerate(self.terms):
                gradient = linearised[1 + role]
                # The faint pull of a plan observation on height is left out, lest it pass for a height datum.
                bears = self.height[part] if component == 2 else self.plan[part]
                if component == ORIENTATION:
                    values[term, part] = np.where(self.row_set[part] >= 0, -1.0, 0.0)
                elif isinstance(gradient, np.ndarray):
                    values[term, part] = gradient[component] * bears
        computed, slopes = self._affected(computed, state)
        misclosure = np.where(self.active, self._difference(computed, state), 0.0)
        return misclosure, Design(self.columns, values, self.unknowns, np.where(self.active, slopes, 0.0))

    def misclosure(self, computed: Floats, state: State) -> Floats:
        """Observed less `computed`, once that has the orientations and the extra unknowns in it."""
        return self._difference(self._affected(computed, state)[0], state)

    def effect_values(self, state: State) -> list[Floats]:
        """Of the terms of each effect, held or not."""
        values = np.concatenate([np.zeros(0), *(effect.start for effect in self.effects)])
        values[self.extras.free] = state.extra
        return np.split(values, np.cumsum([len(effect.start) for effect in self.effects]))[:-1]

    def _affected(self, computed: Floats, state: State) -> tuple[Floats, Floats]:
        """The values with the effects, and their slopes. A station's own slopes change too little to matter."""
        slopes, place = np.zeros((len(state.extra), len(computed))), 0
        computed = computed.copy() if self.effects else computed
        for effect, values in zip(self.effects, self.effect_values(state)):
            reading = Reading(state.geometry, self.observations, effect.rows, computed[effect.rows])
            added, own = effect.kind.equation(reading, values)
            computed[effect.rows] += added
            for slope in own[effect.sigma > 0]:
                slopes[place, effect.rows] = slope
                place += 1
        return computed, slopes

    def _difference(self, computed: Floats, state: State) -> Floats:
        difference = self.observations.value - computed + np.append(state.orientation, 0.0)[self.row_set]
        return np.where(self._angular, wrap(difference), difference)

    def moved(self, state: State, step: Floats, extra: Floats | float = 0.0) -> State:
        geometry = state.geometry.moved(step[self.coordinate])
        return State(geometry, state.orientation + step[self.orientation], state.extra + extra)

    def steepness(self, design: Design) -> Floats:
        """How much each row changes for a metre at its stations, fixed ones included; 1 for a row that does not."""
        of_position = design.values[: len(self.terms) - bool(len(self.orientation))]
        steepness = np.sqrt(np.einsum("tr,tr->r", of_position, of_position))
        return np.where(steepness > 0, steepness, 1.0)
