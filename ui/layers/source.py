"""A user's layer, fixed as it is at one moment, and its features by column."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...adjust.formats.tables import RawTable, guess_columns
from ...adjust.network import Sources
from ...adjust.progress import Progress
from ..compat import plain, tr

_ROW_NUMBERS = ("fid", "ogc_fid", "objectid")  # fields that the file format adds
_UNNAMED = re.compile(r"field_?\d+", re.IGNORECASE)
_TITLE_ROWS = 20


@dataclass(frozen=True)
class Source:
    """Make it on the layer's own thread; read it on any."""

    name: str
    fields: tuple[str, ...]
    crs: QgsCoordinateReferenceSystem
    geometry: Any  # a QgsWkbTypes.GeometryType
    count: int  # roughly, for progress
    provider: Any  # has getFeatures(request)
    selection: frozenset[int] | None = None

    @classmethod
    def of_layer(cls, layer: QgsVectorLayer, selected_only: bool = False) -> Source:
        """With the layer's filter and its unsaved edits. It stays valid when the layer changes or is removed."""
        selection = frozenset(layer.selectedFeatureIds()) if selected_only else None
        return replace(cls.of_features(layer), provider=QgsVectorLayerFeatureSource(layer), selection=selection)

    @classmethod
    def of_features(cls, source: Any) -> Source:
        """From a QgsFeatureSource, such as Processing gives."""
        geometry = QgsWkbTypes.geometryType(source.wkbType())
        names = tuple(source.fields().names())
        return cls(source.sourceName(), names, source.sourceCrs(), geometry, source.featureCount(), source)

    @property
    def has_points(self) -> bool:
        return self.geometry in (QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.UnknownGeometry)

    @property
    def has_lines(self) -> bool:
        return self.geometry in (QgsWkbTypes.GeometryType.LineGeometry, QgsWkbTypes.GeometryType.UnknownGeometry)

    def features(self, request: QgsFeatureRequest, progress: Progress) -> Iterator[QgsFeature]:
        stage = tr("Reading {layer}").format(layer=self.name)
        for done, feature in enumerate(self.provider.getFeatures(request)):
            if not done % 2000:
                progress(done / max(self.count, done + 1), stage)
            if self.selection is None or feature.id() in self.selection:
                yield feature

    def table(self, which: str, mapped: Iterable[str | None], progress: Progress) -> RawTable:
        """The attributes. `which` is STATIONS or OBSERVATIONS, and `mapped` are the fields that the user named."""
        ids, rows = [], []
        for feature in self.features(QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry), progress):
            ids.append(feature.id())
            rows.append(feature.attributes())
        # Rows follow the feature ids, whatever order the provider chose; unsaved ones, numbered downwards, come last.
        order = sorted(range(len(ids)), key=lambda row: (ids[row] < 0, abs(ids[row])))
        names, first = self._header([rows[row] for row in order[:_TITLE_ROWS]], which)
        order = order[first:]
        cells = zip(*(rows[row] for row in order)) if order else ([] for _ in names)
        wanted = {name.lower() for name in mapped if name}
        columns = {
            name: list(map(plain, column))
            for name, column in zip(names, cells)
            if name.lower() not in _ROW_NUMBERS or name.lower() in wanted
        }
        source = Sources.of(f"layer {self.name}, feature", np.array(ids, np.int64)[order])
        return RawTable(columns, source, f"layer {self.name}")

    def _header(self, rows: list[list[Any]], which: str) -> tuple[list[str], int]:
        """The headings and the first row of data. GDAL misses a spreadsheet's header under a title, or above text."""
        if all(_UNNAMED.fullmatch(name) for name in self.fields[1:]):
            for number, row in enumerate(rows):
                names = [str(plain(cell) or name).strip() for cell, name in zip(row, self.fields)]
                if len(set(names)) == len(names) and len(guess_columns(names, which)) >= 2:
                    return names, number + 1
        return list(self.fields), 0


def is_empty(cell: Any) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())
