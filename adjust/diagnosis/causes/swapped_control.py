"""Two control stations have each other's coordinates, or one has its east and north exchanged."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from ...arrays import Floats
from ...findings import listing
from ...quality.significance import beyond_chance
from ..control_figure import ControlFigure
from ..edits import STATIONS, Edit
from ..hypothesis import EXACT, Hypothesis
from ..scene import Scene

_DEAR = 1000  # rows
_BENT = 0.05  # of a distance: how far a network without gross misfits may be strained


@dataclass(frozen=True)
class SwappedControl(Hypothesis):
    cause, sizing, share, structural, local = "swapped_control", EXACT, 0.03, True, False

    shown: bool = False  # by the control's figure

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
        marks = listed[model.observed[0, listed]]
        if scene.is_large and not scene.is_gross:  # the marks' own rows must misfit, if they have any
            listed = listed[(strain[listed] == 0) | (strain[listed] > beyond_chance(scene.solution))]
        listed = listed[np.argsort(-strain[listed], kind="stable")].tolist()
        pairs = ((listed[one], other) for later, other in enumerate(listed) for one in range(later))
        likely = [
            *((one,) for one in islice((one for one in listed if strain[one] > 0), scene.breadth)),
            *islice((pair for pair in pairs if strain[pair[0]] > 0), scene.breadth),
        ]
        # Where not every pair can have its trial, or trials are dear, the control's figure chooses.
        choosing = len(likely) < len(listed) * (len(listed) + 1) // 2 or len(scene.rows) > _DEAR
        figure = ControlFigure.of(scene.fit, marks) if choosing else None
        shown = list(_shown(scene, figure)) if figure and scene.is_gross else []
        if figure and not scene.is_gross:
            likely = [own for own in likely if _misfit_after(scene, figure, own) < _BENT]
        for own in dict.fromkeys(tuple(sorted(own)) for own in (*shown, *likely)):
            rows = np.union1d(scene.rows_at(own[0]), scene.rows_at(own[-1]))
            if len(own) == 1:
                yield SwappedAxes(scene, own, rows, None, len(listed), own in shown)
            elif (stations.fix[own[0]] == stations.fix[own[1]]).all():
                yield cls(scene, own, rows, None, len(listed) ** 2 / 2, own in shown)

    def edits(self, size: Floats) -> list[Edit]:
        rows = np.array(self.stations)
        position = self.scene.fit.network.stations.position[rows[::-1]]
        return [Edit(STATIONS, axis, rows, own) for axis, own in zip("enh", position.T) if not np.isnan(own).all()]

    @property
    def is_urgent(self) -> bool:
        return self.shown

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


def _shown(scene: Scene, figure: ControlFigure) -> Iterator[tuple[int, ...]]:
    """The exchanges among the marks that misfit most, if they take away nearly all of that."""
    before = {mark: figure.misfit(mark) for mark in figure.marks.tolist()}
    worst = sorted(sorted(before, key=before.__getitem__)[-4:])
    for own in (*combinations(worst, 1), *combinations(worst, 2)):
        if _misfit_after(scene, figure, own) < 0.2 * min(before[mark] for mark in own):
            yield own


def _misfit_after(scene: Scene, figure: ControlFigure, stations: tuple[int, ...]) -> float:
    """The worst, with two stations' coordinates exchanged, or the axes of one."""
    positions = scene.network.stations.position[list(stations)]
    positions = positions[::-1] if len(stations) > 1 else positions[:, [1, 0, 2]]
    return max((figure.misfit(*one) for one in zip(stations, positions) if one[0] in figure.marks), default=0.0)
