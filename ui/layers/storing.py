"""Keeps a layer's styles with its data."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ..compat import save_style


def store_styles(layer: QgsVectorLayer) -> list[str]:
    """Saves every named style in the layer's GeoPackage, the current one as the default. Returns what went wrong."""
    if layer.providerType() != "ogr" or layer.dataProvider().storageType() != "GPKG":
        return []
    manager, faults = layer.styleManager(), []
    current = manager.currentStyle()
    # A style that is there already stays: it may be the user's, and QGIS 3.22 would open a dialog to ask.
    own, _, names, *_ = layer.listStylesInDatabase()
    for name in sorted(set(manager.styles()) - set(names[: max(own, 0)]), key=lambda name: name == current):
        manager.setCurrentStyle(name)
        faults.append(save_style(layer, name, name == current))
    manager.setCurrentStyle(current)
    return [fault for fault in faults if fault]
