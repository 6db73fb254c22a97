"""Layers to arrays. CRS, units, nodata values and field names end here."""
