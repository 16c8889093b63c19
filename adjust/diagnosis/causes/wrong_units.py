"""The whole input was read in the wrong unit, or with its axes exchanged."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Bools, Floats
from ...data.network import OMIT, Network
from ...data.rows import rows_of
from ...data.units import (
    LENGTH_UNITS,
    from_radians,
    to_radians,
)
from ...equations.unknowns.effect import LEVELLING
from ...geodesy.frames import Frame
from ..edits import OBSERVATIONS, STATIONS, Edit, edited
from ..fit import started_near
from ..hypothesis import EXACT, Hypothesis
from ..outcasts import misclosures
from ..scene import Scene

_SAMPLE = 400  # stations on which each reading is first tried, or as many more as take in three of the control
_LARGEST_SAMPLE = 3000


@dataclass(frozen=True)
class WrongUnits(Hypothesis):
    cause, sizing, share, local = "units", EXACT, 0.03, False

    changes: tuple[Edit, ...] = ()
    words: str = ""
    way_out: str = ""

    @property
    def is_urgent(self) -> bool:
        return True

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        """Only where the misfit is gross and widespread, and the other reading at least starts better."""
        widespread = np.count_nonzero(scene.w > 10) > 0.2 * scene.stats.checked.sum()
        if (scene.solution.sigma0 or 0) < 10 or not widespread:
            return
        inside = ~rows_of(scene.fit.network.observations, ~_sample(scene))
        present = _start_misfit(scene, scene.fit.network, inside)
        readings = [*_other_axes(scene), *_other_angles(scene), *_other_lengths(scene)]
        misfits = [_start_misfit(scene, edited(scene.fit.network, changes), inside) for changes, _, _ in readings]
        for place in np.argsort(misfits, kind="stable")[:3]:
            if misfits[place] < 0.85 * present:
                changes, words, way_out = readings[place]
                rows = changes[0].rows if changes[0].table == OBSERVATIONS else np.zeros(0, int)
                yield cls(scene, (), rows, None, 5.0, tuple(changes), words, way_out)

    def edits(self, size: Floats) -> list[Edit]:
        return list(self.changes)

    def message(self, size: Floats) -> str:
        return f"{self.words}. {self.way_out}."

    def change(self, size: Floats) -> str:
        return f"{self.words}, and were read so."


Reread = tuple[list[Edit], str, str]


def _other_axes(scene: Scene) -> Iterator[Reread]:
    position, frame = scene.fit.network.stations.position, scene.survey.frame
    if not (isinstance(frame, Frame) and frame.geocentric):
        rows = np.flatnonzero(np.isfinite(position[:, 0]))
        edits = [Edit(STATIONS, "e", rows, position[rows, 1]), Edit(STATIONS, "n", rows, position[rows, 0])]
        yield edits, "East and north seem to be swapped", "Swap the axes"


def _other_angles(scene: Scene) -> Iterator[Reread]:
    network = scene.fit.network
    rows = np.flatnonzero(network.observations.having("angular") & np.isfinite(network.observations.value))
    written = from_radians(network.observations.value[rows], network.angle_unit)
    readings = [
        (
            to_radians(written, unit),
            f"The angles seem to be in another unit, and fit when read as {name}",
            f"Set the angle unit to {unit}",
        )
        for unit, name in (("deg", "decimal degrees"), ("gon", "gon"), ("dms", "packed DDD.MMSS"))
        if unit != network.angle_unit
    ]
    readings.append((written, "The angles seem to be in radians", "Convert them to degrees or gon"))
    for value, words, way_out in readings:
        if len(rows) and (np.abs(value) < 2.01 * np.pi).all():
            yield [Edit(OBSERVATIONS, "value", rows, value)], words, way_out


def _other_lengths(scene: Scene) -> Iterator[Reread]:
    observations = scene.fit.network.observations
    rows = np.flatnonzero(
        (observations.having("length") | observations.of_kind(*LEVELLING)) & np.isfinite(observations.value)
    )
    used = rows[scene.rows[rows]]
    # Where nothing else gives the scale, a smaller network would fit better only because its residuals shrink with it.
    if not len(used) or not scene.tests([(used, scene.observations.value[None, used])])[0].rank:
        return
    raised = np.flatnonzero((np.abs(observations.hi) > 0) | (np.abs(observations.ht) > 0))
    height = scene.fit.network.stations.position[:, 2]
    given = np.flatnonzero(np.isfinite(height))
    foot = LENGTH_UNITS["us-ft" if abs((scene.survey.frame.unit or 0) - LENGTH_UNITS["us-ft"]) < 1e-9 else "ft"]
    for factor, words, way_out in (
        (foot, "The distances seem to be in feet", "Set the length unit"),
        (1 / foot, "The coordinates seem to be in feet, unlike the distances", "Check the CRS and the unit"),
    ):
        # The heights of instruments and targets, and those of the stations, may be in either unit.
        edits = [Edit(OBSERVATIONS, "value", rows, observations.value[rows] * factor)]
        tripods = [
            Edit(OBSERVATIONS, name, raised, getattr(observations, name)[raised] * factor) for name in ("hi", "ht")
        ]
        marks = [Edit(STATIONS, "h", given, height[given] * factor)]
        for with_tripods, with_marks in product(range(1 + bool(len(raised))), range(1 + bool(len(given)))):
            yield edits + tripods * with_tripods + marks * with_marks, words, way_out


def _start_misfit(scene: Scene, network: Network, kept: Bools) -> float:
    network = network.with_observations(use=np.where(kept, network.observations.use, OMIT).astype(np.int8))
    if (survey := started_near(network, scene.fit, fresh=True)) is None:
        return np.inf
    observations, rows = survey.network.observations, survey.weighted
    size = misclosures(observations, survey.geometry, survey.active)[rows] / observations.sigma[rows]
    return float(np.mean(np.log1p(np.nan_to_num(size / 10, nan=1e9) ** 2))) if rows.any() else np.inf


def _sample(scene: Scene) -> Bools:
    """The stations around one of the control."""
    count, control = len(scene.ids), scene.control[0]
    if count <= _SAMPLE:
        return np.ones(count, bool)
    plan = scene.survey.flat(scene.survey.geometry)[:2]
    order = np.argsort(np.hypot(*(plan - plan[:, [control.argmax()]])))
    third = np.flatnonzero(control[order])[:3].max(initial=0)
    return np.isin(np.arange(count), order[: min(max(_SAMPLE, int(1.2 * third)), _LARGEST_SAMPLE)])
