import sys
from importlib.util import find_spec

import pytest
from qgis_support import ROOT

sys.path.append(str(ROOT / "scripts"))

# Without QGIS, `qgis` is this folder.
HAS_QGIS = find_spec("qgis.core") is not None
collect_ignore_glob = [] if HAS_QGIS else ["*.py"]


@pytest.fixture(autouse=True)
def project():
    """The project of a running QGIS, emptied after the test."""
    import headless
    from qgis.core import QgsProject

    headless.start()
    yield QgsProject.instance()
    QgsProject.instance().clear()
