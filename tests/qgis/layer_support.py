"""Layers as users make them, and a way to run the algorithms on them."""

import math

import numpy as np
import pyproj
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from netadjust.ui.compat import plain

# A braced quadrilateral, in metres east and north of its origin. A and B are control.
TRUTH = {"A": (0.0, 0.0), "B": (400.0, 30.0), "C": (520.0, 310.0), "D": (60.0, 190.0)}
SIDES = (("A", "C"), ("A", "D"), ("B", "C"), ("B", "D"), ("C", "D"))
TYPES = {str: "string", float: "double", int: "integer", bool: "boolean"}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.lines.append(f"warning: {text}")

    def reportError(self, text, fatal=False):
        self.lines.append(f"error: {text}")

    def __contains__(self, words):
        return any(words in line for line in self.lines)


def run(name, feedback=None, **parameters):
    import processing

    return processing.run(f"netadjust:{name}", parameters, feedback=feedback or Log())


def adjust(stations, observations, feedback=None, **parameters):
    return run("adjust", feedback, STATIONS=stations, OBSERVATIONS=observations, **parameters)


def layer(geometry, records, crs=None, name="layer"):
    """A memory layer from dictionaries; 'wkt' is the geometry."""
    names = list(dict.fromkeys(key for record in records for key in record if key != "wkt"))
    held = [next((type(row[key]) for row in records if row.get(key) is not None), str) for key in names]
    fields = "&".join(f"field={key}:{TYPES[holds]}" for key, holds in zip(names, held))
    made = QgsVectorLayer(f"{geometry}?{fields}", name, "memory")
    made.setCrs(QgsCoordinateReferenceSystem(crs or ""))
    for record in records:
        feature = QgsFeature(made.fields())
        feature.setAttributes([record.get(key) for key in names])
        if record.get("wkt"):
            feature.setGeometry(QgsGeometry.fromWkt(record["wkt"]))
        assert made.dataProvider().addFeature(feature)
    return made


def saved(source, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = QgsVectorFileWriter.driverForExtension(path.suffix), "UTF-8"
    assert not QgsVectorFileWriter.writeAsVectorFormatV3(source, str(path), QgsCoordinateTransformContext(), options)[0]
    return str(path)


def records(source):
    """The features as dictionaries, with their vertices under 'shape'."""
    source = QgsVectorLayer(source) if isinstance(source, str) else source
    return [
        {
            **dict(zip(source.fields().names(), map(plain, feature.attributes()))),
            "shape": np.array([(point.x(), point.y(), point.z()) for point in feature.geometry().vertices()]),
        }
        for feature in source.getFeatures()
    ]


def by_id(source):
    return {record["id"]: record for record in records(source)}


def wkt(kind, *points):
    return f"{kind}({', '.join(' '.join(repr(float(value)) for value in point) for point in points)})"


def station_records(places=TRUTH, off=0.3):
    """New stations start `off` map units from the truth."""
    return [
        {
            "id": name,
            "fix": "en" if name in "AB" else None,
            "wkt": wkt("Point", np.add(place, off * (name not in "AB"))),
        }
        for name, place in places.items()
    ]


def distance_records(unit=1.0):
    return [
        {
            "type": "distance",
            "from": one,
            "to": other,
            "value": math.dist(TRUTH[one], TRUTH[other]) / unit,
            "sigma": 0.003 / unit,
        }
        for one, other in SIDES
    ]


def flat_layers(crs=None):
    return layer("Point", station_records(), crs, "marks"), layer("None", distance_records(), name="book")


def assert_on_truth(results, places=TRUTH, tolerance=1e-5):
    stations = by_id(results["OUTPUT_STATIONS"])
    assert stations.keys() == places.keys()
    for name, place in places.items():
        assert np.abs(stations[name]["shape"][0, : len(place)] - place).max() < tolerance, name


class Site:
    """The quadrilateral laid out on the ellipsoid of a CRS by pyproj alone."""

    def __init__(self, crs, lon, lat):
        whole = pyproj.CRS(crs)
        base = whole.geodetic_crs
        self.crs, self.geod = crs, base.get_geod()
        self._project = pyproj.Transformer.from_crs(base, whole, always_xy=True)
        self.geodetic = {
            name: self.geod.fwd(lon, lat, math.degrees(math.atan2(*place)), math.hypot(*place))[:2]
            for name, place in TRUTH.items()
        }
        self.places = {name: self._project.transform(*place) for name, place in self.geodetic.items()}
        self.unit = 1e-5 if whole.is_geographic else 1.0  # about a metre

    def polar(self, name, vertex):
        """The azimuth and the metres from a station to a point on the map."""
        azimuth, _, metres = self.geod.inv(
            *self.geodetic[name], *self._project.transform(*vertex[:2], direction="INVERSE")
        )
        return azimuth, metres

    def distances(self):
        return [
            {**record, "type": "ellipsoid_distance", "value": self.polar(record["from"], self.places[record["to"]])[1]}
            for record in distance_records()
        ]

    def layers(self):
        stations = station_records(self.places, 0.3 * self.unit)
        return layer("Point", stations, self.crs), layer("None", self.distances())
