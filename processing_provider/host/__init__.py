"""What depends on the QGIS and the system at hand."""
