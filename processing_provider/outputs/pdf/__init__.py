"""The printed plan, as a QGIS layout."""
