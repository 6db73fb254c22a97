"""The plan as a QGIS map, and the parts of a page: for the report, the prints and CAD alike."""
