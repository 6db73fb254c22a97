"""Points, lines and polygons as the cells that they take."""
