"""Chooses how a layer is read. QGIS's own reading holds, except where it loses or bends data."""

from __future__ import annotations

import copy
from pathlib import PurePath

from ....core.runtime.errors import InputError
from ...host.log import Log
from ...parameters.layers import VectorLayer
from ...parameters.stand_ins import TEXT_EXTENSIONS
from ...translation import tr
from .contents import Contents
from .damage import require_undamaged
from .files import file_of
from .folders import read_folders, warn_of_other_layers
from .mixed_fields import with_mixed_fields
from .osm_tags import with_osm_tags
from .shapefile import part_of, require_whole
from .spreadsheet import read_text_table, read_workbook_table

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_CONTAINERS = (".gpkg", ".sqlite", ".gdb", ".gml", ".gpx", ".zip")


def open_contents(layer: VectorLayer, log: Log) -> Contents:
    if layer.contents is not None:
        return layer.contents
    unzipped = copy.copy(layer)
    unzipped.path = file_of(layer)
    try:
        return with_osm_tags(with_mixed_fields(_by_format(unzipped, log), layer), layer)
    except InputError as error:
        raise InputError(f'"{layer.name}": {error}') from None


def _by_format(layer: VectorLayer, log: Log) -> Contents:
    extension = PurePath(layer.path).suffix.lower()
    require_undamaged(layer, extension)
    if layer.provider == "delimitedtext" or extension in TEXT_EXTENSIONS:
        return read_text_table(layer, log)
    if extension in _WORKBOOKS:
        return read_workbook_table(layer, log)
    if extension in (".kml", ".kmz"):
        return read_folders(layer, log)
    if extension in (".shp", ".dbf"):
        require_whole(layer.path)
        if part_of(layer.path, "dbf") is None:
            message = tr('"{layer}" has no .dbf file, so its fields are lost. Copy that too.')
            log.warn(message.format(layer=layer.name))
    elif extension in _CONTAINERS and layer.provider == "ogr" and not layer.is_one_of_file:
        warn_of_other_layers(layer, log)
    return Contents(layer.fields, layer.is_spatial)
