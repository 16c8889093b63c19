"""A wrong constant in the distances to one prism, to one kind of target, of a group, or in all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...equations.unknowns.effect import DISTANCES
from ...findings import metres
from ..edits import Edit
from ..hypothesis import Hypothesis
from ..scene import Scene
from ..size_words import of_group, too

# Leica's constants count from -34.4 mm, so a mix of two makers' conventions gives these too.
_USUAL = (0.0044, 0.0169, 0.0175, 0.0231, 0.030, 0.0344, 0.040)


@dataclass(frozen=True)
class PrismConstant(Hypothesis):
    cause, share, local = "prism_constant", 0.08, False

    subject: str = ""

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        observations, distances = scene.observations, scene.of_kind(*DISTANCES)

        def of(rows: Ints, subject: str, among: float, stations: tuple[int, ...] = ()) -> Iterator[Hypothesis]:
            if len(rows) and (len(rows) < len(distances) or among == 1):
                yield (OnePrism if stations else cls)(scene, stations, rows, np.ones((1, len(rows))), among, subject)

        for group, rows in scene.by_group(distances):
            yield from of(rows, f"All distances{of_group(group)}", 1 if group is None else 3)
        for height, count in Counter(observations.ht[distances].tolist()).most_common(3) if scene.suspects else ():
            rows = distances[observations.ht[distances] == height]
            if count > 3 and len(set(observations.to[rows].tolist())) > 1:
                yield from of(rows, f"The distances to targets with a height of {height:.3f} m", 10)
        for station in scene.suspects:
            name, among = scene.ids[station], len(scene.ids)
            yield from of(
                distances[observations.to[distances] == station], f"The distances to {name}", among, (station,)
            )

    @property
    def shots(self) -> Ints:
        return self.rows[:0] if self.stations else self.scene.shots_like(self.rows, *DISTANCES)

    def edits(self, size: Floats) -> list[Edit]:
        return self.with_shots(super().edits(size), -size[0])

    def oddness(self, size: Floats) -> float:
        return abs(size[0]) / 0.06

    def message(self, size: Floats) -> str:
        sd = self.scene.tests([(self.rows, np.ones((1, len(self.rows))))])[0].cofactors[0, 0] ** 0.5
        usual = min(_USUAL, key=lambda constant: abs(abs(size[0]) - constant))
        known = abs(abs(size[0]) - usual) < 2.5 * sd + 0.0005 and sd < 0.002
        hint = f" {usual * 1000:g} mm is a usual difference between prisms." * bool(known)
        return (
            f"{self.subject} are about {metres(abs(size[0]))} {too(size[0], 'long', 'short')}. Check the "
            f"prism constant.{hint}"
        )

    def change(self, size: Floats) -> str:
        return f"{self.subject} were {'shortened' if size[0] > 0 else 'lengthened'} by {metres(abs(size[0]))}."


@dataclass(frozen=True)
class OnePrism(PrismConstant):
    local = True
