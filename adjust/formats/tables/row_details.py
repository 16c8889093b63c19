"""The columns that all observations of a row share: heights, set, face, epoch and the like."""

from __future__ import annotations

from functools import partial
from typing import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...data.network import LEFT, NONE, RIGHT
from ...findings import WARNING
from ...options import Settings
from .. import notation
from ..text import shown
from .columns import key
from .sheet import NO, PLACEHOLDERS, YES, Sheet

_FACES = {
    **dict.fromkeys(("", "0", "00"), 0),
    **dict.fromkeys(("1", "10", "i", "l", "f1", "fl", "cl", "d", "left", "direct", "face1", "faceleft", "정"), LEFT),
    **dict.fromkeys(("2", "20", "ii", "r", "f2", "fr", "cr", "right", "reverse", "face2", "faceright", "반"), RIGHT),
}


def row_details(sheet: Sheet, metres: float | Floats, settings: Settings) -> dict[str, np.ndarray]:
    """Columns of Observations, with a value for each row of the table. `metres` is the unit of each row."""
    _drop_namesakes(sheet)
    details = {name: sheet.lengths(name, metres) for name in ("hi", "ht") if name in sheet}
    details |= {name: sheet.texts(name) for name in ("group", "label", "epoch", "frame") if name in sheet}
    details |= {name: sheet.flags(name, "ss", name) for name in ("sideshot", "required", "singly") if name in sheet}
    if "length" in sheet:
        details["length"] = sheet.lengths("length", settings.metres)
    if "cost" in sheet:
        details["cost"] = sheet.numbers("cost")
    if "face" in sheet:
        details["face"] = sheet.choice("face", _face, "Give 1 or 2, or L or R.").clip(0)
    if "set" in sheet:
        details["set"] = numbered(sheet, "set")
    if "setup" in sheet:
        details |= _setups(sheet, details.get("set"))
    return details


def _drop_namesakes(sheet: Sheet) -> None:
    """A column may be the user's own, such as the face of a wall or a cost centre, so it never stops the job."""
    fits: dict[str, Callable[[str], object]] = {
        "face": lambda text: _face(text) is not None,
        "cost": lambda text: notation.number(text.replace(",", ".")) is not None,
        "curvature": lambda text: key(text) in (*YES, *NO),
        **{name: partial(_is_flag, name) for name in ("sideshot", "required", "singly")},
    }
    for name in sorted((fits.keys() & sheet.cells.keys()) - sheet.chosen.keys()):
        codes, cells = sheet.distinct(name)
        written = [place for place, text in enumerate(cells) if text and text.lower() not in PLACEHOLDERS]
        odd = [place for place in written if not fits[name](cells[place])]
        reason = f"has no meaning for '{name}'"
        if name == "curvature" and not odd:
            odd = [place for place in written if (key(cells[place]) in YES) != (key(cells[written[0]]) in YES)]
            reason = "differs from an earlier row, and curvature is for the whole network"
        if not odd:
            continue
        if len(odd) < len(written):  # it may as well be ours, with a slip in it
            row = np.flatnonzero(np.isin(codes, odd))[:1]
            message = (
                f"The column {sheet.spelling(name)} was not read, as {shown(sheet.cell(name, row[0]))} {reason}. "
                "Correct that cell, or mark the column as ignored if it is your own."
            )
            sheet.complain(row, message, WARNING)
        sheet.drop(name)


def _is_flag(name: str, text: str) -> bool:
    return key(text) in (*YES, *NO, "ss", name)


def _face(text: str) -> int | None:
    return 0 if text.lower() in PLACEHOLDERS else _FACES.get(key(text))


def numbered(sheet: Sheet, name: str) -> Ints:
    """From 1 up for each different cell, and 0 for an empty one."""
    codes, names = sheet.distinct(name)
    numbers = {"": 0}
    # 1 and 1.0 are one set, but 1.1 and 1.10 are two.
    keys = (text.lower().removesuffix(".0") for text in names)
    return np.array([numbers.setdefault(text, len(numbers)) for text in keys], np.int32)[codes]


def _setups(sheet: Sheet, sets: Ints | None) -> dict[str, Ints]:
    """Books count their set-ups anew at each station, and their rounds anew at each set-up."""
    number = numbered(sheet, "setup")
    setup = np.where(number == 0, NONE, _paired(number, sheet.distinct("from")[0]))
    return {"setup": setup, "set": number if sets is None else _paired(number, sets)}


def _paired(first: Ints, second: Ints) -> Ints:
    return np.unique((first.astype(np.int64) << 32) + second, return_inverse=True)[1]
