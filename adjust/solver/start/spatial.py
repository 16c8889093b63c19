"""Stations that must be placed in three dimensions at once."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ...arrays import Bools, Floats
from ...geometry import EllipsoidGeometry, Geometry
from ...network import Observations


def place_in_space(observations: Observations, rows: Bools, geometry: Geometry) -> tuple[Floats, dict[int, Floats]]:
    """The geometry's coordinates with more of their NaNs filled, and for some stations a second position that fits."""
    ranges: dict[int, dict[int, float]] = defaultdict(dict)
    for row in np.flatnonzero(rows & observations.of_kind("slope_distance")):
        at, to = int(observations.at[row]), int(observations.to[row])
        ranges[at][to] = ranges[to][at] = observations.value[row]
    coordinates, rivals = geometry.coordinates.copy(), {}
    ellipsoid = geometry.frame.ellipsoid if isinstance(geometry, EllipsoidGeometry) else None
    steep = rows & observations.of_kind("zenith", "vertical_angle")
    sighted = {*observations.at[steep].tolist(), *observations.to[steep].tolist()}
    queue = list(ranges)
    for station in queue:
        known = [other for other in ranges[station] if np.isfinite(coordinates[:, other]).all()]
        if np.isfinite(coordinates[2, station]) or station in sighted or len(known) < 3:
            continue
        centres = ellipsoid.geocentric(*coordinates[:, known]) if ellipsoid else coordinates[:, known]
        places = _multilaterate(centres, np.array([ranges[station][other] for other in known]))
        if places is None:
            continue
        places = ellipsoid.geodetic(places) if ellipsoid else places
        places = places[:, np.argsort(places[2])]
        coordinates[:, station] = places[:, 0]
        if places.shape[1] > 1:
            rivals[station] = places[:, 1]
        queue += ranges[station]
    return coordinates, rivals


def _multilaterate(centres: Floats, ranges: Floats) -> Floats | None:
    """(3, 1), or (3, 2) where the mirror image in the centres' plane fits as well."""
    middle = centres.mean(axis=1, keepdims=True)
    axes, spread, _ = np.linalg.svd(centres - middle)
    if spread[1] < 1e-6 * spread[0]:
        return None
    local = axes.T @ (centres - middle)
    power = (local**2).sum(axis=0) - ranges**2
    foot = np.linalg.lstsq(2 * local[:2].T, power - power.mean(), rcond=None)[0]
    off = np.sqrt(max(-power.mean() - foot @ foot, 1e-6 * ranges.min() ** 2))
    places, misses = [], []
    for side in (1, -1):
        point = np.array([*foot, side * off])
        for _ in range(10):
            rays = point[:, None] - local
            length = np.linalg.norm(rays, axis=0)
            point = point + np.linalg.lstsq((rays / length).T, ranges - length, rcond=1e-6)[0]
        places.append(point)
        misses.append(np.linalg.norm(np.linalg.norm(point[:, None] - local, axis=0) - ranges))
    order = np.argsort(misses)
    twofold = max(misses) < 3 * min(misses) + 0.02 and np.linalg.norm(places[0] - places[1]) > 0.01
    return axes @ np.array(places).T[:, order[: 1 + twofold]] + middle
