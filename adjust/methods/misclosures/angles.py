"""Figures of angles alone: station horizons, triangles, and angles between known bearings."""

from __future__ import annotations

import cmath
import heapq
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...arrays import Floats
from ..graph import Graph, Sum, combined, mean, short_loops, wrapped
from ..pointings import mutual_sights, pointings
from ..reduction import BEARINGS
from .figures import Field, Figure

_ON_A_SIDE = 4  # triangles tried: where all stations see one another, their number would grow with the cube


class Angles:
    """The horizontal angles and bearings, reduced to the plane."""

    def __init__(self, field: Field, reduced: Floats, known: dict[int, Sum]) -> None:
        self.field, self.known = field, known
        self.stations = pointings(field.observations, field.rows, reduced, field.variance)
        self.bearings = Graph(circular=True)  # each from the lower station to the higher
        for at, to, measured in field.measurements(field.observations.of_kind(*BEARINGS), reduced):
            self.bearings.add(min(at, to), max(at, to), combined([(1, measured)], math.pi * (at > to)))
        self._turns: dict[tuple[int, int, int], Sum | None] = {}
        self._references: dict[int, list[int]] = {}

    def turn(self, at: int, back: int, to: int) -> Sum | None:
        """The angle at a station, clockwise from one sight to another."""
        if (key := (at, back, to)) not in self._turns:
            if (other := self._turns.get((at, to, back))) is not None:
                return combined([(-1, other)])
            self._turns[key] = self.stations[at].between(back, to) if at in self.stations else None
        return self._turns[key]

    def bearing(self, at: int, to: int) -> Sum | None:
        """Of a line between known points, or else as observed."""
        if at in self.known and to in self.known:
            return self._by_coordinates(at, to)
        return self._observed(at, to)

    def references(self, at: int) -> list[int]:
        """The stations sighted from this one whose bearings are known."""
        if at not in self._references:
            sighted = self.stations[at].edges if at in self.stations else {}
            found = sighted.keys() & self.bearings.edges.get(at, {}).keys()
            self._references[at] = sorted(found | (sighted.keys() & self.known.keys() if at in self.known else set()))
        return self._references[at]

    def figures(self) -> Iterator[Figure]:
        for at, graph in self.stations.items():
            yield from _horizons(at, graph)
            yield from self._orientations(at)
        yield from self.field.repeats(self.bearings, "azimuth", scalar=True)
        for low, high, _ in self.bearings.pairs():
            observed = self._observed(low, high)
            if observed and low in self.known and high in self.known and (given := self._by_coordinates(low, high)):
                yield Figure("orientation", "azimuth", (low, high), wrapped(combined([(1, observed), (-1, given)])))
        yield from self._triangles()

    def _observed(self, at: int, to: int) -> Sum | None:
        if to not in self.bearings.edges.get(at, ()):
            return None
        return combined([(1, mean(self.bearings.edges[at][to], circular=True))], math.pi * (at > to))

    def _by_coordinates(self, at: int, to: int) -> Sum | None:
        line, terms, _ = combined([(1, self.known[to]), (-1, self.known[at])])
        return Sum(cmath.phase(line), {row: (step / line).imag for row, step in terms.items()}) if line else None

    def _orientations(self, at: int) -> Iterator[Figure]:
        references = self.references(at)
        for back, to in zip(references, references[1:]):
            turn, start, end = self.turn(at, back, to), self.bearing(at, back), self.bearing(at, to)
            if turn and start and end:
                misclosure = wrapped(combined([(1, turn), (1, start), (-1, end)]))
                yield Figure("orientation", "angle", (back, at, to), misclosure)

    def _triangles(self) -> Iterator[Figure]:
        """An independent set, the smallest first. A triangle that is the sum of others says nothing new."""
        sights = mutual_sights(self.stations)
        points = (self.field.points if self.field.located[0].all() else np.arange(len(self.field.points))).tolist()
        around: dict[tuple[int, ...], float] = {}
        for a in sights:
            for b in (b for b in sights[a] if a < b):
                ends, side = (points[a], points[b]), abs(points[a] - points[b])
                sizes = [(side + abs(points[c] - ends[0]) + abs(points[c] - ends[1]), c) for c in sights[a] & sights[b]]
                heapq.heapify(sizes)
                found = 0
                while sizes and found < _ON_A_SIDE:
                    size, c = heapq.heappop(sizes)
                    if (triangle := tuple(sorted((a, b, c)))) in around or all(self._corners(*triangle)):
                        around[triangle] = size
                        found += 1
        independent = _Independence()
        for a, b, c in sorted(around, key=lambda triangle: (around[triangle], triangle)):
            if independent.accepts({(a, b), (a, c), (b, c)}):
                turns = [turn for turn in self._corners(a, b, c) if turn]
                hand = math.copysign(1, sum(math.sin(turn.value) for turn in turns))
                misclosure = wrapped(combined(((hand, turn) for turn in turns), -math.pi))
                yield Figure("triangle", "angle", (a, b, c, a), misclosure)

    def _corners(self, a: int, b: int, c: int) -> list[Sum | None]:
        return [self.turn(a, b, c), self.turn(b, c, a), self.turn(c, a, b)]


def _horizons(at: int, graph: Graph) -> Iterator[Figure]:
    def star(nodes: list[int]) -> list[int]:
        return [station for node in nodes if node >= 0 for station in (at, node)][1:] or [at]

    for low, high, measured in graph.pairs():
        for one, other in zip(measured, measured[1:]):
            path = (low, at, high) if low >= 0 else (at, high)
            yield Figure(
                "repeat", "angle" if low >= 0 else "direction", path, wrapped(combined([(1, one), (-1, other)]))
            )
    for loop in short_loops(graph.edges):
        yield Figure("horizon" if min(loop) >= 0 else "sets", "angle", star(loop[:-1]), as_read(graph.along(loop)))


def as_read(misclosure: Sum) -> Sum:
    """In the sense in which most of its angles were read, so that angles too large give a misclosure above zero."""
    return wrapped(combined([(-1 if sum(misclosure.terms.values()) < -0.5 else 1, misclosure)]))


class _Independence:
    """Gaussian elimination, modulo two, on sets of sides. The side met last is the pivot, which keeps them short."""

    def __init__(self) -> None:
        self._number: dict[tuple[int, int], int] = defaultdict(lambda: len(self._number))
        self._basis: dict[int, set[int]] = {}

    def accepts(self, sides: set[tuple[int, int]]) -> bool:
        rest = {self._number[side] for side in sorted(sides)}
        while rest and (pivot := max(rest)) in self._basis:
            rest ^= self._basis[pivot]
        if rest:
            self._basis[pivot] = rest
        return bool(rest)
