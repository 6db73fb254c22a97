"""A village: houses along three streets."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr

from ..geo.memory_layer import memory_layer
from .drawing import (
    collected,
    line_of,
    relief,
    write_features,
    write_raster,
)

_VILLAGE_SHAPE = (170, 260)  # Cells of 1 m.
# Centre lines, in metres east and south of the corner.
_STREETS = (
    ((15, 112), (75, 92), (135, 88), (190, 70), (245, 66)),
    ((118, 89), (108, 50), (112, 15)),
    ((160, 80), (172, 120), (205, 152)),
)
_STREET_WIDTH_M = 12


def write_village(folder: Path, generator: np.random.RandomState) -> None:
    write_raster(folder / "ground.tif", 420 + 22 * relief(_VILLAGE_SHAPE, 30, 1.9, generator), 1)

    streets = collected(ogr.wkbMultiLineString, [line_of(street) for street in _STREETS])
    paving = streets.Buffer(_STREET_WIDTH_M / 2)
    write_features(folder / "streets.gpkg", [(paving, {})])
    houses = _houses(paving, generator)
    heights = [{"height": float(generator.randint(6, 14))} for _ in houses]
    write_features(folder / "buildings.gpkg", list(zip(houses, heights)))
    write_features(folder / "walls.gpkg", [(house.Boundary(), {}) for house in houses])

    importance = write_raster(folder / "importance.tif", np.zeros(_VILLAGE_SHAPE), 1)
    for area, weight in ((streets.Buffer(32), 0.2), (paving, 1.0)):
        with memory_layer() as layer:
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(area)
            layer.CreateFeature(feature)
            gdal.RasterizeLayer(importance, [1], layer, burn_values=[weight])


def _houses(paving: ogr.Geometry, generator: np.random.RandomState) -> list[ogr.Geometry]:
    """Rectangles along both sides of each street, wherever there is room."""
    houses: list[ogr.Geometry] = []
    for street in _STREETS:
        corners = [complex(*corner) for corner in street]
        for start, end in zip(corners, corners[1:]):
            along = (end - start) / abs(end - start)
            for side in (1j, -1j):
                for distance_m in range(2, math.floor(abs(end - start)) - 8, 3):
                    width_m, depth_m = generator.uniform(11, 19), generator.uniform(8, 13)
                    front = start + along * (distance_m + side * (_STREET_WIDTH_M / 2 + 1.5))
                    outline = (0, width_m, width_m + side * depth_m, side * depth_m, 0)
                    points = [front + along * corner for corner in outline]
                    ring = line_of([(p.real, p.imag) for p in points], ogr.wkbLinearRing)
                    house = collected(ogr.wkbPolygon, [ring])
                    if house.Disjoint(paving) and all(house.Distance(h) > 7 for h in houses):
                        houses.append(house)
    return houses
