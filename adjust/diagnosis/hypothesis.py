"""One guess at a mistake. Each kind of mistake is a subclass in `causes/`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arrays import Floats, Ints
from .edits import OBSERVATIONS, Edit
from .fit import Fit
from .scene import Scene

# Where the size of a mistake comes from:
ESTIMATED = "estimated"  # it is taken out of the rows, and stays an unknown
FREED = "freed"  # the edits leave something out or let it go, and the size is what then remains
EXACT = "exact"  # the mistake has no size to find, as with a wrong name


@dataclass(frozen=True)
class Hypothesis:
    cause: ClassVar[str]
    sizing: ClassVar[str] = ESTIMATED
    share: ClassVar[float] = 0.05  # of all mistakes, roughly
    structural: ClassVar[bool] = False  # the network as booked is another network, and has no meaning
    displaces: ClassVar[bool] = False  # it moves a point, and so is not linear where it is gross
    local: ClassVar[bool] = True  # rejecting its rows would be a cure

    scene: Scene
    stations: tuple[int, ...]
    rows: Ints  # sorted
    # (sizes, rows): what a unit of each size adds to observed less computed. An EXACT one has the size 1, and
    # without slopes it can only be tried.
    slopes: Floats | None
    among: float = 1.0  # how many like it there are, times how much rarer it is than the cause's usual form

    @classmethod
    def propose(cls, scene: Scene) -> Iterator[Hypothesis]:
        raise NotImplementedError

    def message(self, size: Floats) -> str:
        """The mistake, in a surveyor's words."""
        raise NotImplementedError

    def change(self, size: Floats) -> str:
        """What its mend does."""
        raise NotImplementedError

    def edits(self, size: Floats) -> list[Edit]:
        return [] if self.slopes is None else [self.added(-size @ self.slopes)]

    def measured(self, size: Floats, trial: Fit) -> Floats:
        """The size of a FREED one, once it has been tried."""
        return size

    def sequels(self, trial: Fit) -> Iterator[Hypothesis]:
        """Further hypotheses that its trial brings to light."""
        return iter(())

    def reported(self, size: Floats) -> float:
        """The size as one number, for the table."""
        return np.nan if self.sizing == EXACT else float(size[0] if len(size) == 1 else np.linalg.norm(size))

    def oddness(self, size: Floats) -> float:
        """The size over the largest that this mistake usually has."""
        return 0.0

    @property
    def shots(self) -> Ints:
        """The sideshots that it spoils too. The user is told of those that its edits leave out."""
        return self.rows[:0]

    @property
    def is_urgent(self) -> bool:
        """Of one that no test can rank: whether it is tried before those that are merely near the misfit."""
        return False

    @property
    def unit(self) -> tuple[str, float]:
        """Of the size in the table, and the engine's units in one."""
        return "m", 1.0

    @property
    def names(self) -> list[str]:
        return self.scene.ids[list(self.stations)].tolist()

    @property
    def dimensions(self) -> int:
        return 0 if self.sizing == EXACT or self.slopes is None else len(self.slopes)

    def added(self, amounts: Floats) -> Edit:
        booked, place = self.scene.as_booked(self.rows)
        return Edit(OBSERVATIONS, "value", booked, amounts[place], adds=True)

    def written(self, column: str, new: object, among: np.ndarray | slice = slice(None)) -> Edit:
        return Edit(OBSERVATIONS, column, self.scene.as_booked(self.rows[among])[0], new)

    def renamed(self, station: int, name: str) -> list[Edit]:
        observations = self.scene.observations
        ends = {"from": observations.at, "to": observations.to, "back": observations.back}
        edits = [self.written(column, name, own[self.rows] == station) for column, own in ends.items()]
        if len(edits[0].rows):  # a set-up takes its sideshots along
            idle = self.scene.idle_beside(self.rows[observations.at[self.rows] == station])
            edits[0] = edits[0]._replace(rows=np.union1d(edits[0].rows, idle[observations.at[idle] == station]))
        return [edit for edit in edits if len(edit.rows)]

    def with_shots(self, edits: list[Edit], amounts: Floats | float) -> list[Edit]:
        """Those, and the same for its `shots`."""
        return edits + [Edit(OBSERVATIONS, "value", self.shots, amounts, adds=True)] * bool(len(self.shots))
