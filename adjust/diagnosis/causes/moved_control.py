"""A control station is not where its coordinates say."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...findings import listing, metres
from ...solver.model import ORIENTATION
from ..edits import STATIONS, Edit
from ..fit import Fit
from ..hypothesis import FREED, Hypothesis
from ..scene import Scene
from ..size_words import offset_words

_PARTS = (np.array([1, 1, 0], bool), np.array([0, 0, 1], bool), np.array([1, 1, 1], bool))
_TESTED = 30  # marks, however large the network


@dataclass(frozen=True)
class MovedControl(Hypothesis):
    """Its size is the observed position less the given one, in the coordinates that are `released`."""

    cause, sizing, share, local = "moved_control", FREED, 0.1, False
    displaces = True

    released: tuple[bool, ...] = ()

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        control = np.flatnonzero(scene.control.any(axis=0)).tolist()
        for station in _most_pulled(scene, control):
            rows = scene.rows_at(station)
            slopes = scene.slopes(rows, station)
            held = scene.control[:, station] & scene.solution.structure.model.observed[:, station]
            for part in dict.fromkeys(tuple((held & part).tolist()) for part in _PARTS):
                if any(part):
                    yield cls(scene, (station,), rows, slopes[list(part)], max(len(control), 4), part)

    def edits(self, size: Floats) -> list[Edit]:
        stations, row = self.scene.fit.network.stations, np.array(self.stations)
        kept = "".join(
            axis for axis, held, goes in zip("enh", stations.fix[row[0]], self.released) if held and not goes
        )
        edits = [Edit(STATIONS, "fix", row, kept)] if stations.fix[row[0]].any() else []
        for axis, goes, sigma in zip("enh", self.released, stations.sigma[row[0]]):
            edits += [Edit(STATIONS, f"sigma_{axis}", row, np.nan)] * bool(goes and sigma > 0)
            # A position that is far off would also spoil the start values.
            edits += [Edit(STATIONS, axis, row, np.nan)] * bool(goes and self.scene.is_gross)
        return edits

    def measured(self, size: Floats, trial: Fit) -> Floats:
        given = trial.survey.geometry.coordinates.copy()
        given[:, self.stations[0]] = self.scene.survey.geometry.given[:, self.stations[0]]
        return trial.survey.geometry.offset_from(given)[list(self.released), self.stations[0]]

    def message(self, size: Floats) -> str:
        parts = (
            [offset_words(size)]
            if all(self.released[:2])
            else [f"{metres(abs(size[0]))} aside"] * any(self.released[:2])
        )
        parts += [f"{metres(abs(size[-1]))} {'higher' if size[-1] > 0 else 'lower'}"] * self.released[2]
        return (
            f"Control station {self.names[0]} is not where its coordinates say, but about {listing(parts)}. "
            "Check the mark and the list, or run the control check."
        )

    def change(self, size: Floats) -> str:
        where = listing(["plan"] * any(self.released[:2]) + ["height"] * self.released[2])
        return f"Control station {self.names[0]} was adjusted as a new station in {where}."


def _most_pulled(scene: Scene, control: list[int]) -> list[int]:
    """Through a traverse a mark that has moved strains rows far away, so it need not be among the suspects."""
    if len(control) <= max(scene.breadth, _TESTED):
        return control
    model, (pull, weight) = scene.solution.structure.model, np.zeros((2, 3, len(scene.ids) + 1))
    for (role, component), values in zip(model.terms, scene.solution.system.design.values):
        if component != ORIENTATION:
            ends, own = model.ends[role] % pull.shape[1], values * scene.rows
            pull[component] += np.bincount(ends, own * scene.stats.pull, pull.shape[1])
            weight[component] += np.bincount(ends, own**2 * scene.stats.sensitivity, pull.shape[1])
    strain = (pull**2 / np.maximum(weight, 1e-30)).sum(axis=0)
    strained = sorted(control, key=lambda station: -strain[station])[:_TESTED]
    return list(dict.fromkeys([*(one for one in scene.suspects if one in control), *strained]))
