"""Turns the plan in a layer into parameters and layers again. For QGIS's main thread.

The plan may come from anyone, so only plain values and local files are taken from it.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsRectangle,
    QgsVectorLayer,
)

from ....core.runtime.errors import InputError
from ...geo.run_settings import RunSettings, Source
from ...parameters.layers import LAYER_TYPES, Layers, RasterLayer, members, take_layers
from ...translation import tr
from .addresses import is_plain
from .copies import unpacked
from .storage import file_of, plan_text_of

_SETTING_TYPES = ("number", "boolean", "enum", "band", "field", "string", "extent")
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


class Restored(NamedTuple):
    """`missing` says which layers were not found, by the name of their parameter."""

    parameters: dict[str, Any]
    layers: Layers
    missing: dict[str, str]


def restore_plan(
    sensors: QgsVectorLayer, template: QgsProcessingAlgorithm, context: QgsProcessingContext
) -> Restored:
    """`template` has every parameter that a plan may give."""
    text, file = plan_text_of(sensors), file_of(sensors)
    if not text:
        message = tr(
            '"{layer}" carries no plan: it is from the first release or from another program, or '
            'was saved without it. Run "Compute viewshed coverage" (coverage) on it, with your '
            "DEM and settings. The sensors that it writes can then be updated."
        )
        raise InputError(message.format(layer=sensors.name()))
    try:
        return _restore(RunSettings.from_text(text), file and file.parent, template, context)
    except _DAMAGE as error:
        message = tr(
            'The plan in "{layer}" is damaged, or from a newer release ({cause}). Upgrade the '
            'plugin, or run "Compute viewshed coverage" (coverage) on the layer.'
        )
        raise InputError(message.format(layer=sensors.name(), cause=error)) from None


def _restore(
    run_settings: RunSettings,
    folder: Path | None,
    template: QgsProcessingAlgorithm,
    context: QgsProcessingContext,
) -> Restored:
    parameters, missing = {}, {}
    for definition in template.parameterDefinitions():
        name = definition.name()
        if definition.type() in LAYER_TYPES and name in run_settings.sources:
            found = [_layer(each, folder, context) for each in run_settings.sources[name]]
            lost = [each for each, layer in zip(run_settings.sources[name], found) if layer is None]
            if lost:
                missing[name] = _described(lost)
            else:
                parameters[name] = found if definition.type() == "multilayer" else found[0]
        elif name in run_settings.settings and definition.type() in _SETTING_TYPES:
            parameters[name] = _setting(definition, run_settings.settings[name])
    layers = take_layers(template, parameters, context)
    for name in parameters.keys() & run_settings.sources.keys():
        if name in layers:
            for layer, source in zip(members(layers[name]), run_settings.sources[name]):
                _apply_properties(layer, source)
        else:
            missing[name] = _described(run_settings.sources[name])
            del parameters[name]
    return Restored(parameters, layers, missing)


def _described(sources: list[Source]) -> str:
    return ", ".join(f'"{each.name}" {each.path}'.strip() for each in sources)


def _setting(definition: QgsProcessingParameterDefinition, value: Any) -> Any:
    if definition.type() == "extent":
        # As text it could name a layer, which QGIS would open.
        return QgsRectangle(*map(float, value))
    if not (
        isinstance(value, (bool, int, float, str)) and definition.checkValueIsAcceptable(value)
    ):
        raise ValueError(definition.name())
    return value


def _layer(source: Source, folder: Path | None, context: QgsProcessingContext) -> str | None:
    """Its address, or its id."""
    if source.path:
        beside = [folder / source.relative_path] if folder and source.relative_path else []
        path = next((each for each in (*beside, Path(source.path)) if each.exists()), None)
        if path is None or not is_plain(source.prefix, str(path), source.suffix):
            return None
        return f"{source.prefix}{path.resolve().as_posix()}{source.suffix}"
    original = context.getMapLayer(source.layer_id) if source.layer_id else None
    # A temporary layer is empty once its project has been closed.
    if isinstance(original, QgsVectorLayer) and original.featureCount() > 0:
        return original.id()
    return unpacked(source) if source.geometry_type else None


def _crs(source: Source) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem.fromWkt(source.crs)


def _apply_properties(layer: Any, source: Source) -> None:
    """What the user had set in QGIS, and the file does not know."""
    layer.name = str(source.name)
    if layer.crs != _crs(source):
        layer.crs = _crs(source)
    if isinstance(layer, RasterLayer):
        for band, (uses_own, ranges) in enumerate(source.nodata, 1):
            layer.uses_own_nodata[band] = bool(uses_own)
            layer.nodata_ranges[band] = [(float(low), float(high)) for low, high in ranges]
