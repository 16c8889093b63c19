"""Trimble JobXML. Values are metres and decimal degrees, and records refer to each other by their ID."""

from __future__ import annotations

import math

from ...data.network import LEFT, RIGHT
from ...data.units import DEGREE
from ...fieldwork.levelling import BACK, FORE, INTERMEDIATE
from ...findings import ERROR, INFO, WARNING
from ..builder import RecordError, number
from ..safe_xml import Record, records
from ..text import TextFile
from .raw_book import COMPUTED, KEYED, RawBook
from .sights import NOWHERE, Position

_SETTINGS = ("StationRecord", "TargetRecord", "AtmosphereRecord", "AntennaRecord", "ReferenceRecord")
_TAGS = {*_SETTINGS, "BackBearingRecord", "PointRecord", "Point"}
_FACES = {"Face1": LEFT, "Face2": RIGHT}
_STAFFS = {"BackSight": BACK, "ForeSight": FORE}
_MEANS = ("MeanTurnedAngle", "MatchedPair")  # they repeat the pointings
_REFRACTIVITY = 79.2  # ppm for each hPa per kelvin

_Part = dict[str, str]  # the texts of an element's children


def read_jobxml(file: TextFile, book: RawBook) -> None:
    reader = _Reader(book)
    for record in records(file, book.builder, _TAGS):
        try:
            reader.record(record)
        except RecordError as error:
            book.builder.refuse(WARNING if record.tag.startswith("Point") else ERROR, error)
    reader.close()


def _value(part: _Part, name: str, blank: float = math.nan) -> float:
    text = part.get(name)
    return number(text, name) if text else blank


def _grid(part: _Part) -> Position:
    return _value(part, "East"), _value(part, "North"), _value(part, "Elevation")


class _Reader:
    def __init__(self, book: RawBook) -> None:
        self.book, self.builder = book, book.builder
        self.by_id: dict[tuple[str, str], _Part] = {}
        self.latest: dict[str, _Part] = {}
        self.setup: _Part | None = None
        self.bearing: _Part | None = None
        self.target: _Part | None = None
        self.prism = 0.0, 0.0  # that target's height and constant
        self.bearings: dict[str, tuple[_Part, int]] = {}
        self.ppm = 0.0
        self.air = math.nan  # pressure over temperature, for which that ppm holds
        self.first_circle = len(book.circles)
        self.final: dict[str, Position] = {}
        self.loop = ""

    def record(self, record: Record) -> None:
        parts: dict[str, _Part] = {record.tag: {}}
        for parent, tag, text in record.leaves:
            try:
                parts[parent][tag] = text
            except KeyError:
                parts[parent] = {tag: text}
        own = parts[record.tag]
        if record.tag == "PointRecord":
            self._point(own, parts)
        elif record.tag == "Point":
            self.final[own.get("Name", "")] = _grid(parts.get("Grid", {}))
        elif record.tag == "BackBearingRecord":
            self.bearings[record.attributes.get("ID", "")] = self.bearings[""] = own, record.line
        else:
            self.by_id[record.tag, record.attributes.get("ID", "")] = self.latest[record.tag] = own

    def close(self) -> None:
        """The computed coordinates rest on each station's best position, which the end of the file gives."""
        book, names = self.book, list(self.builder.stations)
        for circle in book.circles[self.first_circle :]:
            name = names[circle.station]
            if name not in book.plan and name in self.final:
                book.locate(name, *self.final[name], COMPUTED)
            final = self.final.get(name, NOWHERE)
            if not math.isnan(final[0]):
                circle.position = (final[1], final[0], final[2]) if self.builder.settings.swap_axes else final
            else:
                circle.position = book.last_position.get(name, NOWHERE)

    def _linked(self, own: _Part, link: str, tag: str) -> _Part:
        """The record that `own` names, or without a name the last of its kind."""
        if not own.get(link):
            return self.latest.get(tag, {})
        if (tag, own[link]) not in self.by_id:
            raise RecordError(f"This record needs the {tag} {own[link]}, which does not come before it.")
        return self.by_id[tag, own[link]]

    def _point(self, own: _Part, parts: dict[str, _Part]) -> None:
        book, name = self.book, own.get("Name", "")
        book.describe(name, own.get("Code", ""))
        if own.get("Deleted") == "true":
            if parts.keys() & {"Circle", "ECEFDeltas", "LevelData"}:
                self.builder.once(INFO, "Observations that the job marks as deleted were left out.")
        elif "MTA" in parts or own.get("Method", "").startswith(_MEANS):
            self.builder.once(INFO, "Mean turned angles repeat the pointings, and were passed over.")
        elif "Circle" in parts:
            self._sight(name, own, parts)
        elif "ECEFDeltas" in parts:
            self._vector(name, own, parts)
        elif "LevelData" in parts:
            self._staff(name, own, parts["LevelData"])
        elif "Grid" in parts:
            keyed = own.get("SurveyMethod", "KeyedIn") in ("KeyedIn", "Copied") and own.get("Method") != "Resection"
            book.locate(name, *_grid(parts["Grid"]), KEYED if keyed else COMPUTED)
        elif parts.keys() & {"WGS84", "ECEF", "Local"}:
            if geodetic := parts.get("WGS84"):
                lon, lat = (_value(geodetic, axis) * DEGREE for axis in ("Longitude", "Latitude"))
                book.vectors.bases[name] = lon, lat, _value(geodetic, "Height")
            if own.get("Method") != "FromBase":
                book.locate(name, *_grid(parts.get("ComputedGrid", {})), KEYED)
        elif parts.keys() & {"Polar", "LaserOffset"} and own.get("Method") != "AzimuthOnly":
            self.builder.once(
                WARNING, "Points from a laser or from keyed bearings have no sights, and are not adjusted."
            )
            book.locate(name, *_grid(parts.get("ComputedGrid", {})), COMPUTED)

    def _sight(self, name: str, own: _Part, parts: dict[str, _Part]) -> None:
        book, circle = self.book, parts["Circle"]
        setup, target = self._linked(own, "StationID", "StationRecord"), self._linked(own, "TargetID", "TargetRecord")
        bearing, line = self.bearings.get(own.get("BackBearingID", ""), (None, 0))
        if setup is not self.setup:
            self._occupy(setup)
        if bearing is not self.bearing and bearing and bearing.get("Station", book.station) == book.station:
            self._orient(bearing, line)
        if target is not self.target:
            self.prism = _value(target, "TargetHeight", 0.0), _value(target, "PrismConstant", 0.0)
            self.target = target
        (book.ht, constant), slope, ppm = self.prism, _value(circle, "EDMDistance"), self.ppm
        if slope > 0:
            if "Pressure" in own:
                air = _value(own, "Pressure") / (_value(own, "Temperature") + 273.16 or math.nan)
                ppm += _REFRACTIVITY * (self.air - air) if abs(self.air - air) > 0 else 0.0
            slope = slope * (1 + ppm * 1e-6) + constant
        direction, zenith = _value(circle, "HorizontalCircle") * DEGREE, _value(circle, "VerticalCircle") * DEGREE
        book.sight(name, direction, zenith, slope, face=_FACES.get(circle.get("Face", ""), 0))
        if "ComputedGrid" in parts and slope > 0:
            book.computed(name, *_grid(parts["ComputedGrid"]))

    def _occupy(self, setup: _Part) -> None:
        book, atmosphere = self.book, self._linked(setup, "AtmosphereID", "AtmosphereRecord")
        self.setup, self.bearing, self.ppm, self.air = setup, None, 0.0, math.nan
        book.occupy(setup.get("StationName", ""))
        book.hi = _value(setup, "TheodoliteHeight", 0.0)
        if atmosphere.get("ApplyPPMToRawDistances") != "false":
            self.ppm = _value(atmosphere, "PPM", 0.0)
            self.air = _value(atmosphere, "Pressure") / (_value(atmosphere, "Temperature") + 273.16 or math.nan)
        if atmosphere.get("ApplyEarthCurvatureCorrection") == "true":
            bent = atmosphere.get("ApplyRefractionCorrection") == "true"
            book.curvature, book.refraction = True, _value(atmosphere, "RefractionCoefficient", 0.13) if bent else 0.0
        if setup.get("ScaleType", "").startswith("Fixed"):
            book.scale_factor(_value(setup, "ScaleFactor", 1.0))

    def _orient(self, bearing: _Part, line: int) -> None:
        """A set-up that is computed again gets another record, but its circle stays as it is."""
        turned = self.bearing is None or any(
            bearing.get(name) != self.bearing.get(name) for name in ("BackSight", "Face1HorizontalCircle")
        )
        self.bearing, reading = bearing, _value(bearing, "Face1HorizontalCircle") * DEGREE
        if turned:
            line, self.builder.line = self.builder.line, line
            azimuth = reading + _value(bearing, "OrientationCorrection") * DEGREE
            self.book.orient(bearing.get("BackSight", ""), reading, azimuth)
            self.builder.line = line

    def _vector(self, name: str, own: _Part, parts: dict[str, _Part]) -> None:
        book, reference = self.book, self._linked(own, "ReferenceRecordID", "ReferenceRecord")
        hi, ht = (
            _value(self._linked(end, "AntennaID", "AntennaRecord"), "ReducedHeight", 0.0) if "AntennaID" in end else 0.0
            for end in (reference, own)
        )
        deltas = [_value(parts["ECEFDeltas"], f"Delta{axis}") for axis in "XYZ"]
        book.vectors.add(own.get("RTK_Base") or reference.get("PointName", ""), name, deltas, hi, ht)
        if quality := parts.get("QualityControl2"):
            book.vectors.weigh([_value(quality, f"VCV{pair}", 0.0) for pair in ("xx", "xy", "xz", "yy", "yz", "zz")])
        elif precision := parts.get("Precision"):
            book.vectors.weigh_locally(_value(precision, "Horizontal"), _value(precision, "Vertical"))
        book.locate(name, *_grid(parts.get("ComputedGrid", {})), KEYED)

    def _staff(self, name: str, own: _Part, level: _Part) -> None:
        reading = _value(level, "VerticalReading" if level.get("VerticalReading") else "CentreWire")
        if math.isnan(reading):
            raise RecordError("This levelling sight has no staff reading.")
        if level.get("LoopID", "") != self.loop:
            self.loop = level.get("LoopID", "")
            self.book.staff.end_line()
        sight = _STAFFS.get(own.get("Classification", ""), INTERMEDIATE)
        self.book.staff.read(sight, name, reading, _value(level, "HorizontalDistance") or math.nan)
