"""Takes down the inputs and the settings of a run."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterNumber,
    QgsProcessingUtils,
)

from ...geo.crs import wkt_of
from ...geo.run_settings import RunSettings, Source
from ...host.log import Log
from ...parameters.costs import BUILT_IN_CATALOGUE
from ...parameters.inputs import Inputs, is_null
from ...parameters.layers import RasterLayer, VectorLayer, members
from ...parameters.placement import EXISTING
from ...parameters.presentation import BACKGROUND
from ...parameters.sensor import SENSORS
from ...parameters.terrain import DEM
from ...translation import tr
from .addresses import is_plain
from .copies import packed
from .restore import PlanInputs


def capture_settings(inputs: Inputs) -> RunSettings:
    """The layers of sensors are left out, and so is an override: it is code.

    The sensors that are written stand for both.
    """
    settings, sources = {}, {}
    for name, definition in inputs.definitions.items():
        if (
            definition.isDestination()
            or name in (SENSORS, EXISTING)
            or inputs.is_data_defined(name)
        ):
            continue
        if name == BACKGROUND and name in inputs.layers:
            sources[name] = list(map(_backdrop, members(inputs.layers[name])))
        elif name in inputs.layers:
            sources[name] = [_source(each, inputs.log) for each in members(inputs.layers[name])]
        elif inputs.is_set(name) or not is_null(definition.defaultValue()):
            settings[name] = _setting(inputs, name)
    if isinstance(inputs, PlanInputs):
        sources.update(inputs.missing)
    return RunSettings(settings, sources)


def _setting(inputs: Inputs, name: str) -> Any:
    definition = inputs.definitions[name]
    if isinstance(definition, QgsProcessingParameterBoolean):
        return inputs.flag(name)
    if isinstance(definition, QgsProcessingParameterEnum):
        return inputs.choices(name) if definition.allowMultiple() else inputs.choice(name)
    if isinstance(definition, QgsProcessingParameterExtent):
        box = inputs.extent(name, inputs.raster(DEM).crs)
        return [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]
    is_number = isinstance(definition, (QgsProcessingParameterNumber, QgsProcessingParameterBand))
    return inputs.number(name) if is_number else inputs.text(name)


def _source(layer: RasterLayer | VectorLayer, log: Log) -> Source:
    names: dict[str, Any] = {"name": layer.name, "crs": wkt_of(layer.crs)}
    address = _address(layer)
    if address:
        names["file_crs"] = wkt_of(layer.file_crs)
    if isinstance(layer, RasterLayer):
        if not address or _is_temporary(layer):
            message = tr('"{layer}" is temporary: save it, or a later update will miss it.')
            log.log(message.format(layer=layer.name))
        nodata = [[own, layer.nodata_ranges[band]] for band, own in layer.uses_own_nodata.items()]
        return Source(**names, **address, nodata=nodata)
    if address and layer.is_whole_file and not _is_temporary(layer):
        return Source(**names, **address)
    return Source(**names, **packed(layer, log))


def _backdrop(layer: RasterLayer | VectorLayer) -> Source:
    """It changes no figure, so it is not worth a copy. A base map is found in its project."""
    return Source(layer.name, wkt_of(layer.crs), layer_id=layer.id, **_address(layer))


def _address(layer: RasterLayer | VectorLayer) -> dict[str, Any]:
    """Empty unless it is a file."""
    prefix, path, suffix = layer.public_source.partition(layer.path or "\0")
    if isinstance(layer, RasterLayer):
        suffix = suffix.split("|")[0]
    is_file = layer.provider in ("gdal", "ogr") and path and Path(path).exists()
    if not (is_file and is_plain(prefix, path, suffix)):
        return {}
    return {"prefix": prefix, "path": str(Path(path).resolve()), "suffix": suffix}


def _is_temporary(layer: RasterLayer | VectorLayer) -> bool:
    """The plugin's own price list counts too, as a colleague has it elsewhere."""
    folders = Path(QgsProcessingUtils.tempFolder()), BUILT_IN_CATALOGUE.parent
    return any(folder in Path(layer.path).parents for folder in folders)
