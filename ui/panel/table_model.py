"""A result table for Qt's views. It sorts and filters whole columns, and formats only the cells that are shown."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from qgis.PyQt.QtGui import QColor

from ...adjust.arrays import Ints
from ...adjust.data.result import Table
from ..icons_and_colours import AMBER, GREY, RED, tint
from ..timers import Soon

_ROOT = QModelIndex()
_SEARCHED = ("id", "from", "back", "to", "station", "stations", "kind", "type", "status", "message")
_BY_SIZE = ("w", "residual", "size")  # the sign says nothing of how bad a row is
_TINTS = {"suspect": RED, "rejected": AMBER, "undetermined": RED, "unknown": RED, "error": RED, "warning": AMBER}
_ALARMS = ("rejected", "moved", "likely")
_LONG = 200_000  # rows
_DIGITS = re.compile(r"\d+")


class TableModel(QAbstractTableModel):
    """`order` holds the table's row for each row of the view."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.table: Table = {}
        self.names: list[str] = []
        self.faded = False  # out of date
        self.order: Ints = np.zeros(0, int)
        self._headings: Mapping[str, tuple[str, str]] = {}
        self.text: Callable[[str, int], str] = lambda name, row: ""
        self._sorting: tuple[str, bool] | None = None
        self._wanted = ""
        self._codes: dict[str, tuple[list[Any], Ints]] = {}
        self._idle = Soon(self, self._code_ahead, 50)

    def fill(self, table: Table, headings: Mapping[str, tuple[str, str]], text: Callable[[str, int], str]) -> None:
        """`headings` gives the label and the tool tip of each column to show, and `text` one cell."""
        self.beginResetModel()
        self.table, self.names, self._headings, self.text = table, list(headings), headings, text
        self._codes = {}
        self._arrange()
        self.endResetModel()
        if len(next(iter(table.values()), ())) > _LONG:
            self._idle.start()

    def search(self, wanted: str) -> None:
        """Keeps the rows that have each of its words in a station's id, the type, the status or the message."""
        if (wanted := wanted.strip().lower()) != self._wanted:
            self.beginResetModel()
            self._wanted = wanted
            self._arrange()
            self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        named = 0 <= column < len(self.names)
        self._sorting = (self.names[column], order == Qt.SortOrder.DescendingOrder) if named else None
        self._arrange()
        self.endResetModel()

    def sorted_column(self) -> int:
        """-1 where the rows are in the table's own order."""
        return self.names.index(self._sorting[0]) if self._sorting and self._sorting[0] in self.names else -1

    def extremes(self, name: str) -> list[int]:
        """The rows of a column's least and greatest number, which are its widest."""
        column = self.table[name]
        if column.dtype == object or not np.isfinite(column).any():
            return []
        return [int(np.nanargmin(column)), int(np.nanargmax(column))]

    def as_text(self, rows: Ints) -> str:
        """With tabs, for a spreadsheet."""
        lines = [[self._headings[name][0] for name in self.names]]
        lines += [[self.text(name, row) for name in self.names] for row in rows.tolist()]
        return "".join("\t".join(line) + "\n" for line in lines)

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.names):
            return None
        label, tip = self._headings[self.names[section]]
        return label if role == Qt.ItemDataRole.DisplayRole else tip if role == Qt.ItemDataRole.ToolTipRole else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid():
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.text(self.names[index.column()], int(self.order[index.row()]))
        if role == Qt.ItemDataRole.TextAlignmentRole and self.names[index.column()] == "level":
            return int(Qt.AlignmentFlag.AlignCenter)
        if role == Qt.ItemDataRole.TextAlignmentRole and self.table[self.names[index.column()]].dtype != object:
            return int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if role == Qt.ItemDataRole.BackgroundRole:
            colour = _TINTS.get(self._status(index))
            return tint(colour) if colour else None
        if role == Qt.ItemDataRole.ForegroundRole and (self.faded or self._status(index) == "unused"):
            return QColor(GREY)
        return None

    def _status(self, index: QModelIndex) -> str:
        row = self.order[index.row()]
        if "status" in self.table:
            return self.table["status"][row]
        failed = "test" in self.table and self.table["test"][row] == "fail"
        return "suspect" if failed or any(self.table[name][row] for name in _ALARMS if name in self.table) else ""

    def _arrange(self) -> None:
        rows = np.arange(len(self.table[self.names[0]]) if self.names else 0)
        for word in self._wanted.split():
            rows = rows[self._matching(word)[rows]]
        if self._sorting and self._sorting[0] in self.names:
            name, descending = self._sorting
            keys = self._sort_keys(name)[rows]
            keys = np.abs(keys) if name in _BY_SIZE else keys
            rows = rows[np.argsort(-keys if descending else keys, kind="stable")]  # NaN goes last either way
        self.order = rows

    def _matching(self, word: str) -> np.ndarray:
        found = np.zeros(len(self.table[self.names[0]]) if self.names else 0, bool)
        for distinct, codes in map(self._coded, self._searched()):
            found |= np.array([bool(text) and word in str(text).lower() for text in distinct], bool)[codes]
        return found

    def _searched(self) -> list[str]:
        return [name for name in _SEARCHED if name in self.table and self.table[name].dtype == object]

    def _code_ahead(self) -> None:
        """One column at a time, as all of them at the first letter of a search would freeze the window."""
        for name in [name for name in self._searched() if name not in self._codes][:1]:
            self._coded(name)
            self._idle.start()

    def _coded(self, name: str) -> tuple[list[Any], Ints]:
        """A column of texts as its distinct ones, and each row's place among them. It is kept for the next letter."""
        if name not in self._codes:
            column = self.table[name]
            begins = np.flatnonzero(np.append(True, column[1:] != column[:-1])[: len(column)])  # most cells repeat
            cells = _plain_cells(column[begins])
            places: defaultdict[Any, int] = defaultdict(count().__next__)
            codes = np.fromiter(map(places.__getitem__, cells), int, len(cells))
            self._codes[name] = list(places), codes.repeat(np.diff(begins, append=len(column)))
        return self._codes[name]

    def _sort_keys(self, name: str) -> np.ndarray:
        """Texts go in natural order, so that P2 comes before P10."""
        if self.table[name].dtype != object:
            return self.table[name].astype(float)
        distinct, codes = self._coded(name)
        padded = [_DIGITS.sub(lambda run: run[0].zfill(20), str(cell).lower()) for cell in distinct]
        ranks = np.argsort(sorted(range(len(padded)), key=padded.__getitem__))
        return np.where([cell is None for cell in distinct], np.nan, ranks)[codes]


def _plain_cells(column: np.ndarray) -> list[Any]:
    cells = column.tolist()
    return [" ".join(map(str, cell)) for cell in cells] if cells and isinstance(cells[0], (list, tuple)) else cells
