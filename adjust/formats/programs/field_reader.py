"""Reads the fields of a file a column at a time. Only odd fields go one by one, and a bad one gives its line."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Callable

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...data.network import Sources
from ...data.units import ARC_SECOND, to_radians
from ...findings import ERROR, Finding, counted
from .. import limits
from ..builder import RecordError, angle, number
from ..tables.cells import PADDING, TextCells
from ..text import TextFile, shown

BLANK = ord(" ")  # and all below it
_WIDEST = 160  # a fixed field or a padded value


class FieldReader:
    """Places are offsets into `data`, which has the file's lines."""

    def __init__(self, file: TextFile, findings: list[Finding], data: bytes | None = None) -> None:
        self.file, self.findings = file, findings
        self.size = len(file.data if data is None else data)
        self.buffer = (file.data if data is None else data) + (bytes(_WIDEST) + PADDING)
        self.bytes = np.frombuffer(self.buffer, np.uint8)

    @cached_property
    def line_ends(self) -> Ints:
        return np.flatnonzero(self.bytes == ord("\n"))

    def sources(self, places: Ints) -> Sources:
        return Sources.of(self.file.place, np.searchsorted(self.line_ends, places) + 1)

    def report(self, level: str, message: str | Callable[[int], str], places: Ints, rows: Bools | None = None) -> None:
        """A finding at each of the places, or at those of `rows`. A function words it from the row."""
        which = np.arange(len(places)) if rows is None else np.flatnonzero(rows)
        if not len(which):
            return
        sources = self.sources(places[which[: limits.FINDINGS]])
        for place, row in enumerate(which[: limits.FINDINGS].tolist()):
            words = message if isinstance(message, str) else message(row)
            self.findings.append(Finding(level, words, source=sources.label(place)))
        if (more := len(which) - limits.FINDINGS) > 0:
            words = f"Not listed: {counted(more, 'further finding')} like the last."
            self.findings.append(Finding(level, words, source=self.file.name))

    def cells(self, start: Ints, end: Ints) -> TextCells:
        """Without the blanks around them."""
        start, length = start.astype(np.int64), np.maximum(end - start, 0)
        rows = np.flatnonzero((length > 0) & ((self.bytes[start] <= BLANK) | (self.bytes[end - 1] <= BLANK)))
        for row in rows[length[rows] > _WIDEST].tolist():
            text = self.buffer[start[row] : start[row] + length[row]]
            start[row], length[row] = start[row] + len(text) - len(text.lstrip()), len(text.strip())
        if len(rows := rows[length[rows] <= _WIDEST]):
            inked = self._inked(start[rows], length[rows])
            first, after = inked.argmax(axis=1), inked.shape[1] - inked[:, ::-1].argmax(axis=1)
            start[rows] += first
            length[rows] = (after - first) * inked[np.arange(len(rows)), first]
        return TextCells(self.buffer, start, length)

    def _inked(self, start: Ints, length: Ints) -> Bools:
        """(cells, width): the places that are not blank."""
        width = int(length.max(initial=1).clip(1, _WIDEST))
        inked = np.lib.stride_tricks.sliding_window_view(self.bytes, width)[start] > BLANK
        return inked if length.min(initial=width) >= width else inked & (np.arange(width) < length[:, None])

    def numbers(self, cells: TextCells, what: str, blank: float | None = None) -> Floats:
        """An empty field is an error unless `blank` stands for it. NaN where there was an error."""
        values = cells.plain().value if cells.filled.any() else np.full(len(cells), np.nan)
        return self._completed(cells, values, np.abs(values) <= limits.NUMBER, lambda text: number(text, what), blank)

    def angles(self, cells: TextCells, what: str, blank: float | None = None) -> Floats:
        """Radians, from packed DDD.MMSS or from degrees, minutes and seconds between blanks."""
        values = self._spaced(cells)
        if len(rows := np.flatnonzero(np.isnan(values) & cells.filled)):
            values[rows] = to_radians(cells[rows].plain().value.clip(-1e6, 1e6), "dms")
        return self._completed(cells, values, np.abs(values) < 1000, lambda text: angle(text, "dms", what), blank)

    def latitudes(self, cells: TextCells) -> Floats:
        values = self.angles(cells, "latitude")
        beyond = np.abs(values) > math.pi / 2
        message = "The latitude {} is beyond 90°. Correct it."
        self.report(ERROR, lambda row: message.format(self.quoted(cells, row)), cells.start, beyond)
        return np.where(beyond, np.nan, values)

    def quoted(self, cells: TextCells, row: int) -> str:
        return shown(self.text(cells, row))

    def text(self, cells: TextCells, row: int) -> str:
        return self.buffer[cells.start[row] : cells.start[row] + cells.length[row]].decode(errors="replace")

    def _spaced(self, cells: TextCells) -> Floats:
        values, inked = np.full(len(cells), np.nan), self._inked(cells.start, cells.length)
        edges = np.diff(inked, axis=1, prepend=False, append=False)
        if not len(rows := np.flatnonzero((edges.sum(axis=1, dtype=np.uint8) == 6) & (cells.length < _WIDEST))):
            return values
        edge = (np.flatnonzero(edges[rows]) % edges.shape[1]).reshape(-1, 6).T
        degrees, minutes, seconds = (
            TextCells(self.buffer, cells.start[rows] + first, after - first).plain().value
            for first, after in zip(edge[::2], edge[1::2])
        )
        sound = (degrees == np.rint(degrees)) & (minutes == np.rint(minutes)) & (np.minimum(minutes, seconds) >= 0)
        total = np.copysign(np.abs(degrees) * 3600 + minutes * 60 + seconds, degrees) * ARC_SECOND
        values[rows] = np.where(sound & (minutes < 60) & (seconds <= 60), total, np.nan)
        return values

    def _completed(
        self, cells: TextCells, values: Floats, good: Bools, parse: Callable[[str], float], blank: float | None
    ) -> Floats:
        if blank is not None:
            values[~cells.filled], good = blank, good | ~cells.filled
        faults: dict[int, str] = {}
        for row in np.flatnonzero(~good).tolist():
            try:
                values[row] = parse(self.text(cells, row))
            except RecordError as error:
                values[row], faults[row] = np.nan, str(error)
        self.report(ERROR, list(faults.values()).__getitem__, cells.start[list(faults)])
        return values


def joined_cells(*parts: TextCells) -> TextCells:
    start, length = (np.concatenate([getattr(part, name) for part in parts]) for name in ("start", "length"))
    return TextCells(parts[0].buffer, start, length)


def either(condition: Bools, one: TextCells, other: TextCells) -> TextCells:
    start, length = np.where(condition, one.start, other.start), np.where(condition, one.length, other.length)
    return TextCells(one.buffer, start, length)


def distinct_texts(cells: TextCells) -> tuple[Ints, list[str]]:
    """A code for each cell, and the text of each code."""
    return cells.distinct(lambda: None) if len(cells) else (np.zeros(0, int), [])


def texts_of(cells: TextCells, tidy: Callable[[str], str] = str) -> np.ndarray:
    codes, texts = distinct_texts(cells)
    return np.array([tidy(text) for text in texts], object)[codes]
