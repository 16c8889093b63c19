"""One station with its observations to placed ones, as a small network that least squares can refine."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, starts_of
from ..data.network import HOLD, Observations
from ..data.rows import direction_sets
from ..data.units import ARC_SECOND
from ..geodesy.ellipsoid import local_axes
from ..geodesy.geometry import EllipsoidGeometry, Geometry
from ..solver.model import Design, Model, State

_ROUGH = (10 * ARC_SECOND, 0.01)  # the sigmas of angles and of lengths that have none yet
_BACKSIGHTS = 20  # that orient a set at a placed station


@dataclass(frozen=True)
class Fit:
    """A direct solution, refined by least squares on the observations. Coordinates are as in a Geometry."""

    direct: Floats
    coordinates: Floats
    vtpv: float
    dof: int
    cofactors: Floats  # (3, 3) east, north, up; NaN where the observations leave the station free to move

    @property
    def determined(self) -> bool:
        return bool(np.isfinite(self.cofactors).all())

    def rivals(self, best: Fit, limit: float) -> bool:
        """Whether this fits as well as the best, within a limit of chi-square."""
        return self.vtpv - best.vtpv < limit * max(1.0, best.vtpv / max(best.dof, 1))


class Surroundings:
    """Finds each station's observations quickly."""

    def __init__(self, observations: Observations, rows: Bools, count: int) -> None:
        self.observations = observations
        self.ends = np.array([observations.at, observations.to, observations.back])
        role, row = np.nonzero(rows & (self.ends >= 0))
        self._rows = row[np.argsort(self.ends[role, row], kind="stable")]
        self._starts = starts_of(np.bincount(self.ends[role, row], minlength=count))
        self._set = direction_sets(observations, rows)[1]
        directions = np.flatnonzero(rows & (self._set >= 0))
        self._by_set = directions[np.argsort(self._set[directions], kind="stable")]
        self._set_starts = starts_of(np.bincount(self._set[directions]))

    def rows_at(self, station: int) -> Ints:
        return np.sort(self._rows[self._starts[station] : self._starts[station + 1]])

    def neighbours(self, station: int) -> list[int]:
        return [
            other for other in np.unique(self.ends[:, self.rows_at(station)]).tolist() if other not in (station, -1)
        ]

    def tied(self, station: int, placed: Bools) -> Ints:
        """The rows between the station and placed ones, and those that orient the sets in which others sight it."""
        rows = self.rows_at(station)
        ends = self.ends[:, rows]
        rows = rows[(placed[ends] | (ends == station) | (ends < 0)).all(axis=0)]
        found = [rows]
        for one in np.unique(self._set[rows[(self._set[rows] >= 0) & (self.ends[0, rows] != station)]]):
            mates = self._by_set[self._set_starts[one] : self._set_starts[one + 1]]
            found.append(mates[placed[self.ends[1, mates]] & (self.ends[1, mates] != station)][:_BACKSIGHTS])
        return np.concatenate(found)


class SmallNetwork:
    """The new station is number 0."""

    def __init__(self, observations: Observations, rows: Ints, station: int, geometry: Geometry) -> None:
        ends = np.array([observations.at[rows], observations.to[rows], observations.back[rows]])
        self.others = np.setdiff1d(ends, [station, -1])
        at, to, back = np.select([ends == station, ends < 0], [0, -1], 1 + np.searchsorted(self.others, ends))
        columns = {name: getattr(observations, name)[rows] for name in ("component", "value", "set", "hi", "ht")}
        self.observations = own = Observations.create(observations.kind[rows], at=at, to=to, back=back, **columns)
        sigma, rough = observations.sigma[rows], np.where(own.having("angular"), *_ROUGH)
        self.sigma = np.select([observations.use[rows] == HOLD, sigma > 0], [rough / 1000, sigma], rough)
        stations = np.append(station, self.others)
        parts = {name: getattr(geometry, name)[..., stations] for name in ("coordinates", "given", "geoid")}
        if isinstance(geometry, EllipsoidGeometry) and geometry.deflection is not None:
            parts["deflection"] = geometry.deflection[:, stations]
        self.geometry = replace(geometry, **parts)
        self._all = np.ones(len(rows), bool)

    def fits(self, solutions: list[Floats], in_plan: bool = True) -> list[Fit]:
        """The distinct least-squares solutions that these lead to, the best first."""
        fixed = np.ones((3, 1 + len(self.others)), bool)
        fixed[:, 0] = [not in_plan, not in_plan, False]
        model = Model(self.observations, self._all, fixed)
        found: list[Fit] = []
        for fit in (self._fit(model, solution) for solution in solutions):
            if np.isfinite(fit.vtpv) and all(self.apart(fit.coordinates, one.coordinates) > 0.005 for one in found):
                found.append(fit)
        return sorted(found, key=lambda fit: fit.vtpv)

    def at(self, coordinates: Floats) -> Geometry:
        return replace(self.geometry, coordinates=np.column_stack([coordinates, self.geometry.coordinates[:, 1:]]))

    def offset(self, coordinates: Floats, origin: Floats) -> Floats:
        """Metres east, north and up."""
        return self.at(coordinates).offset_from(origin[:, None])[:, 0]

    def apart(self, one: Floats, other: Floats) -> float:
        return float(np.linalg.norm(self.offset(one, other)))

    def _fit(self, model: Model, solution: Floats) -> Fit:
        with np.errstate(all="ignore"):
            state, miss, design = model.start(self.at(solution))
            for _ in range(25):
                matrix = design.loads(np.arange(len(miss))).dense()[:-1].T / self.sigma[:, None]
                if not np.isfinite(matrix).all() or not np.isfinite(vtpv := self._vtpv(miss)):
                    return Fit(solution, solution, np.inf, 0, np.full((3, 3), np.nan))
                inverse = _pseudo_inverse(model, matrix)
                step = np.append(inverse @ (miss / self.sigma), 0)
                settled = np.abs(step[model.coordinate[:, 0]]).max() < 1e-6
                if settled or (better := self._downhill(model, state, step, vtpv)) is None:
                    break
                state, miss, design = better
        shifts = np.vstack([inverse, np.zeros(len(miss))])[model.coordinate[:, 0]]
        regular = np.trace(inverse @ matrix) > model.unknowns - 0.5
        cofactors = shifts @ shifts.T * (1 if regular else np.nan)
        return Fit(solution, state.geometry.coordinates[:, 0], vtpv, len(miss) - model.unknowns, cofactors)

    def _downhill(self, model: Model, state: State, step: Floats, vtpv: float) -> tuple[State, Floats, Design] | None:
        """The step, halved until it lowers the misfit."""
        for halving in range(12):
            moved = model.moved(state, step / 2**halving)
            miss, design = model.linearise(moved)
            if self._vtpv(miss) < vtpv:
                return moved, miss, design
        return None

    def _vtpv(self, miss: Floats) -> float:
        return float(((miss / self.sigma) ** 2).sum())


def _pseudo_inverse(model: Model, matrix: Floats) -> Floats:
    """Coordinates share one scale, so that a direction in which nothing holds the station shows."""
    size, own = np.linalg.norm(matrix, axis=0), np.isin(np.arange(model.unknowns), model.coordinate)
    size[own] = max(size[own].max(), 1e-30)
    return np.linalg.pinv(matrix / size, 1e-7) / size[:, None]


def cartesian(geometry: Geometry) -> Floats:
    return geometry.cartesian if isinstance(geometry, EllipsoidGeometry) else geometry.coordinates


def from_cartesian(geometry: Geometry, points: Floats) -> Floats:
    return geometry.frame.ellipsoid.geodetic(points) if isinstance(geometry, EllipsoidGeometry) else points


def plumb_axes(geometry: Geometry) -> Floats:
    if not isinstance(geometry, EllipsoidGeometry):
        return np.broadcast_to(np.eye(3)[:, :, None], (3, 3, len(geometry.height)))
    lon, lat, _ = geometry.coordinates
    eta, xi = (0, 0) if geometry.deflection is None else geometry.deflection
    return local_axes(lon + eta / np.cos(lat), lat + xi)
