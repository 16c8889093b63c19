"""Observations that were booked as one type and are of another. Two causes share this."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...data.kinds import CODES, KINDS
from ...geodesy.frames import Frame
from ..edits import Edit
from ..hypothesis import EXACT, Hypothesis
from ..scene import Scene


@dataclass(frozen=True)
class OtherType(Hypothesis):
    sizing, local = EXACT, False

    booked: str = ""
    meant: str = ""
    words: str = ""

    @classmethod
    def between(cls, scene: Scene, *mistakes: tuple[str, str, str]) -> Iterator[Hypothesis]:
        """Each mistake is the type that was booked, the type that was meant, and the words for it."""
        if not (isinstance(scene.survey.frame, Frame) and scene.survey.frame.projected):
            return
        for booked, meant, words in mistakes:
            if not len(rows := scene.of_kind(booked)):
                continue
            if KINDS[CODES[meant]].angular:
                # The convergence may turn the whole network, too far for a linear test.
                yield from [cls(scene, (), rows, None, 1.0, booked, meant, words)] * bool(scene.suspects)
            elif scene.suspects or not scene.is_large:
                other = replace(scene.observations, kind=np.full(len(scene.rows), CODES[meant], np.int8))
                change = scene.computed(rows, observations=other) - scene.computed(rows)
                yield cls(scene, (), rows, change[None], 1.0, booked, meant, words)

    def edits(self, size: Floats) -> list[Edit]:
        edit = self.written("type", self.meant)
        return [edit._replace(rows=np.union1d(edit.rows, self.scene.shots(self.booked)))]

    def message(self, size: Floats) -> str:
        return f"{self.words}. Change their type to {self.meant}."

    def change(self, size: Floats) -> str:
        return f"The type {self.booked} was read as {self.meant}."
