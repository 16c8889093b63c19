"""Deferred calls."""

from __future__ import annotations

from typing import Callable

from qgis.PyQt.QtCore import QObject, QTimer


class Soon(QTimer):
    """Calls `action` once, when `request` has not been called for so long. It dies with its parent."""

    def __init__(self, parent: QObject, action: Callable[[], object], milliseconds: int = 0) -> None:
        super().__init__(parent)
        self.setSingleShot(True)
        self.setInterval(milliseconds)
        self.timeout.connect(action)

    def request(self, *_: object) -> None:
        """Takes any signal's arguments, which `start` would read as an interval."""
        self.start()
