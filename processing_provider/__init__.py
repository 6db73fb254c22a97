"""The QGIS side of the plugin: all that imports qgis or osgeo."""
