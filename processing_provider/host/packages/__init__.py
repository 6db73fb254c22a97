"""The Python packages that a stock QGIS may lack."""
