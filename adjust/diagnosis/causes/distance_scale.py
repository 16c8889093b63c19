"""A scale that distances, levelled heights or vectors share: a wrong ppm, or a missing CRS or project height."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...equations.unknowns.effect import DISTANCES, LEVELLING, VECTORS
from ...geodesy.frames import Frame
from ..edits import Edit
from ..hypothesis import Hypothesis
from ..scene import Scene
from ..size_words import of_group, too
from .other_type import OtherType

_PPM, _RADIUS = 1e-6, 6.371e6


@dataclass(frozen=True)
class DistanceScale(Hypothesis):
    cause, local = "distance_scale", False

    subject: str = ""

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        value = scene.observations.value
        for family, words in ((DISTANCES, "distances"), (LEVELLING, "height differences"), (VECTORS, "vectors")):
            for group, rows in scene.by_group(scene.of_kind(*family)):
                among = (1 if group is None else 3) * (1 if family == DISTANCES else 3)
                yield cls(scene, (), rows, value[None, rows], among, f"The {words}{of_group(group)}")
        if len(scene.of_kind("slope_distance")) and not isinstance(scene.survey.frame, Frame):
            # A grid scales the plan alone, which also tilts the sights.
            rows, stretch = scene.of_kind(*DISTANCES, "zenith", "vertical_angle"), np.zeros((3, len(scene.ids)))
            stretch[:2] = (scene.survey.geometry.coordinates[:2] - scene.survey.geometry.coordinates[:2, :1]) * _PPM
            slopes = (scene.computed(rows, stretch) - scene.computed(rows)) / _PPM
            yield cls(scene, (), rows, slopes[None], 1 if _looks_like_a_grid(scene) else 10, "The distances, in plan,")
        yield from GridOrGround.between(
            scene,
            ("distance", "grid_distance", "The distances seem to be grid distances, given as ground"),
            ("grid_distance", "distance", "The grid distances seem to be ground distances"),
        )

    @property
    def shots(self) -> Ints:
        of_distances = self.scene.observations.of_kind(*DISTANCES)[self.rows]
        return self.scene.shots_like(self.rows[of_distances], *DISTANCES) if of_distances.any() else self.rows[:0]

    def edits(self, size: Floats) -> list[Edit]:
        return self.with_shots(super().edits(size), -size[0] * self.scene.fit.network.observations.value[self.shots])

    def oddness(self, size: Floats) -> float:
        return abs(size[0]) / (2000 * _PPM)

    def message(self, size: Floats) -> str:
        ppm = abs(size[0]) / _PPM
        amount = f"{ppm:,.0f}" if ppm >= 9.95 else f"{ppm:.2g}"
        words = f"{self.subject} are about {amount} ppm {too(size[0], 'long', 'short')} for the control."
        return f"{words} {self._reason(float(size[0]))}"

    def change(self, size: Floats) -> str:
        return f"{self.subject} were scaled by {-size[0] / _PPM:+,.1f} ppm."

    @property
    def unit(self) -> tuple[str, float]:
        return "ppm", _PPM

    def _reason(self, scale: float) -> str:
        survey = self.scene.survey
        if not self.subject.startswith("The distances"):
            return (
                "Check the staff's calibration." if "height" in self.subject else "Check their frame, or estimate it."
            )
        if "group" in self.subject:
            return "Check that instrument's ppm and weather settings."
        if not isinstance(survey.frame, Frame):
            if _looks_like_a_grid(self.scene) and abs(scale) > _PPM:
                return "The coordinates look like those of a grid, whose scale would explain it: give the CRS."
            return "Check the instrument's ppm and weather settings; if the control is on a grid, give its CRS."
        if (
            np.isnan(survey.geometry.given[2]).all()
            and -500 < (height := survey.geometry.height.mean() + scale * _RADIUS) < 6000
        ):
            return f"A project height of about {height:,.0f} m would explain it: give that, or the stations' heights."
        return "Check the instrument's ppm and weather settings, and that it applied no grid scale."


@dataclass(frozen=True)
class GridOrGround(OtherType):
    cause = "distance_scale"


def _looks_like_a_grid(scene: Scene) -> bool:
    return bool((np.abs(scene.survey.geometry.given[:2]) > 5e4).any())
