"""Terrain and shapes, in metres east and south of the corner that all the sites share."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Dict, Iterable, List, Tuple

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr, osr
from scipy import ndimage

Features = List[Tuple[ogr.Geometry, Dict[str, Any]]]

EPSG, WEST_M, NORTH_M = 32633, 500_000, 5_200_000


def relief(
    shape: tuple[int, int], scale_cells: float, smoothness: float, random: np.random.RandomState
) -> NDArray:
    """Heights from 0 to 1: noise at five scales, the finer the fainter."""
    relief = np.zeros(shape)
    for octave in range(5):
        noise = ndimage.gaussian_filter(random.normal(size=shape), scale_cells / 2**octave)
        relief += noise / noise.std() / 2 ** (smoothness * octave)
    return (relief - relief.min()) / np.ptp(relief)


def line_of(points_m: Iterable[tuple[float, float]], kind: int = ogr.wkbLineString) -> ogr.Geometry:
    line = ogr.Geometry(kind)
    for east_m, south_m in points_m:
        line.AddPoint_2D(WEST_M + east_m, NORTH_M - south_m)
    return line


def collected(kind: int, parts: list[ogr.Geometry]) -> ogr.Geometry:
    whole = ogr.Geometry(kind)
    for part in parts:
        whole.AddGeometry(part)
    return whole


def _crs() -> osr.SpatialReference:
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(EPSG)
    return crs


def write_raster(path: Path, values: NDArray, cell_m: float) -> gdal.Dataset:
    rows, cols = values.shape
    raster = gdal.GetDriverByName("GTiff").Create(str(path), cols, rows, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((WEST_M, cell_m, 0, NORTH_M, 0, -cell_m))
    raster.SetSpatialRef(_crs())
    raster.GetRasterBand(1).WriteArray(values)
    return raster


def write_features(path: Path, features: Features) -> None:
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
