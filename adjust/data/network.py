"""A survey network as read, by column. Nothing here is derived: `solve` checks and completes it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, texts
from ..findings import Finding
from .kinds import KINDS

USE, OMIT, HOLD = 0, 1, 2  # the values of Observations.use
LEFT, RIGHT = 1, 2  # the values of Observations.face, where it is not 0
NONE = -1  # in a column of station indexes


@dataclass(frozen=True)
class Sources:
    """Where each row came from: `places[place]` is a text such as 'a.csv, line' or 'layer A, feature'."""

    places: tuple[str, ...]
    place: Ints
    number: Ints

    @classmethod
    def of(cls, place: str, numbers: Sequence[int] | Ints) -> Sources:
        return cls((place,), np.zeros(len(numbers), np.int32), np.asarray(numbers, np.int64))

    def label(self, row: int) -> str:
        return f"{self.places[self.place[row]]} {self.number[row]}"

    def __getitem__(self, rows: Ints) -> Sources:
        return Sources(self.places, self.place[rows], self.number[rows])

    def __add__(self, other: Sources) -> Sources:
        place = np.concatenate([self.place, other.place + len(self.places)])
        return Sources(self.places + other.places, place, np.concatenate([self.number, other.number]))


@dataclass(frozen=True)
class Stations:
    """One row a station. NaN is 'not given'. Columns of shape (n, 3) run east, north, height."""

    id: Texts
    # In the CRS's own units and GIS axis order: easting or longitude first, or geocentric X, Y, Z.
    # Metres where the CRS has no such axis, as for all of a flat network.
    position: Floats
    fix: Bools
    sigma: Floats  # weighted control, metres
    datum: Bools
    geoid: Floats  # metres
    xi: Floats  # deflection of the vertical to the north, radians
    eta: Floats  # and to the east
    listed: Bools  # False for an id that only observations name; its observations are set aside
    new: Bools  # only observations name it, so it has no row in the stations table
    ellipsoidal: Bools  # its given height is above the ellipsoid, even where the others are above a geoid
    geoid_sigma: Floats  # metres
    max_ellipse: Floats  # a plan's limits for it: the 95% semi-major axis,
    max_sd_h: Floats  # and the height's sigma
    source: Sources
    carried: Mapping[str, Texts] = field(default_factory=dict)  # the user's own columns, such as a code

    @classmethod
    def create(cls, ids: Sequence[str] | Texts, source: Sources | None = None, **columns: Any) -> Stations:
        """Stations from the columns given; a single value fills its column."""
        n = len(ids)
        blank = {
            **dict.fromkeys(("position", "sigma"), ((n, 3), np.nan, float)),
            **dict.fromkeys(("fix", "datum"), ((n, 3), False, bool)),
            **dict.fromkeys(("geoid", "xi", "eta", "geoid_sigma", "max_ellipse", "max_sd_h"), (n, np.nan, float)),
            "listed": (n, True, bool),
            **dict.fromkeys(("new", "ellipsoidal"), (n, False, bool)),
        }
        source, carried = source or Sources.of("station", np.arange(n) + 1), columns.pop("carried", {})
        return cls(id=texts(ids), source=source, carried=carried, **_filled(blank, columns))

    def __len__(self) -> int:
        return len(self.id)

    def __getitem__(self, rows: Ints) -> Stations:
        columns = {column.name: getattr(self, column.name)[rows] for column in fields(self) if column.name != "carried"}
        return Stations(carried={name: values[rows] for name, values in self.carried.items()}, **columns)

    def __add__(self, other: Stations) -> Stations:
        columns = {
            column.name: np.concatenate([getattr(self, column.name), getattr(other, column.name)])
            for column in fields(self)
            if column.name not in ("source", "carried")
        }
        carried = {
            name: np.concatenate([part.carried.get(name, np.full(len(part), "", object)) for part in (self, other)])
            for name in {**self.carried, **other.carried}
        }
        return Stations(source=self.source + other.source, carried=carried, **columns)


@dataclass(frozen=True)
class Correlations:
    """Equally large groups of correlated observations. Their sigmas are in Observations.sigma."""

    rows: Ints  # (groups, size)
    matrix: Floats  # (groups, size, size), ones on the diagonal

    @classmethod
    def from_covariance(cls, rows: Ints, covariance: Floats) -> tuple[Correlations, Floats]:
        """The correlations and the sigmas, (groups, size). A variance below zero gives a sigma below zero."""
        variance = np.diagonal(covariance, axis1=1, axis2=2)
        sigma = np.copysign(np.sqrt(np.abs(variance)), variance)
        with np.errstate(divide="ignore", invalid="ignore"):
            return cls(rows, covariance / (sigma[:, :, None] * sigma[:, None, :])), sigma


@dataclass(frozen=True)
class Observations:
    """One row a measured number, in metres or radians. A vector is three consecutive rows."""

    kind: Ints  # index into equations.KINDS
    at: Ints  # station indexes: `from` in the tables
    to: Ints  # NONE for an observed coordinate
    back: Ints  # NONE except for an angle
    component: Ints  # 0, 1 or 2 for the kinds that have components
    value: Floats  # NaN: planned, not yet observed
    sigma: Floats  # NaN: from the instrument model
    set: Ints  # directions with the same `at` and `set` share an orientation
    hi: Floats  # NaN: not written, so it may be carried down the set-up
    ht: Floats
    length: Floats  # of a levelling run, for its sigma; NaN: the distance between its ends
    use: Ints  # USE, OMIT or HOLD
    group: Texts  # the user's variance group; '' groups by type
    label: Texts  # the user's name for the row, or ''
    setup: Ints  # rows read from one set-up of an instrument share a number; NONE where it is not yet known, or is none
    face: Ints  # LEFT or RIGHT where the book says so, else 0
    sideshot: Bools  # marked as one: it fixes its target after the adjustment, and moves nothing
    singly: Bools  # it goes into no mean of faces and rounds, as the program that wrote it counts every row
    epoch: Texts  # when it was observed: a name, a date or a decimal year; or ''
    frame: Texts  # the reference frame of a GNSS vector or position; '' is the network's
    cost: Floats  # of a candidate in a plan
    required: Bools  # a candidate that a plan must keep
    source: Sources
    correlations: tuple[Correlations, ...] = ()  # a row is in one group at most

    @classmethod
    def create(
        cls,
        kind: Sequence[int] | Ints,
        source: Sources | None = None,
        correlations: Sequence[Correlations] = (),
        **columns: Any,
    ) -> Observations:
        """Observations from the columns given; a single value fills its column."""
        n = len(kind)
        blank = {
            **dict.fromkeys(("at", "to", "back", "setup"), (n, NONE, np.int32)),
            **dict.fromkeys(("value", "sigma", "length", "cost"), (n, np.nan, float)),
            **dict.fromkeys(("hi", "ht"), (n, 0.0, float)),
            **dict.fromkeys(("group", "label", "epoch", "frame"), (n, "", object)),
            **dict.fromkeys(("sideshot", "singly", "required"), (n, False, bool)),
            **dict.fromkeys(("component", "face"), (n, 0, np.int8)),
            "set": (n, 0, np.int32),
            "use": (n, USE, np.int8),
        }
        return cls(
            kind=np.asarray(kind, np.int8),
            source=source or Sources.of("observation", np.arange(n) + 1),
            correlations=tuple(correlations),
            **_filled(blank, columns),
        )

    def __len__(self) -> int:
        return len(self.kind)

    def __add__(self, other: Observations) -> Observations:
        columns = {
            column.name: np.concatenate([getattr(self, column.name), getattr(other, column.name)])
            for column in fields(self)
            if column.name not in ("source", "correlations")
        }
        moved = tuple(replace(groups, rows=groups.rows + len(self)) for groups in other.correlations)
        return Observations(source=self.source + other.source, correlations=self.correlations + moved, **columns)

    def of_kind(self, *names: str) -> Bools:
        return np.array([kind.name in names for kind in KINDS])[self.kind]

    def having(self, trait: str) -> Bools:
        """The rows whose kind has this attribute of equations.Kind set, such as 'angular'."""
        return np.array([bool(getattr(kind, trait)) for kind in KINDS])[self.kind]


@dataclass(frozen=True)
class Allowance:
    """A mended mistake whose size came from these same data. The size stays unknown, so that it weakens the result."""

    rows: Ints
    slopes: Floats  # (sizes, rows): what a unit of each size adds to the rows, in face left


@dataclass(frozen=True)
class Input:
    """A file or layer that a network was read from."""

    name: str
    sha256: str
    given: bool = True  # False for a file that another one names, such as an include


@dataclass(frozen=True)
class StationColumn:
    heading: str  # as the user wrote it
    name: str  # ours, such as 'e', 'lat' or 'fix'; '' for one of Stations.carried
    unit: str = ""  # such as 'us-ft' or 'dms'; '' is the unit of Stations.position, or degrees
    metres: float | None = None  # in `unit`, if that is a length


@dataclass(frozen=True)
class StationLayout:
    """How the user's stations table is written, so that a list of coordinates can be written alike."""

    columns: tuple[StationColumn, ...]
    separator: str = ","
    decimal_mark: str = "."
    has_header: bool = True


@dataclass(frozen=True)
class Network:
    stations: Stations
    observations: Observations
    crs: str | None = None  # anything that pyproj reads; None is the flat frame
    angle_unit: str = "deg"  # of the results
    title: str = ""
    apriori: bool = False  # the file asks for a priori standard deviations
    refraction: float | None = None  # the file's coefficient
    findings: tuple[Finding, ...] = ()  # from reading; `solve` refuses a network that has an error among them
    epoch: float | None = None  # of the stations' coordinates, as a decimal year
    curvature: bool = False  # the file asks for curvature and refraction in the flat frame,
    earth_radius: float | None = None  # and with this radius
    scale_if_failed: bool = False  # with `apriori`: the file asks to scale them after all where sigma0 is too large
    allowances: tuple[Allowance, ...] = ()
    command: str = ""  # of the method that gave an outcome,
    asked: Mapping[str, Any] = field(default_factory=dict)  # and its options by name, its own too
    inputs: tuple[Input, ...] = ()
    reading: Mapping[str, Any] = field(default_factory=dict)  # the reading options, by name
    station_layout: StationLayout | None = None

    def describe(self, row: int) -> str:
        """An observation in words, such as 'distance from A to B'."""
        observations, ids = self.observations, self.stations.id
        kind = KINDS[observations.kind[row]]
        name = kind.words
        if kind.components:
            name += f" ({kind.components[observations.component[row]]})"
        at, to, back = (ids[i] if i != NONE else "?" for i in self._stations_of(row))
        return (f"{name} of {at}", f"{name} from {at} to {to}", f"{name} at {at} from {back} to {to}")[kind.ends - 1]

    def finding(self, level: str, message: str, row: int) -> Finding:
        """A finding about one observation, with its stations and source."""
        ids = tuple(self.stations.id[i] for i in self._stations_of(row) if i != NONE)
        return Finding(level, message, ids, self.observations.source.label(row))

    def station_finding(self, level: str, message: str, stations: Sequence[int] | Ints) -> Finding:
        """A finding about stations, with the source of the first."""
        return Finding(level, message, tuple(self.stations.id[stations]), self.stations.source.label(stations[0]))

    def with_observations(self, **columns: Any) -> Network:
        return replace(self, observations=replace(self.observations, **columns))

    def with_stations(self, **columns: Any) -> Network:
        return replace(self, stations=replace(self.stations, **columns))

    def _stations_of(self, row: int) -> tuple[int, int, int]:
        return self.observations.at[row], self.observations.to[row], self.observations.back[row]


def _filled(blank: dict[str, tuple[Any, Any, Any]], columns: dict[str, Any]) -> dict[str, Any]:
    if unknown := columns.keys() - blank.keys():
        raise TypeError(f"no such column: {', '.join(sorted(unknown))}")
    filled = {name: (np.zeros if fill == 0 else np.empty)(shape, dtype) for name, (shape, fill, dtype) in blank.items()}
    for name, (_, default, _) in blank.items():
        if name in columns or default != 0:  # zeros take no memory until they are written
            filled[name][...] = columns.get(name, default)
    return filled
