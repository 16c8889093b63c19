"""The circle turned in the middle of a set, as when the tripod is knocked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...data.phrases import amount
from ...data.units import (
    wrap,
)
from ..hypothesis import Hypothesis
from ..scene import Scene
from ..size_words import angle_unit_of


@dataclass(frozen=True)
class CircleSlip(Hypothesis):
    cause = "circle_slip"

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        row_set = scene.solution.structure.model.row_set
        for station in scene.suspects:
            rows = scene.rows_at(station)
            rows = rows[(scene.observations.at[rows] == station) & (row_set[rows] >= 0)]
            for number in np.unique(row_set[rows]):
                own = rows[row_set[rows] == number]
                # In a set of two, a slip is no more than a wrong reading.
                for first in range(1, len(own)) if len(own) > 2 else ():
                    yield cls(scene, (station,), own[first:], np.ones((1, len(own) - first)), scene.rows.sum() / 3)

    @property
    def shots(self) -> Ints:
        """All that were read after the last sound direction, as the slip may have come before any of them."""
        observations, first = self.scene.observations, self.rows[0]
        alike = (observations.at == observations.at[first]) & (observations.set == observations.set[first])
        sound = np.flatnonzero((alike & self.scene.rows & observations.of_kind("direction"))[:first])
        shots = self.scene.shots("direction")
        return shots[alike[shots] & (shots > sound.max(initial=-1))]

    def message(self, size: Floats) -> str:
        return (
            f"The circle at {self.names[0]} seems to have slipped by about {self._words(size)} before the sight to "
            f"{self._target}. Give the directions from there on a `set` of their own."
        )

    def change(self, size: Floats) -> str:
        return (
            f"The directions at {self.names[0]}, from that to {self._target} on, were turned back by "
            f"{self._words(size)}."
        )

    @property
    def unit(self) -> tuple[str, float]:
        return angle_unit_of(self.scene.network)

    @property
    def _target(self) -> str:
        return self.scene.ids[self.scene.observations.to[self.rows[0]]]

    def _words(self, size: Floats) -> str:
        return amount(self.scene.network, int(self.rows[0]), float(wrap(size)[0]))
