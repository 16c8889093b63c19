"""An instrument, antenna or target stood beside its mark."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...data.units import (
    wrap,
)
from ...findings import listing
from ..edits import Edit
from ..hypothesis import Hypothesis
from ..scene import Scene
from ..size_words import offset_words


@dataclass(frozen=True)
class Centring(Hypothesis):
    cause, share = "centring", 0.08

    of_target: bool = False

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        count = len(scene.ids)
        for station in scene.suspects:
            parts = [(rows, count, False) for rows in scene.setups(station)]
            parts += [(rows, scene.rows.sum(), True) for rows in scene.sights(station)]
            for rows, among, of_target in parts:
                slopes = scene.slopes(rows, station)[:2]
                if (bears := slopes.any(axis=0)).sum() > 1:
                    others = np.unique(scene.observations.at[rows]).tolist() if of_target else []
                    yield cls(scene, (station, *others), rows[bears], slopes[:, bears], among, of_target)

    def edits(self, size: Floats) -> list[Edit]:
        """The readings, reduced to the mark."""
        step = np.zeros((3, len(self.scene.ids)))
        step[:2, self.stations[0]] = size
        change = self.scene.computed(self.rows) - self.scene.computed(self.rows, step)
        return [self.added(np.where(self.scene.observations.having("angular")[self.rows], wrap(change), change))]

    @property
    def shots(self) -> Ints:
        shots, setup = self.scene.shots(), self.scene.observations.setup
        return shots[:0] if self.of_target else shots[np.isin(setup[shots], setup[self.rows])]

    def oddness(self, size: Floats) -> float:
        return float(np.hypot(*size))

    def message(self, size: Floats) -> str:
        return f"The {self._subject} stood about {offset_words(size)} of the mark. Check its centring."

    def change(self, size: Floats) -> str:
        return f"The readings were reduced to the mark from the {self._subject} {offset_words(size)} of it."

    @property
    def _subject(self) -> str:
        thing = (
            "antenna"
            if self.scene.observations.setup[self.rows[0]] < 0
            else "target"
            if self.of_target
            else "instrument"
        )
        return f"{thing} at {self.names[0]}" + f", as sighted from {listing(self.names[1:], 4)}," * self.of_target
