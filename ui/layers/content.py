"""What a layer is to hold: a table and a shape for each row. Made on any thread, and then poured into a sink."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable, Optional

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...adjust.arrays import Floats, texts
from ...adjust.data.result import Table
from ...adjust.progress import Progress, silent
from ..compat import field, tr

POINT, LINE, POLYGON = "Point", "LineString", "Polygon"
RESERVED = ("fid", "geom")  # a GeoPackage's own columns

_WKB_CODES = {POINT: 1, LINE: 2, POLYGON: 3}
_BATCH = 5000

Shapes = list[Optional[bytes]]  # WKB


@dataclass(frozen=True)
class Content:
    table: Table
    geometry: str  # POINT, LINE or POLYGON, with 'Z' appended where the shapes have heights
    shapes: Callable[[slice], Shapes]  # of these rows; all at once would stall the progress of a large run
    crs: QgsCoordinateReferenceSystem

    def __len__(self) -> int:
        return len(next(iter(self.table.values()), ()))

    @property
    def wkb_type(self) -> Any:
        return QgsWkbTypes.parseType(self.geometry)

    def fields(self) -> QgsFields:
        fields = QgsFields()
        for name, holds in self._types.items():
            fields.append(field(name, holds))
        return fields

    @cached_property
    def _types(self) -> dict[str, type]:
        """Kept, as a column that is empty must be searched to its end, and the main thread asks too."""
        return {name: _holds(column) for name, column in self.table.items()}

    def slices(self) -> Iterator[slice]:
        return (slice(start, start + _BATCH) for start in range(0, len(self), _BATCH))

    def pour(self, sink: QgsFeatureSink, progress: Progress = silent) -> bool:
        """Adds the features in the order of the table. False if the sink refuses one."""
        # A sink copies what it is given, so one feature serves for all, in two thirds of the time.
        feature, geometry = QgsFeature(), QgsGeometry()
        for rows in self.slices():
            progress(rows.start / len(self), tr("Writing the layers"))
            columns = [_cells(column[rows]) for column in self.table.values()]
            for shape, attributes in zip(self.shapes(rows), map(list, zip(*columns))):
                feature.setAttributes(attributes)
                if shape is None:
                    feature.clearGeometry()
                else:
                    geometry.fromWkb(shape)
                    feature.setGeometry(geometry)
                if not sink.addFeature(feature):
                    return False
        return True

    def empty_layer(self, name: str) -> QgsVectorLayer:
        layer = QgsMemoryProviderUtils.createMemoryLayer(name, self.fields(), self.wkb_type, self.crs)
        layer.setCrs(self.crs)
        return layer

    def layer(self, name: str) -> QgsVectorLayer:
        """A new memory layer, whose feature ids count the rows from 1."""
        layer = self.empty_layer(name)
        self.pour(layer.dataProvider())
        layer.updateExtents()
        return layer


def shapes_of(geometry: str, vertices: Floats) -> Shapes:
    """WKB from (shapes, vertices, 2 or 3). A shape with a coordinate that is not known is None."""
    count, corners, dimensions = vertices.shape
    head = [
        _WKB_CODES[geometry] + 1000 * (dimensions == 3),
        *{POINT: [], LINE: [corners], POLYGON: [1, corners]}[geometry],
    ]
    prefix = b"\x01" + np.array(head, "<u4").tobytes()
    data, size = np.asarray(vertices, "<f8").tobytes(), 8 * corners * dimensions
    known = np.isfinite(vertices).all(axis=(1, 2)).tolist()
    return [prefix + data[row * size : (row + 1) * size] if known[row] else None for row in range(count)]


def _holds(column: np.ndarray) -> type:
    if column.dtype != object:
        return {"f": float, "b": bool}.get(column.dtype.kind, int)
    return bool if isinstance(next((cell for cell in column if cell is not None), None), (bool, np.bool_)) else str


def _cells(column: np.ndarray) -> list[Any]:
    if column.dtype.kind == "f" and not (known := np.isfinite(column)).all():
        column = np.where(known, column, texts(None))
    return column.tolist()
