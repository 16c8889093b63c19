"""NetAdjust: least-squares adjustment of survey control networks. docs/command-line.md describes these names."""

from __future__ import annotations

from typing import Any

from .adjust.findings import NetAdjustError
from .adjust.formats import read
from .adjust.options import Instrument, Options
from .adjust.report import write_json, write_report
from .adjust.solve import solve

__all__ = ["Instrument", "NetAdjustError", "Options", "read", "solve", "write_json", "write_report"]


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. The import is here so that the package works without QGIS."""
    from .plugin import NetAdjustPlugin

    return NetAdjustPlugin(iface)
