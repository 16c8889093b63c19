"""Real QGIS without a window and in a throw-away profile, for the demo, the benchmark and the tests."""

from __future__ import annotations

import atexit
import os
import shutil
import sys
import tempfile
from functools import cache

from qgis.core import QgsApplication


@cache
def start() -> tuple[object, ...]:
    """Starts QGIS with Processing and the plugin's provider. What it returns is only kept alive."""
    profile = tempfile.mkdtemp(prefix="netadjust-")
    atexit.register(shutil.rmtree, profile, ignore_errors=True)
    own = {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": profile, "XDG_RUNTIME_DIR": profile}
    before = dict(os.environ)
    os.environ.update(own)
    application = QgsApplication([], True, profile)
    application.initQgis()
    for name in own:  # so that a QGIS started from this process is not affected
        del os.environ[name]
    os.environ.update(before)

    sys.path.append(os.path.join(QgsApplication.pkgDataPath(), "python", "plugins"))
    from netadjust.ui.provider import Provider

    provider = Provider()
    QgsApplication.processingRegistry().addProvider(provider)
    return application, provider
