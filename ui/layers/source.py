"""A user's layer, fixed as it is at one moment, and its features by column."""

from __future__ import annotations

import hashlib
import marshal
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...adjust.arrays import Floats
from ...adjust.data.network import Input, Sources
from ...adjust.formats.tables.two_tables import RawTable, guess_columns
from ...adjust.progress import Progress
from ..compat import crs_with_heights, plain, plain_cells, tr

_ROW_NUMBERS = ("fid", "ogc_fid", "objectid")  # fields that the file format adds
_UNNAMED = re.compile(r"field_?\d+", re.IGNORECASE)
_TITLE_ROWS = 20
_MANY = 2000  # features


class Points(NamedTuple):
    """Of the features that have a geometry."""

    features: list[int]
    places: Floats  # (n, 3): each one's first vertex, with NaN for no Z
    crowded: dict[int, int]  # the number of vertices, by the features that have them at several places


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
        provider = QgsVectorLayerFeatureSource(layer)
        return replace(cls.of_features(layer), crs=crs_with_heights(layer), provider=provider, selection=selection)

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
            if not done % _MANY:
                progress(done / max(self.count, done + 1), stage)
            if self.selection is None or feature.id() in self.selection:
                yield feature

    def table(self, which: str, mapped: Iterable[str | None], progress: Progress) -> RawTable:
        """The attributes. `which` is STATIONS or OBSERVATIONS, and `mapped` are the fields that the user named."""
        used = self._used_fields()
        take = itemgetter(*used) if len(used) > 1 else lambda feature: [feature[at] for at in used]
        ids: list[int] = []
        read: dict[int, list[Any]] = {at: [] for at in used}
        features = self.features(_attributes_only(), progress)
        # A block at a time, so that the NULLs are soon freed. It is flat, as a tuple for each row would set off the
        # garbage collector, which freezes the window while it goes through the columns.
        while True:
            block: list[Any] = []
            before = len(ids)
            for feature in islice(features, _MANY):
                ids.append(feature.id())
                block += take(feature)
            if len(ids) == before:
                break
            for place, column in enumerate(read.values()):
                column += plain_cells(block[place :: len(used)])
        # Rows follow the feature ids, whatever order the provider chose; unsaved ones, numbered downwards, come last.
        numbers = np.array(ids, np.int64)
        order = np.lexsort((np.abs(numbers), numbers < 0))
        if (np.diff(order) != 1).any():
            read = {at: list(map(column.__getitem__, order.tolist())) for at, column in read.items()}
        cells = [read.get(at) or [None] * len(ids) for at in range(len(self.fields))]
        names, first = self._header(cells, which)
        wanted = {name.lower() for name in mapped if name}
        columns = {
            name: column[first:]
            for name, column in zip(names, cells)
            if name.lower() not in _ROW_NUMBERS or name.lower() in wanted
        }
        return RawTable(
            columns, Sources.of(f"layer {self.name}, feature", numbers[order][first:]), f"layer {self.name}"
        )

    def points(self, progress: Progress) -> Points:
        ids, crowded = [], {}
        places: list[float] = []
        for feature in self.features(QgsFeatureRequest().setNoAttributes(), progress):
            if (geometry := feature.geometry()).isEmpty():
                continue
            first = geometry.vertexAt(0)
            ids.append(feature.id())
            places += first.x(), first.y(), first.z()
            count = geometry.constGet().nCoordinates()
            if count > 1 and len({(vertex.x(), vertex.y()) for vertex in geometry.vertices()}) > 1:
                crowded[feature.id()] = count
        return Points(ids, np.reshape(places, (-1, 3)), crowded)

    def _used_fields(self) -> list[int]:
        """Those that are not NULL throughout. Under Qt 5 a NULL takes ten times as long to fetch as a value."""
        unseen = dict(enumerate(map(QgsExpression.quotedColumnRef, self.fields)))
        while unseen and self.count > _MANY:
            request = _attributes_only()
            request.setFilterExpression(" OR ".join(f"{name} IS NOT NULL" for name in unseen.values()))
            found = list(self.provider.getFeatures(request.setLimit(1)))
            if not found:
                return [at for at in range(len(self.fields)) if at not in unseen]
            before, unseen = len(unseen), {at: name for at, name in unseen.items() if plain(found[0][at]) is None}
            if len(unseen) == before:
                break
        return list(range(len(self.fields)))

    def _header(self, cells: list[list[Any]], which: str) -> tuple[list[str], int]:
        """The headings and the first row of data. GDAL misses a spreadsheet's header under a title, or above text."""
        if all(_UNNAMED.fullmatch(name) for name in self.fields[1:]):
            for number, row in enumerate(zip(*(column[:_TITLE_ROWS] for column in cells))):
                names = [str(cell or name).strip() for cell, name in zip(row, self.fields)]
                if len(set(names)) == len(names) and len(guess_columns(names, which)) >= 2:
                    return names, number + 1
        return list(self.fields), 0


def _attributes_only() -> QgsFeatureRequest:
    request = QgsFeatureRequest()
    request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
    return request


def fingerprint(table: RawTable, points: Floats | None = None) -> Input:
    """The SHA-256 of the features as they were read, whatever format holds them."""
    digest = hashlib.sha256(b"" if points is None else np.nan_to_num(points, nan=np.inf).astype("<f8").tobytes())
    for name, cells in table.columns.items():
        # That version of marshal has no references, so equal cells give equal bytes.
        digest.update(marshal.dumps((name, list(cells)), 2))
    return Input(table.name, digest.hexdigest())


def is_empty(cell: Any) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())


def numbers(cells: list[Any]) -> Floats:
    """NaN for a cell that is no plain number."""

    def number(cell: Any) -> float:
        try:
            return float(cell.replace(",", ".") if isinstance(cell, str) else cell)
        except (TypeError, ValueError):
            return np.nan

    values = np.array([number(cell) for cell in cells], float)
    return np.where(np.isfinite(values), values, np.nan)
