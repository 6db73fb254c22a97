"""Results in the QGIS window: their groups, and the refreshing of a plan that was edited."""
