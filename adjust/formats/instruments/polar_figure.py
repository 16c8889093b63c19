"""The shape of a job from its pointings alone, good to some centimetres. Positions are east + i north."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from .sights import BEARING, DELETED, Circle, Sights

_EARTH_RADIUS = 6_371_000.0 / 0.87  # with refraction


class Figure(NamedTuple):
    """Points that are rigidly tied, in a frame of their own."""

    places: dict[int, complex]
    turns: dict[int, complex]  # for each of its circles, what turns its rays into that frame


class Star(NamedTuple):
    """What one circle sees, from its station and with its zero to the north."""

    points: dict[int, complex]
    rays: dict[int, complex]


def stars_of(sights: Sights, circles: list[Circle]) -> list[Star]:
    stars = [Star({circle.station: 0j}, {}) for circle in circles]
    rays = 1j * np.exp(-1j * sights.left_direction())
    rows = np.flatnonzero(~np.isnan(sights.direction) & (sights.role != DELETED) & (sights.role != BEARING))
    columns = (column[rows].tolist() for column in (sights.circle, sights.target, rays, sights.reach()))
    for circle, target, ray, reach in zip(*columns):
        points, seen = stars[circle]
        ray = seen.setdefault(target, ray)  # a later round may be on a turned circle
        if reach > 0 and target not in points:
            points[target] = ray * reach
    return stars


def figures_of(stars: list[Star], circles: list[Circle]) -> Iterator[Figure]:
    """Each grows from a star, by those that share two points with it, or their station and a ray."""
    seen_by: dict[int, list[int]] = {}
    for number, (star, circle) in enumerate(zip(stars, circles)):
        for point in (circle.station, *star.rays):
            seen_by.setdefault(point, []).append(number)
    joined: set[int] = set()
    for seed, star in enumerate(stars):
        if seed in joined or len(star.points) < 2:
            continue
        figure = Figure(dict(star.points), {seed: 1 + 0j})
        joined.add(seed)
        fresh = deque(star.points)
        shared: dict[int, list[int]] = {}
        while fresh:
            point = fresh.popleft()
            for number in seen_by.pop(point, ()):
                if number not in joined:
                    ties = shared.setdefault(number, [])
                    ties.append(point)
                    if (added := _join(figure, number, stars[number], circles[number].station, ties)) is not None:
                        joined.add(number)
                        fresh += added
        yield figure


def _join(figure: Figure, number: int, star: Star, station: int, ties: list[int]) -> list[int] | None:
    """The points that a star adds, if its newest tie and an earlier one place it."""
    places, last = figure.places, ties[-1]
    for other in ties[:-1][:20]:
        first, second = (last, other) if last == station else (other, last)
        if first in star.points and second in star.points:
            own = star.points[second] - star.points[first]
        else:
            own = star.rays[second] if first == station else 0j
        if abs(own) > 1e-3 and abs(span := places[second] - places[first]) > 1e-3:
            turn = figure.turns[number] = span / abs(span) * abs(own) / own
            origin = places[first] - turn * star.points[first]
            added = [point for point in star.points if point not in places]
            places.update((point, origin + turn * star.points[point]) for point in added)
            return added
    return None


def height_figures(at: Ints, to: Ints, rise: Floats, length: Floats) -> Iterator[dict[int, tuple[float, float]]]:
    """For each connected piece its points, with their heights above the first and the way from it."""
    links: dict[int, list[tuple[int, float, float]]] = {}
    rows = np.flatnonzero(~np.isnan(rise))
    pair = (np.minimum(at, to).astype(np.int64) << 32) + np.maximum(at, to)
    rows = np.sort(rows[np.unique(pair[rows], return_index=True)[1]])  # only a line's first reading would be followed
    for start, end, step, way in zip(*(column[rows].tolist() for column in (at, to, rise, np.nan_to_num(length)))):
        links.setdefault(start, []).append((end, step, way))
        links.setdefault(end, []).append((start, -step, way))
    done: set[int] = set()
    for seed in links:
        if seed not in done:
            piece, fresh = {seed: (0.0, 0.0)}, [seed]
            for point in fresh:
                height, far = piece[point]
                for other, step, way in links[point]:
                    if other not in piece:
                        piece[other] = height + step, far + way
                        fresh.append(other)
            done.update(piece)
            yield piece


def curved_rise(sights: Sights) -> Floats:
    return np.where(sights.role == DELETED, np.nan, sights.rise() + sights.reach() ** 2 / (2 * _EARTH_RADIUS))
