"""The engine. It needs numpy and pyproj, and never imports QGIS or Qt."""
