"""Lines without `from` and `to` take them from the stations at their vertices."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsSpatialIndex,
)

from ...adjust.arrays import Bools, Floats, Texts
from ...adjust.data.kinds import CODES
from ...adjust.findings import ERROR, WARNING, Finding
from ...adjust.formats.tables.columns import TYPES, key
from ...adjust.formats.tables.sheet import NO
from ...adjust.formats.tables.two_tables import RawTable
from ...adjust.progress import Progress
from ..compat import tr
from .placement import Placement
from .source import Source, is_empty

Vertex = tuple[float, float]

_ENDS = ("back", "from", "to")
_CLEARLY_NEARER = 0.01  # a vertex that was snapped to one of two close stations is not in doubt


class _Unsnapped(Exception):
    """Why a line names no stations."""


class Snapper:
    """Finds the station at a vertex. `points` are in map units, and `tolerance` in metres."""

    def __init__(self, ids: Texts, points: Floats, placement: Placement, tolerance: float) -> None:
        rows = np.flatnonzero(np.isfinite(points[:, :2]).all(axis=1))
        self._ids, self._placement, self._tolerance = ids[rows], placement, tolerance
        self._origin = points[rows[0], :2].tolist() if len(rows) else [0.0, 0.0]
        self._points = [self._in_metres(point) for point in points[rows, :2].tolist()]
        self._index = QgsSpatialIndex()
        for number, point in enumerate(self._points):
            self._index.addFeature(number, QgsRectangle(*point, *point))
        self._found: dict[Vertex, list[tuple[float, str]]] = {}

    def nearest_station(self, vertex: Vertex) -> str | None:
        """None unless it is within the tolerance."""
        return next((name for distance, name in self._nearest(vertex) if distance <= self._tolerance), None)

    def station(self, vertex: Vertex) -> str:
        if not (nearest := self._nearest(vertex)):
            raise _Unsnapped(tr("No station has coordinates to snap this line to. Fill in its from and to."))
        distance, name = nearest[0]
        if not distance <= self._tolerance:
            message = tr(
                "No station lies within {tolerance:g} m of a vertex of this line; the nearest is {station}, at "
                "{distance:.3f} m. Snap the line to it, fill in from and to, or raise the snapping tolerance."
            )
            raise _Unsnapped(message.format(tolerance=self._tolerance, station=name, distance=distance))
        for further, other in nearest[1:2]:
            if further <= self._tolerance and distance >= _CLEARLY_NEARER * further - 1e-6:
                message = tr(
                    "Both {one} and {other} lie at a vertex of this line. Fill in its from and to, snap it to one of "
                    "them, or lower the snapping tolerance."
                )
                raise _Unsnapped(message.format(one=name, other=other))
        return name

    def _nearest(self, vertex: Vertex) -> list[tuple[float, str]]:
        if vertex not in self._found:
            point = self._in_metres(vertex)
            numbers = self._index.nearestNeighbor(QgsPointXY(*point), 2)
            self._found[vertex] = sorted((math.dist(point, self._points[at]), self._ids[at]) for at in numbers)
        return self._found[vertex]

    def _in_metres(self, vertex: Any) -> Vertex:
        placement, (east, north) = self._placement, self._origin
        shrink = math.cos(north * math.tau / placement.full_turn) if placement.full_turn else 1.0
        across = float(placement.near(vertex[0], east)) - east
        return across * shrink * placement.metres, (vertex[1] - north) * placement.metres


def open_rows(table: RawTable, guessed: Mapping[str, str]) -> list[int]:
    """The rows that lack a station which their geometry may give."""
    blank = [None] * len(table)
    back, at, to, kind = (table.columns.get(guessed.get(name, ""), blank) for name in (*_ENDS, "type"))
    booked = table.columns.get(guessed.get("angle", ""), blank)
    angular = _where(kind, _is_angle) | ~_where(booked, is_empty)
    return np.flatnonzero(_where(at, is_empty) | _where(to, is_empty) | (angular & _where(back, is_empty))).tolist()


def _where(cells: list[Any], test: Callable[[Any], bool]) -> Bools:
    distinct = set(cells)
    if len(passing := set(filter(test, distinct))) in (0, len(distinct)):
        return np.full(len(cells), bool(passing))
    return np.fromiter(map(passing.__contains__, cells), bool, len(cells))


def snapped(
    source: Source,
    table: RawTable,
    guessed: Mapping[str, str],
    rows: list[int],
    snapper: Snapper,
    transform: QgsCoordinateTransform | None,
    progress: Progress,
) -> tuple[RawTable, dict[str, str]]:
    """The table with the stations of these rows filled in, and the headings of its three columns of stations."""
    blank = [None] * len(table)
    headings = {name: guessed.get(name, name if name not in table.columns else f"{name} (snapped)") for name in _ENDS}
    ends = {name: list(table.columns.get(heading, blank)) for name, heading in headings.items()}
    kinds, uses = (table.columns.get(guessed.get(name, ""), blank) for name in ("type", "use"))
    row_of = dict(zip(table.source.number[rows].tolist(), rows))
    findings, kept = list(table.findings), np.ones(len(table), bool)
    for feature in source.features(QgsFeatureRequest().setNoAttributes(), progress):
        row, geometry = row_of.get(feature.id()), feature.geometry()
        if row is None or geometry.isEmpty():
            continue
        try:
            roles = _roles(_vertices(geometry, transform), _is_angle(kinds[row]), snapper)
            _fill({name: ends[name] for name in roles}, row, roles, snapper)
        except _Unsnapped as cause:
            kept[row] = False
            level = WARNING if key(str(uses[row])) in NO else ERROR
            findings.append(Finding(level, str(cause), source=table.source.label(row)))
    columns = {**table.columns, **{headings[name]: cells for name, cells in ends.items()}}
    left = np.flatnonzero(kept)
    columns = {name: [cells[row] for row in left.tolist()] for name, cells in columns.items()}
    return replace(table, columns=columns, source=table.source[left], findings=tuple(findings)), headings


def _fill(ends: dict[str, list[Any]], row: int, roles: dict[str, Vertex], snapper: Snapper) -> None:
    found = {name: snapper.station(vertex) for name, vertex in roles.items() if is_empty(ends[name][row])}
    named = {str(cells[row]).strip().removesuffix(".0") for name, cells in ends.items() if name not in found}
    if twice := named & set(found.values()):
        message = tr("This line is drawn against the stations that it names: {station} would be at two of its ends.")
        raise _Unsnapped(message.format(station=min(twice)) + " " + tr("Fill in all its stations, or none."))
    for name, station in found.items():
        ends[name][row] = station


def _is_angle(text: Any) -> bool:
    return TYPES.get(key(str(text))) == CODES["angle"]


def _vertices(geometry: QgsGeometry, transform: QgsCoordinateTransform | None) -> list[Vertex]:
    if geometry.constGet().partCount() > 1:
        raise _Unsnapped(tr("This line has several parts. Split it into single parts, or fill in its from and to."))
    if transform is not None:
        try:
            geometry.transform(transform)
        except QgsCsException:
            raise _Unsnapped(tr("This line lies outside the stations' CRS. Check the CRS of both layers.")) from None
    return [vertex for vertex, _ in groupby((point.x(), point.y()) for point in geometry.vertices())]


def _roles(vertices: list[Vertex], angle: bool, snapper: Snapper) -> dict[str, Vertex]:
    if len(vertices) == 3 and (angle or snapper.nearest_station(vertices[1])):
        return dict(zip(_ENDS, vertices))
    return {"from": vertices[0], "to": vertices[-1]}
