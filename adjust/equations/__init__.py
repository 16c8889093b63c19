"""One vectorised equation for each kind of observation."""

from __future__ import annotations

from . import coordinates, distances, horizontal, vertical
from .kind import Kind

KINDS = (
    Kind("distance", "distance", distances.ground, length=True),
    Kind("slope_distance", "slope distance", distances.slope, length=True, height=True),
    Kind("ellipsoid_distance", "ellipsoid distance", distances.ellipsoid, length=True),
    Kind("sea_level_distance", "sea-level distance", distances.sea_level, length=True),
    Kind("grid_distance", "grid distance", distances.grid, length=True, grid=True),
    Kind("direction", "direction", horizontal.azimuth, angular=True, oriented=True),
    Kind("angle", "angle", horizontal.angle, angular=True, ends=3),
    Kind("azimuth", "azimuth", horizontal.azimuth, angular=True),
    Kind("geodetic_azimuth", "geodetic azimuth", horizontal.geodetic_azimuth, angular=True),
    Kind("grid_bearing", "grid bearing", horizontal.grid_bearing, angular=True, grid=True),
    Kind("zenith", "zenith angle", vertical.zenith, angular=True, height=True),
    Kind("vertical_angle", "vertical angle", vertical.elevation, angular=True, height=True),
    Kind("height_difference", "height difference", vertical.height_difference, plan=False, height=True),
    Kind("gnss", "GNSS vector", coordinates.vector, height=True, components="xyz"),
    Kind("gnss_position", "GNSS position", coordinates.geocentric, ends=1, height=True, components="xyz"),
    Kind("coordinate_difference", "coordinate difference", coordinates.difference, components="enh", grid=True),
    Kind("coordinate", "observed coordinate", coordinates.observed, ends=1, components="enh", grid=True),
    Kind("control", "control coordinate", coordinates.control, ends=1, components="enh"),
)
CODES = {kind.name: code for code, kind in enumerate(KINDS)}
