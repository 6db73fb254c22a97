"""Raises polygons and lines out of a DEM."""
