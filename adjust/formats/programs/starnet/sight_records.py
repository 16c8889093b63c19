"""The values of the records that hold angles, distances and height differences."""

from __future__ import annotations

import math
import re
from array import array
from typing import Callable

from ....data.network import HOLD, NONE, OMIT, USE
from ....data.units import ARC_SECOND
from ....findings import INFO, WARNING
from ... import notation
from ...builder import Builder, RecordError, angle, number
from ...text import shown
from .data_files import MARKS
from .inline_options import Mode
from .sight_table import AT, BEARINGS, LEVEL, NO_PART, RISE, RUN, SLOPE, ZENITH, SightTable

# For each code: how many stations it names, and what it holds in 2D and in 3D. The letters are a (the horizontal
# angle, direction or bearing), d (distance) and v (zenith angle or height difference).
LAYOUTS = {
    "A": (3, "a", "a"),
    "B": (2, "a", "a"),
    "D": (2, "d", "d"),
    "V": (2, "v", "v"),
    "DV": (2, "dv", "dv"),
    "M": (3, "ad", "adv"),
    "SS": (3, "ad", "adv"),
    "BM": (2, "ad", "adv"),
    "T": (1, "ad", "adv"),
    "DN": (1, "a", "a"),
    "DM": (1, "ad", "adv"),
}
Sight = list[float]
_DASHED = re.compile(r"(\d{1,3})-([0-5]?\d)-([0-5]?\d(?:\.\d*)?|60\.?0*)", re.ASCII).fullmatch
_USES = {"&": USE, "!": HOLD, "*": OMIT}
_BLANK = [*NO_PART * 3, 0.0, 0.0, math.nan, math.nan]


def has_vertical(words: list[str]) -> bool:
    code = words[0].upper()
    values = [word for word in words[2:] if "/" not in word]
    return code in ("V", "DV") or (code in LAYOUTS and LAYOUTS[code][1] == "ad" and len(values) in (3, 6))


def antenna_heights(word: str, unit: float) -> tuple[float, float]:
    """From HI/HT."""
    hi, _, ht = word.partition("/")
    return number(hi or "0", "HI") * unit, number(ht or "0", "HT") * unit


class Sights:
    """`spatial` says whether some record of the job has a zenith angle or a height difference."""

    def __init__(self, builder: Builder, spatial: Callable[[], bool]) -> None:
        self.builder, self.spatial = builder, spatial
        self.heights_given = False
        self.modes: list[Mode] = []
        self.count = 0
        self._dashed = False  # angles have been written as D-M-S
        self._numbers = array("d")

    def table(self) -> SightTable:
        return SightTable.of(self._numbers, self.modes)

    def add(self, sight: Sight, at: str, to: str, back: str = "", set: int = 0, sideshot: bool = False) -> None:
        station = self.builder.station
        sight[AT:] = station(at).index, station(back).index if back else NONE, station(to).index, set, sideshot
        self._numbers.fromlist(sight)
        self.count += 1

    def blank(self, mode: Mode) -> Sight:
        if not self.modes or self.modes[-1] is not mode:
            self.modes.append(mode)
        return [*_BLANK, len(self.modes) - 1, len(self.builder.files) - 1, self.builder.line]

    def read(self, code: str, words: list[str], turn: int, mode: Mode) -> Sight:
        """`turn` is the kind of its horizontal angle."""
        sight, raised = self.blank(mode), bool(words) and "/" in words[-1]
        if code == "DN" and len(words) == 1 and words[0][0].isdigit() and not raised:  # most lines of a large job
            sight[:4] = self.angular(turn, words[0], "&", mode)
            return sight
        if raised:
            sight[12:14] = antenna_heights(words.pop(), mode.length)
        _, flat, letters = LAYOUTS[code]
        count = len(words)
        if (
            not count
            or words[0] in MARKS
            or (words[0] == "?" and all(word in "?!*&" for word in words[: len(flat) + 1]))
        ):
            letters, words = self._planned(flat, letters, words, mode)
        elif count != len(letters) and count != 2 * len(letters):
            letters = flat
        size = len(letters)
        if len(words) != size and len(words) != 2 * size:
            counts = "2 values, or 3 in 3D" if flat == "ad" else f"{len(flat)} of its values"
            raise RecordError(f"A record {code} has {counts}, and then a sigma for each or for none. Correct this one.")
        for letter, word, sigma in zip(letters, words, words[size:] or "&&&"):
            if word == "?":
                continue
            if letter == "a":
                sight[:4] = self.angular(turn, word, sigma, mode)
            elif letter == "d":
                sloped = not mode.delta and (letters[-1] == "v" or (code == "D" and self._sloped(raised, mode)))
                sight[4:8] = _linear(SLOPE if sloped else LEVEL, word, sigma, mode)
            elif mode.delta:
                sight[8:12] = _linear(RISE, word, sigma, mode)
            else:
                sight[8:12] = self.angular(ZENITH, word, sigma, mode)
        return sight

    def levelled(self, words: list[str], mode: Mode) -> Sight:
        if len(words) > 3:
            raise RecordError("A record L has a height difference, a length and perhaps a sigma. Correct this one.")
        rise, length, sigma = [*words, *["", "?", "&"][len(words) :]]
        if length in MARKS:
            length, sigma = "?", length
        sight = self.blank(mode)
        sight[8:12] = _linear(RISE, rise.strip("?"), sigma, mode)
        sight[RUN] = 0.0 if length == "?" else number(length, "length") * (1 if mode.turns else mode.length)
        if sight[RUN] < 0:
            raise RecordError("The length of this run is negative. Correct the record.")
        return sight

    def angular(self, kind: int, word: str, sigma: str, mode: Mode) -> tuple[int, float, float, int]:
        if dashed := _DASHED(word):
            degrees, minutes, seconds = dashed.groups()
            value = (int(degrees) * 3600 + int(minutes) * 60 + float(seconds)) * ARC_SECOND
            self._dashed = True
        elif word:
            doubtful = kind == ZENITH and self._dashed and mode.delta is None and mode.angle_unit != "gon"
            if doubtful and notation.number(word) is not None:
                raise RecordError(f"{shown(word)} may be a zenith angle or a height difference. Add .DELTA OFF or ON.")
            value = angle(word, mode.angle_unit, "zenith angle" if kind == ZENITH else "angle")
            value = value if kind == ZENITH else value % math.tau
        else:
            value = math.nan
        if sigma in _USES:
            return kind, value, math.nan, _USES[sigma]
        return kind, value, number(sigma, "sigma") * mode.angle_sigma, USE

    def _planned(self, flat: str, spatial: str, words: list[str], mode: Mode) -> tuple[str, list[str]]:
        """The layout and the words of a record of a plan, which has no values."""
        sigmas = [word for word in words if word != "?"]
        if count := len(sigmas) or len(words):
            letters = spatial if count == len(spatial) else flat
        elif mode.dimensions is None and flat != spatial:
            letters, sort, option = (spatial, 3, 2) if self.heights_given else (flat, 2, 3)
            message = f"No .2D or .3D comes before this line, so the plan was read as {sort}D. If not, add .{option}D."
            self.builder.once(WARNING if self.heights_given else INFO, message)
        else:
            letters = spatial if mode.dimensions == 3 else flat
        return letters, [""] * len(letters) + sigmas

    def _sloped(self, raised: bool, mode: Mode) -> bool:
        if mode.dimensions is not None:
            return mode.dimensions == 3
        sloped = raised or self.spatial()
        sort, option = ("slope", ".2D") if sloped else ("horizontal", ".3D")
        message = f"No .2D or .3D comes before this line, so D records were read as {sort}. If not, add {option}."
        self.builder.once(WARNING if sloped or self.heights_given else INFO, message)
        return sloped


def bearing_kind(mode: Mode) -> int:
    return BEARINGS[mode.true_bearings]


def _linear(kind: int, word: str, sigma: str, mode: Mode) -> tuple[int, float, float, int]:
    value = number(word, "height difference" if kind == RISE else "distance") * mode.length if word else math.nan
    if sigma in _USES:
        return kind, value, math.nan, _USES[sigma]
    return kind, value, number(sigma, "sigma") * mode.length, USE
