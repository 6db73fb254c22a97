"""Mountains, with three lookout towers, a forest and a ranger station."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import ogr

from .drawing import (
    collected,
    line_of,
    relief,
    write_features,
    write_raster,
)

_MOUNTAIN_SHAPE, _MOUNTAIN_CELL_M = (360, 500), 50
_FOREST = ((12_000, 2500), (23_500, 1000), (24_000, 11_000), (19_000, 14_000), (13_000, 10_000))
_FIRE_KIT = "type,cost,height_m,relay\nFire camera,12000,20,0\nSolar relay,2500,10,1\n"


def write_mountains(folder: Path, random: np.random.RandomState) -> None:
    heights_m = 600 + 1500 * relief(_MOUNTAIN_SHAPE, 24, 1.3, random)
    write_raster(folder / "mountains.tif", heights_m, _MOUNTAIN_CELL_M)

    # Three towers, each on the highest point of one part of the west.
    towers = []
    for top, left in ((40, 40), (210, 40), (130, 170)):
        part = heights_m[top : top + 110, left : left + 100]
        row, col = np.add(np.unravel_index(part.argmax(), part.shape), (top + 0.5, left + 0.5))
        point = line_of([(col * _MOUNTAIN_CELL_M, row * _MOUNTAIN_CELL_M)], ogr.wkbPoint)
        towers.append((point, {"height_m": 25.0, "range_m": 10_000.0}))
    write_features(folder / "towers.gpkg", towers)

    # A ranger station on the lowest ground of the south-west, and a forest in the east.
    part = heights_m[240:340, 20:120]
    row, col = np.add(np.unravel_index(part.argmin(), part.shape), (240.5, 20.5))
    station = line_of([(col * _MOUNTAIN_CELL_M, row * _MOUNTAIN_CELL_M)], ogr.wkbPoint)
    write_features(folder / "station.gpkg", [(station, {"height_m": 15.0})])
    outline = line_of([*_FOREST, _FOREST[0]], ogr.wkbLinearRing)
    write_features(folder / "forest.gpkg", [(collected(ogr.wkbPolygon, [outline]), {})])
    (folder / "fire_kit.csv").write_text(_FIRE_KIT, encoding="utf-8")
