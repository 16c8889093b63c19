"""Turns face-right readings into face left."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .arrays import Bools, Ints
from .findings import INFO, Finding, counted
from .geometry import Geometry
from .network import OMIT, Network, Observations
from .solver.model import computed_values, direction_sets, mean_orientations
from .units import wrap

_OPPOSITE = np.radians(178)  # readings this far apart are of two faces


def to_face_left(network: Network) -> tuple[Network, Bools]:
    """The network reduced, and the directions of sets that were read in both faces.

    A zenith angle shows its face. A direction takes the face of the zenith angle read with it, and then agrees with
    the first reading of its target in the set.
    """
    observations = network.observations
    value, used = observations.value.copy(), observations.use != OMIT
    zenith = observations.of_kind("zenith") & (value > np.pi) & (value <= 2 * np.pi)
    elevation = observations.of_kind("vertical_angle") & (np.abs(value - np.pi) < np.pi / 2)
    value[zenith] = 2 * np.pi - value[zenith]
    value[elevation] = np.pi - value[elevation]

    directions = np.flatnonzero(used & observations.of_kind("direction"))
    turned = np.zeros(len(value), bool)
    if (zenith | elevation).any():
        steep = np.flatnonzero(used & observations.of_kind("zenith", "vertical_angle"))
        turned[directions] = _read_with(observations, directions, steep, zenith | elevation)
    row_set = direction_sets(observations, used)[1]
    target = row_set[directions] * len(network.stations) + observations.to[directions]
    order = np.argsort(target, kind="stable")
    directions, target = directions[order], target[order]
    first = directions[np.searchsorted(target, target)]
    reading = value + np.pi * turned
    turned[directions] ^= np.abs(wrap(reading[directions] - reading[first])) > _OPPOSITE
    value[turned] = (value[turned] + np.pi) % (2 * np.pi)

    changed = np.flatnonzero(used & (zenith | elevation | turned))
    if not len(changed):
        return network, turned
    message = f"{counted(len(changed), 'reading')} in face right, from this one on, now stand in face left."
    finding = Finding(INFO, message, source=observations.source.label(changed[0]))
    reduced = replace(network.with_observations(value=value), findings=(*network.findings, finding))
    return reduced, used & np.isin(row_set, row_set[turned])


def align_faces(network: Network, two_faced: Bools, geometry: Geometry) -> Network:
    """In sets read in both faces, turn the targets that were first read in the other face than most."""
    if not two_faced.any():
        return network
    observations, rows = network.observations, np.flatnonzero(two_faced)
    stations, row_set = direction_sets(observations, two_faced)
    offset = computed_values(observations, geometry, two_faced)[rows] - observations.value[rows]
    # Doubled angles are the same in both faces, which gives the set's axis; the majority gives its sense.
    axis = mean_orientations(2 * offset, row_set[rows], len(stations))[row_set[rows]] / 2
    along = np.cos(offset - axis)
    sense = np.where(np.bincount(row_set[rows], along) < 0, -1, 1)[row_set[rows]]
    against = rows[along * sense < np.cos(np.radians(170))]
    value = observations.value.copy()
    value[against] = (value[against] + np.pi) % (2 * np.pi)
    return network.with_observations(value=value)


def _read_with(observations: Observations, directions: Ints, steep: Ints, face_right: Bools) -> Bools:
    """Whether each direction pairs with a face-right zenith angle: the n-th of a sight with its n-th."""
    sight = observations.at.astype(np.int64) << 32 | observations.to
    order = np.argsort(sight[directions], kind="stable")
    steep = steep[np.argsort(sight[steep], kind="stable")]
    own = sight[directions[order]]
    first, start = np.searchsorted(own, own), np.searchsorted(sight[steep], own)
    paired = np.searchsorted(own, own, "right") - first == np.searchsorted(sight[steep], own, "right") - start
    found = np.zeros(len(directions), bool)
    found[order[paired]] = face_right[steep[(start + np.arange(len(own)) - first)[paired]]]
    return found
