"""A depot in its region, as a drawing and as layers."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import ogr

from .drawing import (
    NORTH_M,
    WEST_M,
    Features,
    collected,
    line_of,
    relief,
    write_features,
    write_raster,
)
from .yard import BUILDINGS, CAR_PARK, FENCE, GARDEN, GATES, HUBS, POSTS, Corners, write_yard

_REGION_SHAPE, _REGION_CELL_M = (200, 200), 30
DEPOT_CORNER_M = (2400, 3000)
_POST_M = 0.3


def write_depot(folder: Path, random: np.random.RandomState) -> None:
    heights_m = 300 + 60 * relief(_REGION_SHAPE, 40, 1.6, random)
    write_raster(folder / "region.tif", heights_m, _REGION_CELL_M)
    east_m, south_m = DEPOT_CORNER_M
    write_yard(folder / "yard.dxf", WEST_M + east_m, NORTH_M - south_m)
    gates: Features = [
        (
            line_of([(east_m + x, south_m - y) for x, y in ends]),
            {"name": name, "density": "identify", "facing": "left", "required": "yes"},
        )
        for name, ends in GATES.items()
    ]
    write_features(folder / "gates.gpkg", gates)

    def outline(corners: Corners, kind: int = ogr.wkbLineString) -> ogr.Geometry:
        return line_of([(east_m + x, south_m - y) for x, y in (*corners, corners[0])], kind)

    def polygon(corners: Corners) -> ogr.Geometry:
        return collected(ogr.wkbPolygon, [outline(corners, ogr.wkbLinearRing)])

    write_features(folder / "fence.gpkg", [(outline(FENCE), {"name": "Fence"})])
    write_features(folder / "car_park.gpkg", [(polygon(CAR_PARK), {"name": "Car park"})])
    write_features(folder / "sheds.gpkg", [(polygon(each), {}) for each in BUILDINGS])
    posts = [((x, y), (x + _POST_M, y), (x + _POST_M, y + _POST_M)) for x, y in POSTS]
    mounts: Features = [(outline(each), {}) for each in (FENCE, *BUILDINGS, *posts)]
    write_features(folder / "mounts.gpkg", mounts)
    write_features(folder / "garden.gpkg", [(polygon(GARDEN), {"name": "Neighbour's garden"})])
    hubs: Features = [
        (
            line_of([(east_m + x, south_m - y)], ogr.wkbPoint),
            {"name": name, "ports": 16, "watts": 150},
        )
        for name, (x, y) in HUBS.items()
    ]
    write_features(folder / "hubs.gpkg", hubs)
