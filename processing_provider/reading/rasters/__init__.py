"""Raster layers to arrays in metres, on the DEM's grid."""
