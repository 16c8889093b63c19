"""Keeps a layer's cells and points between live runs, so that an edit costs its own cells and not the layer's."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from qgis.core import QgsFields, QgsVectorLayer

from ...adjust.formats.tables.two_tables import RawTable
from ...adjust.progress import Progress
from ..compat import plain_cells
from ..layers.source import Points, Source


@dataclass
class TableMemory:
    """It holds only while the layer has the same features and fields: make another when they change."""

    tables: dict[tuple[Any, ...], RawTable] = field(default_factory=dict)  # by how they were asked for
    edits: dict[tuple[int, str], Any] = field(default_factory=dict)  # by feature and heading
    places: list[Points] = field(default_factory=list)  # none until they are read

    def note(self, feature: int, heading: str, value: Any) -> None:
        self.edits[feature, heading] = plain_cells([value])[0]

    def forget_places(self) -> None:
        """A run that is still reading the earlier ones keeps the earlier list."""
        self.places = []

    def source(self, layer: QgsVectorLayer) -> Source:
        """A computed or joined field may change with no word from its layer."""
        source, origin = Source.of_layer(layer), QgsFields.FieldOrigin
        origins = {layer.fields().fieldOrigin(index) for index in range(len(layer.fields()))}
        if origins - {origin.OriginProvider, origin.OriginEdit}:
            return source
        return _Remembering(**vars(source), tables=self.tables, edits=dict(self.edits), places=self.places)


@dataclass(frozen=True)
class _Remembering(Source):
    tables: dict[tuple[Any, ...], RawTable] = field(default_factory=dict)
    edits: dict[tuple[int, str], Any] = field(default_factory=dict)
    places: list[Points] = field(default_factory=list)

    def points(self, progress: Progress) -> Points:
        if not self.places:
            self.places.append(super().points(progress))
        return self.places[0]

    def table(self, which: str, mapped: Iterable[str | None], progress: Progress) -> RawTable:
        key = (self.name, which, *mapped)
        if key not in self.tables or (table := self._edited(self.tables[key])) is None:
            table = super().table(which, key[2:], progress)
            # As tuples, which the garbage collector learns to skip. Going through long lists would freeze the window.
            table = replace(table, columns={name: tuple(cells) for name, cells in table.columns.items()})
            self.tables[key] = table
        return table

    def _edited(self, table: RawTable) -> RawTable | None:
        """None where reading anew is quicker, or an edit is of no cell of the table."""
        headings = {heading for _, heading in self.edits}
        if len(self.edits) > 200 or not headings <= table.columns.keys():
            return None
        columns = {name: list(cells) if name in headings else cells for name, cells in table.columns.items()}
        for (feature, heading), value in self.edits.items():
            if not len(rows := np.flatnonzero(table.source.number == feature)):
                return None
            columns[heading][rows[0]] = value
        return replace(table, columns=columns)
