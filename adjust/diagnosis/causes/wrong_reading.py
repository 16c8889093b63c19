"""One reading or vector is wrong."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...data.kinds import KINDS
from ...data.phrases import amount, name_of
from ...data.units import (
    ARC_SECOND,
    DEGREE,
    GON,
    sexagesimal,
    wrap,
)
from ...equations import computed_values
from ...equations.unknowns.effect import LEVELLING
from ..digits import slip_words
from ..edits import Edit
from ..fit import Fit
from ..hypothesis import FREED, Hypothesis
from ..scene import Scene
from ..size_words import angle_unit_of, too


@dataclass(frozen=True)
class WrongReading(Hypothesis):
    cause, sizing, share = "reading", FREED, 0.25

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        observations, model = scene.observations, scene.solution.structure.model
        rows = scene.suspect_rows[scene.rows[scene.suspect_rows]][: 2 * scene.breadth]
        whole = observations.of_kind("gnss")[rows]
        for first, vector in dict(zip((rows - observations.component[rows] * whole).tolist(), whole)).items():
            own = first + np.arange(3 if vector else 1)
            stations = tuple(int(end) for end in model.ends[:, first] if end >= 0)
            own = own[scene.rows[own]]
            yield cls(scene, stations, own, np.eye(len(own)), scene.rows.sum() / len(own))
            for component in np.eye(3) if len(own) == 3 else ():  # one of its numbers was mistyped
                yield cls(scene, stations, own, component[None], scene.rows.sum())

    def edits(self, size: Floats) -> list[Edit]:
        return [self.written("use", "no")]

    def measured(self, size: Floats, trial: Fit) -> Floats:
        if trial.solution is None:
            return size
        model, state = trial.solution.structure.model, trial.solution.state
        mended = model.observations
        chosen = np.isin(np.arange(len(mended)), self.rows)
        left = model.misclosure(computed_values(mended, state.geometry, chosen), state)[self.rows]
        # The row as it was adjusted may have been a mean, or turned from face right.
        left += self.scene.observations.value[self.rows] - mended.value[self.rows]
        return wrap(left) if self._is_angle else left if self.slopes is None else self.slopes @ left

    def message(self, size: Floats) -> str:
        network, row, vector = self.scene.network, self._row, len(size) > 1
        sense = "off" if vector else too(size[0])
        words = (
            f"The {name_of(network, row, vector)} is about {amount(network, row, float(np.linalg.norm(size)))} {sense}."
        )
        if vector:
            return words
        if self._is_angle and abs(abs(size[0]) - np.pi) < 0.001:
            return f"{words} It seems to be of the other face, or of the reverse line."
        value = float(self.scene.observations.value[row])
        if self.scene.observations.of_kind(*LEVELLING)[row] and abs(size[0] - 2 * value) < min(
            3 * self._sd, abs(value) / 5
        ):
            return f"{words} Its sign seems to be wrong."
        return words + self._slip(value, value - size[0])

    def change(self, size: Floats) -> str:
        return f"The {name_of(self.scene.network, int(self.rows[0]), len(self.rows) > 1)} was left out."

    @property
    def unit(self) -> tuple[str, float]:
        return angle_unit_of(self.scene.network) if self._is_angle else super().unit

    @property
    def _row(self) -> int:
        return int(self.rows[0 if self.slopes is None else self.slopes[0].argmax()])

    @property
    def _is_angle(self) -> bool:
        return KINDS[self.scene.observations.kind[self.rows[0]]].angular

    @property
    def _sd(self) -> float:
        return float(max(self.scene.stats.sensitivity[self._row], 1e-30) ** -0.5)

    def _slip(self, booked: float, fitting: float) -> str:
        if not self._is_angle:
            return slip_words(f"{booked:.4f}".removesuffix("0"), fitting, self._sd)
        unit = GON if self.scene.network.angle_unit == "gon" else DEGREE
        decimal = slip_words(f"{booked / unit:.5f}", fitting / unit, self._sd / unit)
        return decimal if decimal or unit == GON else slip_words(sexagesimal(booked, 1), fitting, self._sd, _radians)


def _radians(text: str) -> float:
    degrees, minutes, seconds = map(float, re.findall(r"[\d.]+", text))
    if max(minutes, seconds) > 60:
        return np.nan
    return (degrees * 3600 + minutes * 60 + seconds) * ARC_SECOND * (-1 if text.startswith("-") else 1)
