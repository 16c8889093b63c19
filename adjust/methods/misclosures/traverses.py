"""Traverses: loops of measured legs, and runs of them from one known point to another."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...arrays import Floats
from ..graph import Graph, Sum, combined, mean, short_loops, wrapped
from ..pointings import mutual_sights
from .angles import Angles, as_read
from .figures import Field, Figure


@dataclass(frozen=True)
class _Bearing:
    """A known bearing, carried onto one leg of a run."""

    leg: int
    turn: Sum | None  # from the known line to the leg; None if the leg is that line
    start: Sum
    reference: tuple[int, int]  # the known line


def measured_lines(field: Field, reduced: Floats, sloping: Graph) -> tuple[dict[tuple[int, int], Sum], list[Figure]]:
    """The mean length of each line in the plane, either way round, and the checks of repeated horizontal distances."""
    observations, legs = field.observations, Graph()
    for at, to, length in field.measurements(observations.having("length") & ~observations.having("height"), reduced):
        legs.add(min(at, to), max(at, to), length)
    repeats = list(field.repeats(legs, "distance", scalar=True))
    for low, high, measured in sloping.pairs():
        if high in legs.edges.get(low, ()):
            level, slope = mean(legs.edges[low][high]), mean(measured)
            repeats.append(Figure("repeat", "distance", (low, high), combined([(1, level), (-1, slope)]), level.value))
        for length in measured:
            legs.add(low, high, length)
    lengths = {}
    for low, high, measured in legs.pairs():
        lengths[low, high] = lengths[high, low] = mean(measured)
    return lengths, repeats


def traverses(angles: Angles, lengths: dict[tuple[int, int], Sum]) -> Iterator[Figure]:
    sighted: dict[int, dict[int, None]] = {}  # a leg that no angle or bearing touches can close next to nothing
    for low, high in (leg for leg in lengths if leg[0] < leg[1]):
        if low in angles.known and high in angles.known:
            given = combined([(1, angles.known[high]), (-1, angles.known[low])])
            if given.value:
                misclosure = combined([(1, lengths[low, high]), (-1, _modulus(given))])
                yield Figure("control_distance", "distance", (low, high), misclosure, abs(given.value))
        if _is_sighted(angles, low, high) or _is_sighted(angles, high, low):
            sighted.setdefault(low, {})[high] = sighted.setdefault(high, {})[low] = None
    for path in short_loops(sighted, angles.known):
        if len(path) > 2:
            yield from _traverse(angles, path, [lengths[leg] for leg in zip(path, path[1:])])


def polygons(angles: Angles, lengths: dict[tuple[int, int], Sum]) -> Iterator[Figure]:
    """The angular closure of rings with a side that is neither measured nor in a triangle."""
    sights = mutual_sights(angles.stations)
    bare = {(a, b) for a in sights for b in sights[a] if (a, b) not in lengths and not sights[a] & sights[b]}
    for ring in short_loops({at: dict.fromkeys(sorted(seen)) for at, seen in sights.items()}) if bare else ():
        if not bare.isdisjoint(zip(ring, ring[1:])) and all(turns := _turns(angles, ring)):
            yield Figure("traverse_angular", "angle", ring, as_read(_angle_sum(turns)))


def _turns(angles: Angles, path: list[int]) -> list[Sum | None]:
    """The angle that leads onto each leg, as if the path were a ring."""
    return [angles.turn(at, back, to) for back, at, to in zip([path[-2], *path], path, path[1:])]


def _angle_sum(turns: Sequence[Sum | None]) -> Sum:
    """Of a ring's clockwise angles, less what it should be."""
    return wrapped(combined(((1, turn) for turn in turns if turn), math.pi * len(turns)))


def _is_sighted(angles: Angles, at: int, to: int) -> bool:
    return (at in angles.stations and to in angles.stations[at].edges) or to in angles.bearings.edges.get(at, ())


def _traverse(angles: Angles, path: list[int], lengths: list[Sum]) -> Iterator[Figure]:
    """The path falls into runs at the stations that have no angle. What can be checked depends on those."""
    closed = path[0] == path[-1]
    turns = _turns(angles, path)
    if not closed:
        turns[0] = None
    elif None in turns:
        first = turns.index(None)
        path = path[first:-1] + path[: first + 1]
        turns, lengths = turns[first:] + turns[:first], lengths[first:] + lengths[:first]
    total = sum(length.value for length in lengths)
    if all(turns):
        misclosure = _angle_sum(turns)
        if len(turns) > 3:  # a triangle has its own figure
            yield Figure("traverse_angular", "angle", path, as_read(misclosure))
        vector = _vector(Sum(0.0, {}), turns, lengths, misclosure, range(1, len(turns)), len(turns))
        yield Figure("traverse_linear", "distance", path, vector, total)
        return

    starts = [leg for leg, turn in enumerate(turns) if turn is None]
    oriented, adrift = [], []
    for start, end in zip(starts, [*starts[1:], len(turns)]):
        run = path[start : end + 1], turns[start:end], lengths[start:end]
        known = _bearings(angles, run[0])
        for one, other in zip(known, known[1:]):
            if other.leg > one.leg or one.reference[0] != other.reference[0]:
                ends = [one.reference[1]] * bool(one.turn), [other.reference[1]] * bool(other.turn)
                first = one.leg + (one.reference[0] != run[0][one.leg] and bool(one.turn))
                last = other.leg + (other.reference[0] != run[0][other.leg] or not other.turn)
                drawn = [*ends[0], *run[0][first : last + 1], *ends[1]]
                yield Figure("traverse_angular", "angle", drawn, as_read(_bearing_misclosure(run[1], one, other)))
        if known:
            oriented.append(_oriented(run[1], run[2], known[0], known[-1]))
        else:
            adrift.append(_vector(Sum(0.0, {}), run[1], run[2]))
    if not closed:
        oriented += [angles.known[path[0]], combined([(-1, angles.known[path[-1]])])]
    sums = [combined((1, part) for part in oriented)] * bool(oriented) + adrift
    if len(sums) == 1:
        yield Figure("traverse_linear", "distance", path, sums[0], total)
    elif len(sums) == 2 and sums[0].value and sums[1].value:  # either can turn, so only their lengths compare
        misclosure = combined([(1, _modulus(sums[1])), (-1, _modulus(sums[0]))])
        yield Figure("traverse_linear", "distance", path, misclosure, total)


def _bearings(angles: Angles, run: list[int]) -> list[_Bearing]:
    """Along a run: the legs whose bearings are known, and at most one known line off it at each station."""
    found = []
    for place, at in enumerate(run):
        leg = min(place, len(run) - 2)
        along = run[leg + 1] if leg == place else run[leg]
        for reference in angles.references(at):
            turn, start = angles.turn(at, reference, along), angles.bearing(at, reference)
            if reference not in run[max(place - 1, 0) : place + 2] and turn and start:
                found.append(_Bearing(leg, combined([(1, turn)], math.pi * (leg != place)), start, (at, reference)))
                break
        if leg == place and (start := angles.bearing(at, along)):
            found.append(_Bearing(leg, None, start, (at, along)))
    return found


def _on_leg(known: _Bearing) -> Sum:
    return combined((1, part) for part in (known.start, known.turn) if part)


def _bearing_misclosure(turns: Sequence[Sum | None], one: _Bearing, other: _Bearing) -> Sum:
    carried = [(1, turn) for turn in turns[one.leg + 1 : other.leg + 1] if turn]
    return wrapped(combined([(1, _on_leg(one)), *carried, (-1, _on_leg(other))], math.pi * len(carried)))


def _oriented(turns: Sequence[Sum | None], lengths: list[Sum], first: _Bearing, last: _Bearing) -> Sum:
    before = [(-1, turn) for turn in turns[1 : first.leg + 1] if turn]
    start = combined([(1, _on_leg(first)), *before], math.pi * len(before))
    sharing = [0] * bool(first.turn) + list(range(first.leg + 1, last.leg + 1))
    if first is last or not (count := len(sharing) + bool(last.turn)):
        return _vector(start, turns, lengths)
    return _vector(start, turns, lengths, _bearing_misclosure(turns, first, last), sharing, count)


def _vector(
    start: Sum,
    turns: Sequence[Sum | None],
    lengths: list[Sum],
    misclosure: Sum | None = None,
    sharing: Sequence[int] = (),
    count: int = 1,
) -> Sum:
    """From end to end of a run whose first leg has the bearing `start`.

    As in the field book, an angular misclosure is first spread equally over `count` angles, of which those that lead
    onto the legs `sharing` turn this run.
    """
    turned, shared = [start, *(turn or Sum(0.0, {}) for turn in turns[1:])], set(sharing)
    share = misclosure.value / count if misclosure else 0.0
    bearing, heading = -math.pi, []
    for leg, turn in enumerate(turned):
        bearing += math.pi + turn.value - share * (leg in shared)
        heading.append(cmath.rect(1, bearing))
    parts, rest, swing = [], 0j, 0j
    for leg in reversed(range(len(turned))):  # an angle swings all the legs after it
        rest += heading[leg] * lengths[leg].value
        swing += 1j * rest * (leg in shared)
        parts += [(heading[leg], lengths[leg]), (1j * rest, turned[leg])]
    if misclosure:
        parts.append((-swing / count, misclosure))
    return Sum(rest, combined(parts).terms)


def _modulus(vector: Sum) -> Sum:
    size = abs(vector.value)
    return Sum(size, {row: (slope * size / vector.value).real for row, slope in vector.terms.items()})
