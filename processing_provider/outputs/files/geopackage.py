"""Changes some layers of a GeoPackage in one transaction, and leaves the rest alone."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Mapping

from osgeo import gdal, ogr

from ....core.runtime.errors import InputError
from ...host.gdal_errors import gdal_errors, gdal_silence, layer_of
from ...translation import tr
from .staging import StagedFile, require_room, unwritable

# QGIS's table of styles, and the name of the plugin's among them.
_STYLES, _STYLE_NAME = "layer_styles", "Sensor Placement"
_STYLE_FIELDS = {
    **dict.fromkeys(("f_table_catalog", "f_table_schema", "f_table_name"), ogr.OFTString),
    **dict.fromkeys(("f_geometry_column", "styleName", "styleQML", "styleSLD"), ogr.OFTString),
    "useAsDefault": ogr.OFTInteger,
    **dict.fromkeys(("description", "owner", "ui"), ogr.OFTString),
    "update_time": ogr.OFTDateTime,
}


def is_geopackage(path: Path) -> bool:
    """By its first bytes, so that one that is locked or damaged is not taken for a scrap.

    Only GDAL may read them. On Linux and macOS, closing any other handle on the file drops the
    locks that SQLite holds for QGIS, and another program can then corrupt it.
    """
    if path.suffix.lower() != ".gpkg" or not path.is_file():
        return False
    driver = None
    with gdal_silence() as failures:
        driver = gdal.IdentifyDriverEx(str(path), allowed_drivers=["GPKG", "SQLite"])
    return driver is not None or bool(failures) or not os.access(path, os.R_OK)


def require_replaceable(path: Path, layer: str) -> None:
    """Refuse a GeoPackage that cannot be read, or has a raster of that name."""
    with gdal_errors(str(unwritable(path))):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)
        rasters = _column(
            dataset,
            "SELECT table_name FROM gpkg_contents "
            "WHERE data_type IN ('tiles', '2d-gridded-coverage')",
        )
    if layer.lower() in map(str.lower, rasters):
        message = tr(
            '{path} holds a raster named "{layer}", which would be overwritten. Save under '
            "another name, such as {path}|layername=plan."
        )
        raise InputError(message.format(path=path, layer=layer))


def layer_names(path: Path) -> list[str]:
    with gdal_errors(str(unwritable(path))):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        names = [dataset.GetLayer(index).GetName() for index in range(dataset.GetLayerCount())]
    return [name for name in names if name != _STYLES]


class Changes:
    """Those of a run to its GeoPackages. Until `commit`, `undo` takes them all back."""

    def __init__(self, undo: ExitStack) -> None:
        self._undo = undo
        self._transactions: dict[Path, _Transaction] = {}

    def put(self, file: StagedFile, styles: Mapping[str, str]) -> None:
        """Add the layers of `file` to its destination, with the styles of those names."""
        is_new = not is_geopackage(file.destination)
        if is_new:
            file.move_into_place(self._undo)
        added_bytes = sum(map(len, styles.values())) + (0 if is_new else file.path.stat().st_size)
        require_room(file.destination, added_bytes)
        if file.destination not in self._transactions:
            self._transactions[file.destination] = _Transaction(file.destination)
            self._undo.callback(self._transactions[file.destination].close)
        transaction = self._transactions[file.destination]
        if not is_new:
            transaction.copy_layers(file.path)
        for layer, qml in styles.items():
            transaction.store_style(layer, qml)

    def commit(self) -> None:
        while self._transactions:
            self._transactions.popitem()[1].commit()


class _Transaction:
    """Works in place, as the file may be large or open. Closing it without `commit` undoes all."""

    def __init__(self, path: Path) -> None:
        self._failure = str(unwritable(path))
        with gdal_errors(self._failure):
            flags = gdal.OF_VECTOR | gdal.OF_UPDATE | gdal.OF_VERBOSE_ERROR
            self._dataset = gdal.OpenEx(str(path), flags)
            # Nothing then reaches the file before the commit, which succeeds or fails whole.
            self._dataset.ExecuteSQL("PRAGMA cache_spill = OFF")
            self._dataset.StartTransaction()

    def copy_layers(self, source: Path) -> None:
        """Each layer of `source` takes the place of its namesake."""
        with gdal_errors(self._failure):
            dataset = gdal.OpenEx(str(source), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        try:
            for index in range(dataset.GetLayerCount()):
                self._copy(layer_of(dataset, index))
        finally:
            del dataset

    def store_style(self, layer: str, qml: str) -> None:
        """It becomes the layer's default, unless the user has saved one of their own."""
        with gdal_errors(self._failure):
            styles = self._dataset.GetLayerByName(_STYLES)
            if styles is None:
                styles = self._create_styles()
            rows = [row for row in styles if (row["f_table_name"] or "").lower() == layer.lower()]
            for row in rows:
                if row["styleName"] == _STYLE_NAME:
                    styles.DeleteFeature(row.GetFID())
            has_own = any(row["useAsDefault"] and row["styleName"] != _STYLE_NAME for row in rows)
            styled = layer_of(self._dataset, layer)
            geometry_column = "" if styled is None else styled.GetGeometryColumn()
            values = {
                "f_table_catalog": "",
                "f_table_schema": "",
                "f_table_name": layer,
                "f_geometry_column": geometry_column,
                "styleName": _STYLE_NAME,
                "styleQML": qml,
                "useAsDefault": int(not has_own),
            }
            style = ogr.Feature(styles.GetLayerDefn())
            for name, value in values.items():
                style[name] = value
            styles.CreateFeature(style)

    def commit(self) -> None:
        with gdal_errors(self._failure):
            # Or GDAL would note extents and dates as it closes, even after a failed commit.
            self._dataset.FlushCache()
        with gdal_errors(self._failure):
            self._dataset.CommitTransaction()
        self.close()

    def close(self) -> None:
        with gdal_silence():
            self._dataset = None

    def _copy(self, source: ogr.Layer) -> None:
        options = [f"GEOMETRY_NAME={source.GetGeometryColumn() or 'geom'}"]
        if layer_of(self._dataset, source.GetName()) is not None:
            options.append("OVERWRITE=YES")
        with gdal_errors(self._failure):
            target = self._dataset.CreateLayer(
                source.GetName(), source.GetSpatialRef(), source.GetGeomType(), options
            )
        with gdal_errors(self._failure):
            target.CreateFields(source.schema)
            target.SetMetadata(source.GetMetadata())
        for feature in source:
            with gdal_errors(self._failure):
                copy = ogr.Feature(target.GetLayerDefn())
                copy.SetFrom(feature)
                target.CreateFeature(copy)
        with gdal_errors(self._failure):
            target.SyncToDisk()

    def _create_styles(self) -> ogr.Layer:
        styles = self._dataset.CreateLayer(_STYLES, None, ogr.wkbNone, ["FID=id"])
        for name, kind in _STYLE_FIELDS.items():
            field = ogr.FieldDefn(name, kind)
            if name == "useAsDefault":
                field.SetSubType(ogr.OFSTBoolean)
            styles.CreateField(field)
        return styles


def _column(dataset: gdal.Dataset, query: str) -> list[str]:
    rows = dataset.ExecuteSQL(query)
    try:
        return [row.GetField(0) for row in rows]
    finally:
        dataset.ReleaseResultSet(rows)
