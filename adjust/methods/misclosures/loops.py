"""Figures of differences that simply add up: levelling and GNSS. Also the checks of single sloping lines."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Callable

import numpy as np

from ...geometry import EllipsoidGeometry
from ...solver.model import computed_values
from ...solver.start.sights import vectors
from ..graph import Graph, Sum, combined, short_loops
from .figures import Field, Figure

Run = Callable[[int, int], float]  # the length of a line


def levelling(field: Field) -> Iterator[Figure]:
    observations, graph, runs = field.observations, Graph(), {}
    rows = observations.of_kind("height_difference")
    rows |= observations.of_kind("coordinate_difference") & (observations.component == 2)
    length = np.abs(field.points[observations.to] - field.points[observations.at])
    length = np.where(np.isnan(observations.length), length, observations.length)
    for at, to, rise in field.measurements(rows, observations.value):
        graph.add(at, to, rise)
        runs[at, to] = runs[to, at] = length[next(iter(rise.terms))]
    heights = (field.geometry.height - field.geometry.geoid).tolist()
    known = field.known(heights, {2: np.ones(len(heights))})
    yield from _closed(field, graph, known, "levelling", "height_difference", lambda at, to: runs[at, to])


def gnss(field: Field) -> Iterator[Figure]:
    observations, geometry, graph, axes = field.observations, field.geometry, Graph(), np.eye(3)
    first, vector = vectors(observations, field.rows)
    for row, value in zip(first.tolist(), vector.T):
        measured = Sum(value, dict(zip(range(row, row + 3), axes)), float(field.variance[row : row + 3].sum()))
        graph.add(int(observations.at[row]), int(observations.to[row]), measured)
    if isinstance(geometry, EllipsoidGeometry):
        known = field.known(geometry.cartesian.T, dict(enumerate(geometry.axes.transpose(0, 2, 1))))
    else:
        slopes = {component: [axis] * len(geometry.height) for component, axis in enumerate(axes)}
        known = field.known(geometry.coordinates.T, slopes)
    yield from _closed(field, graph, known, "gnss", "gnss", lambda at, to: math.hypot(*graph.edges[at][to][0].value))


def _closed(field: Field, graph: Graph, known: dict[int, Sum], name: str, quantity: str, run: Run) -> Iterator[Figure]:
    for figure in field.repeats(graph, quantity):
        yield figure._replace(length=run(*figure.path))
    for path in short_loops(graph.edges, known):
        misclosure, closed = graph.along(path), path[0] == path[-1]
        if not closed:
            misclosure = combined([(1, misclosure), (1, known[path[0]]), (-1, known[path[-1]])])
        yield Figure(
            f"{name}_{'loop' if closed else 'line'}", quantity, path, misclosure, sum(map(run, path, path[1:]))
        )


def sloping_lines(field: Field) -> Iterator[Figure]:
    """Slope distances and zenith angles, forward against back.

    Each is taken less its value at the rough positions. That removes instrument heights, curvature and refraction,
    while the errors of those positions cancel between the two.
    """
    observations = field.observations
    steep, slope = observations.of_kind("zenith", "vertical_angle"), observations.of_kind("slope_distance")
    placed = field.located.all(axis=0)
    placed = field.rows & (steep | slope) & placed[observations.at] & placed[observations.to]
    excess = observations.value - computed_values(observations, field.geometry, placed)
    level = slope & ~placed & (observations.hi == observations.ht)  # as long as the line between the marks
    excess[level] = observations.value[level]

    lines = Graph()
    for at, to, measured in field.measurements(slope & np.isfinite(excess), excess):
        lines.add(min(at, to), max(at, to), measured)
    for figure in field.repeats(lines, "slope_distance", scalar=True):
        yield figure._replace(length=observations.value[next(iter(figure.misclosure.terms))])
    lines, sense = Graph(), np.where(observations.of_kind("vertical_angle"), -1.0, 1.0)
    for at, to, measured in field.measurements(steep & np.isfinite(excess), excess):
        lines.add(at, to, combined([(sense[next(iter(measured.terms))], measured)]))
    yield from field.repeats(lines, "zenith")
