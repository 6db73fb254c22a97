"""The plan for CAD, by QGIS's own writer."""
