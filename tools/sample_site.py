"""Generates the made-up data of the demo and the manual: a village, mountains and a depot."""

from __future__ import annotations

import math
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Dict, Iterable, List, Tuple

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr, osr
from scipy import ndimage

from .checkout import ROOT
from .sample_prices import write_price_list
from .sample_yard import GATES, write_yard

Features = List[Tuple[ogr.Geometry, Dict[str, Any]]]

FOLDER = ROOT / "demo"
EPSG, WEST_M, NORTH_M = 32633, 500_000, 5_200_000
_VILLAGE_SHAPE = (170, 260)  # Cells of 1 m.
# Centre lines, in metres east and south of the corner.
_STREETS = (
    ((15, 112), (75, 92), (135, 88), (190, 70), (245, 66)),
    ((118, 89), (108, 50), (112, 15)),
    ((160, 80), (172, 120), (205, 152)),
)
_STREET_WIDTH_M = 12
_MOUNTAIN_SHAPE, _MOUNTAIN_CELL_M = (360, 500), 50
_FOREST = ((12_000, 2500), (23_500, 1000), (24_000, 11_000), (19_000, 14_000), (13_000, 10_000))
_FIRE_KIT = "type,cost,height_m,relay\nFire camera,12000,20,0\nSolar relay,2500,10,1\n"
_REGION_SHAPE, _REGION_CELL_M = (200, 200), 30
_DEPOT_CORNER_M = (2400, 3000)


def write_sample_site(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as restore:
        # The switch holds for the whole process, and GDAL wants it undone in reverse order.
        for module in gdal, ogr:
            if not module.GetUseExceptions():
                module.UseExceptions()
                restore.callback(module.DontUseExceptions)
        _write_village(folder, np.random.RandomState(3))
        write_price_list(folder / "prices.xlsx")
        _write_mountains(folder, np.random.RandomState(8))
        _write_depot(folder, np.random.RandomState(5))


def _write_village(folder: Path, random: np.random.RandomState) -> None:
    _write_raster(folder / "ground.tif", 420 + 22 * _relief(_VILLAGE_SHAPE, 30, 1.9, random), 1)

    streets = _geometry(ogr.wkbMultiLineString, [_line(street) for street in _STREETS])
    paving = streets.Buffer(_STREET_WIDTH_M / 2)
    _write_features(folder / "streets.gpkg", [(paving, {})])
    houses = _houses(paving, random)
    heights = [{"height": float(random.randint(6, 14))} for _ in houses]
    _write_features(folder / "buildings.gpkg", list(zip(houses, heights)))
    _write_features(folder / "walls.gpkg", [(house.Boundary(), {}) for house in houses])

    importance = _write_raster(folder / "importance.tif", np.zeros(_VILLAGE_SHAPE), 1)
    for area, weight in ((streets.Buffer(32), 0.2), (paving, 1.0)):
        memory = ogr.GetDriverByName("Memory").CreateDataSource("")
        gdal.RasterizeLayer(
            importance, [1], _add_layer(memory, "area", [(area, {})]), burn_values=[weight]
        )


def _houses(paving: ogr.Geometry, random: np.random.RandomState) -> list[ogr.Geometry]:
    """Rectangles along both sides of each street, wherever there is room."""
    houses: list[ogr.Geometry] = []
    for street in _STREETS:
        corners = [complex(*corner) for corner in street]
        for start, end in zip(corners, corners[1:]):
            along = (end - start) / abs(end - start)
            for side in (1j, -1j):
                for distance_m in range(2, math.floor(abs(end - start)) - 8, 3):
                    width_m, depth_m = random.uniform(11, 19), random.uniform(8, 13)
                    front = start + along * (distance_m + side * (_STREET_WIDTH_M / 2 + 1.5))
                    outline = (0, width_m, width_m + side * depth_m, side * depth_m, 0)
                    points = [front + along * corner for corner in outline]
                    ring = _line([(p.real, p.imag) for p in points], ogr.wkbLinearRing)
                    house = _geometry(ogr.wkbPolygon, [ring])
                    if house.Disjoint(paving) and all(house.Distance(h) > 7 for h in houses):
                        houses.append(house)
    return houses


def _write_mountains(folder: Path, random: np.random.RandomState) -> None:
    heights_m = 600 + 1500 * _relief(_MOUNTAIN_SHAPE, 24, 1.3, random)
    _write_raster(folder / "mountains.tif", heights_m, _MOUNTAIN_CELL_M)

    # Three towers, each on the highest point of one part of the west.
    towers = []
    for top, left in ((40, 40), (210, 40), (130, 170)):
        part = heights_m[top : top + 110, left : left + 100]
        row, col = np.add(np.unravel_index(part.argmax(), part.shape), (top + 0.5, left + 0.5))
        point = _line([(col * _MOUNTAIN_CELL_M, row * _MOUNTAIN_CELL_M)], ogr.wkbPoint)
        towers.append((point, {"height_m": 25.0, "range_m": 10_000.0}))
    _write_features(folder / "towers.gpkg", towers)

    # A ranger station on the lowest ground of the south-west, and a forest in the east.
    part = heights_m[240:340, 20:120]
    row, col = np.add(np.unravel_index(part.argmin(), part.shape), (240.5, 20.5))
    station = _line([(col * _MOUNTAIN_CELL_M, row * _MOUNTAIN_CELL_M)], ogr.wkbPoint)
    _write_features(folder / "station.gpkg", [(station, {"height_m": 15.0})])
    outline = _line([*_FOREST, _FOREST[0]], ogr.wkbLinearRing)
    _write_features(folder / "forest.gpkg", [(_geometry(ogr.wkbPolygon, [outline]), {})])
    (folder / "fire_kit.csv").write_text(_FIRE_KIT, encoding="utf-8")


def _write_depot(folder: Path, random: np.random.RandomState) -> None:
    heights_m = 300 + 60 * _relief(_REGION_SHAPE, 40, 1.6, random)
    _write_raster(folder / "region.tif", heights_m, _REGION_CELL_M)
    east_m, south_m = _DEPOT_CORNER_M
    write_yard(folder / "yard.dxf", WEST_M + east_m, NORTH_M - south_m)
    gates: Features = [
        (_line([(east_m + x, south_m - y) for x, y in ends]), {"name": name, "density": "identify"})
        for name, ends in GATES.items()
    ]
    _write_features(folder / "gates.gpkg", gates)


def _relief(
    shape: tuple[int, int], scale_cells: float, smoothness: float, random: np.random.RandomState
) -> NDArray:
    """Heights from 0 to 1: noise at five scales, the finer the fainter."""
    relief = np.zeros(shape)
    for octave in range(5):
        noise = ndimage.gaussian_filter(random.normal(size=shape), scale_cells / 2**octave)
        relief += noise / noise.std() / 2 ** (smoothness * octave)
    return (relief - relief.min()) / np.ptp(relief)


def _line(points_m: Iterable[tuple[float, float]], kind: int = ogr.wkbLineString) -> ogr.Geometry:
    line = ogr.Geometry(kind)
    for east_m, south_m in points_m:
        line.AddPoint_2D(WEST_M + east_m, NORTH_M - south_m)
    return line


def _geometry(kind: int, parts: list[ogr.Geometry]) -> ogr.Geometry:
    whole = ogr.Geometry(kind)
    for part in parts:
        whole.AddGeometry(part)
    return whole


def _crs() -> osr.SpatialReference:
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(EPSG)
    return crs


def _write_raster(path: Path, values: NDArray, cell_m: float) -> gdal.Dataset:
    rows, cols = values.shape
    raster = gdal.GetDriverByName("GTiff").Create(str(path), cols, rows, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((WEST_M, cell_m, 0, NORTH_M, 0, -cell_m))
    raster.SetSpatialRef(_crs())
    raster.GetRasterBand(1).WriteArray(values)
    return raster


def _write_features(path: Path, features: Features) -> None:
    path.unlink(missing_ok=True)
    _add_layer(ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), path.stem, features)


def _add_layer(source: ogr.DataSource, name: str, features: Features) -> ogr.Layer:
    first_geometry, first_values = features[0]
    layer = source.CreateLayer(name, _crs(), first_geometry.GetGeometryType())
    for field, value in first_values.items():
        layer.CreateField(
            ogr.FieldDefn(field, ogr.OFTString if isinstance(value, str) else ogr.OFTReal)
        )
    for geometry, values in features:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(geometry)
        for field, value in values.items():
            feature.SetField(field, value)
        layer.CreateFeature(feature)
    return layer


if __name__ == "__main__":
    write_sample_site(FOLDER)
    print(f"Wrote the sample site to {FOLDER}")
