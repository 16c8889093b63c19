"""What every kind of observation declares, and what its equation takes and gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

from ..arrays import Floats, Ints
from ..geometry import Geometry


class Sights(NamedTuple):
    """The columns that an equation needs, for the rows of one kind."""

    at: Ints
    to: Ints
    back: Ints
    component: Ints
    hi: Floats
    ht: Floats


class Linearised(NamedTuple):
    """Computed values, and their change for a metre east, north and up at each station: (3, rows)."""

    value: Floats
    at: Floats
    to: Floats | None = None
    back: Floats | None = None


@dataclass(frozen=True)
class Kind:
    name: str  # the `type` in the tables
    words: str  # its name in a sentence
    equation: Callable[[Geometry, Sights], Linearised]
    ends: int = 2  # how many stations it names
    angular: bool = False
    length: bool = False  # its value is a distance, so above zero
    plan: bool = True  # it determines plan position
    height: bool = False  # it determines height
    components: str = ""  # 'xyz' or 'enh' where each row is one of three; 'enh' rows are either plan or height
    oriented: bool = False  # its set has an unknown orientation
    grid: bool = False  # in plan it needs a projected CRS or the flat frame
