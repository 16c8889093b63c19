"""Two control stations have each other's coordinates, or one has its east and north exchanged."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...arrays import Floats
from ...findings import listing
from ...quality.significance import beyond_chance
from ..edits import STATIONS, Edit
from ..hypothesis import EXACT, Hypothesis
from ..scene import Scene


@dataclass(frozen=True)
class SwappedControl(Hypothesis):
    cause, sizing, share, structural, local = "swapped_control", EXACT, 0.03, True, False

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        if not (scene.is_gross or scene.w.max(initial=0) > 30):
            return
        stations, model = scene.network.stations, scene.solution.structure.model
        # The list may hold the true place under a name that this job never sighted.
        listed = np.flatnonzero(
            scene.control.any(axis=0) | (stations.fix.any(axis=1) & (not scene.survey.options.free))
        )
        strain = np.zeros(len(scene.ids) + 1)
        role, rows = np.nonzero(np.isin(model.ends, listed))
        np.maximum.at(strain, model.ends[role, rows], scene.w[rows] + 1e9 * scene.fit.outcasts[rows])
        if scene.is_large and not scene.is_gross:  # a trial is dear, so the marks' own rows must misfit, if any
            listed = listed[(strain[listed] == 0) | (strain[listed] > beyond_chance(scene.solution))]
        listed = listed[np.argsort(-strain[listed], kind="stable")].tolist()
        for station in [one for one in listed if strain[one] > 0][: scene.breadth]:
            yield SwappedAxes(scene, (station,), scene.rows_at(station), None, len(listed))
        pairs = ((listed[one], other) for later, other in enumerate(listed) for one in range(later))
        for pair in islice((pair for pair in pairs if strain[pair[0]] > 0), scene.breadth):
            if (stations.fix[pair[0]] == stations.fix[pair[1]]).all():
                rows = np.union1d(scene.rows_at(pair[0]), scene.rows_at(pair[1]))
                yield cls(scene, tuple(sorted(pair)), rows, None, len(listed) ** 2 / 2)

    def edits(self, size: Floats) -> list[Edit]:
        rows = np.array(self.stations)
        position = self.scene.fit.network.stations.position[rows[::-1]]
        return [Edit(STATIONS, axis, rows, own) for axis, own in zip("enh", position.T) if not np.isnan(own).all()]

    def message(self, size: Floats) -> str:
        return (
            f"The control stations {listing(self.names)} seem to have each other's coordinates. Exchange "
            f"them in the list."
        )

    def change(self, size: Floats) -> str:
        return f"The coordinates of {listing(self.names)} were exchanged."


@dataclass(frozen=True)
class SwappedAxes(SwappedControl):
    def edits(self, size: Floats) -> list[Edit]:
        row = np.array(self.stations)
        east, north, _ = self.scene.fit.network.stations.position[row].T
        return [Edit(STATIONS, "e", row, north), Edit(STATIONS, "n", row, east)]

    def message(self, size: Floats) -> str:
        return f"Control station {self.names[0]} seems to have its east and north exchanged. Correct the list."

    def change(self, size: Floats) -> str:
        return f"The east and north of {self.names[0]} were exchanged."
