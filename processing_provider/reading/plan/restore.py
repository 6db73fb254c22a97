"""Turns the plan in a layer into parameters and layers again. For QGIS's main thread.

The plan may come from anyone, so only plain values and local files are taken from it.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Mapping, NamedTuple

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsProcessingUtils,
    QgsRectangle,
    QgsVectorLayer,
)

from ....core.runtime.errors import InputError
from ...geo.baseline import changes_heading
from ...geo.run_settings import RunSettings, Source
from ...parameters.drawings import DRAWING_UNIT, METRES_CHOICE
from ...parameters.inputs import Inputs
from ...parameters.layers import LAYER_TYPES, Layers, members, take_layers
from ...parameters.presentation import BACKGROUND
from ...parameters.radio import ONE_RADIO, RADIO, SURROUNDINGS
from ...translation import tr
from .addresses import is_plain
from .copies import unpacked
from .properties import apply_properties
from .storage import file_of, plan_text_of

_SETTING_TYPES = ("number", "boolean", "enum", "band", "field", "string", "extent")
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


class Restored(NamedTuple):
    """`missing` has the layers of each parameter of which any was not found."""

    parameters: dict[str, Any]
    layers: Layers
    missing: dict[str, list[Source]]
    lost_in_words: dict[str, str]
    notes: list[str]


@dataclass(frozen=True)
class PlanInputs(Inputs):
    """The next plan still names the inputs that are `missing`, as they may be put back."""

    missing: Mapping[str, list[Source]] = field(default_factory=dict)


def restore_plan(
    sensors: QgsVectorLayer, template: QgsProcessingAlgorithm, context: QgsProcessingContext
) -> Restored:
    """`template` has every parameter that a plan may give."""
    text = plan_text_of(sensors)
    if not text:
        message = tr(
            '"{layer}" carries no plan: it is from the first release or from another program, or '
            'was saved without it. Run "Compute viewshed coverage" (coverage) on it, with your '
            "DEM and settings. The sensors that it writes can then be updated."
        )
        raise InputError(message.format(layer=sensors.name()))
    try:
        return _restore(RunSettings.from_text(text), sensors, template, context)
    except _DAMAGE as error:
        message = tr(
            'The plan in "{layer}" is damaged, or from a newer release ({cause}). Upgrade the '
            'plugin, or run "Compute viewshed coverage" (coverage) on the layer.'
        )
        raise InputError(message.format(layer=sensors.name(), cause=error)) from None


def _restore(
    run_settings: RunSettings,
    sensors: QgsVectorLayer,
    template: QgsProcessingAlgorithm,
    context: QgsProcessingContext,
) -> Restored:
    file = file_of(sensors)
    folder = file and file.parent
    parameters: dict[str, Any] = {}
    lost = {}
    backdrops = run_settings.sources.get(BACKGROUND, [])
    sources = {name: each for name, each in run_settings.sources.items() if name != BACKGROUND}
    run_settings = replace(run_settings, sources=sources)
    for definition in template.parameterDefinitions():
        name = definition.name()
        if definition.type() in LAYER_TYPES and name in run_settings.sources:
            found = [_layer(each, folder, context) for each in run_settings.sources[name]]
            if None in found:
                lost[name] = [
                    each for each, at in zip(run_settings.sources[name], found) if at is None
                ]
            else:
                parameters[name] = found if definition.type() == "multilayer" else found[0]
        elif name in run_settings.settings and definition.type() in _SETTING_TYPES:
            parameters[name] = _setting(definition, run_settings.settings[name])
    if SURROUNDINGS not in run_settings.settings:
        # Of format 2, whose budgets are in its settings, and whose devices all had one radio.
        parameters.update({RADIO: None, ONE_RADIO: True})
    parameters[BACKGROUND], notes = _background(backdrops, folder, context)
    # A plan that names no unit is from a release that took every drawing to be in metres.
    parameters.setdefault(DRAWING_UNIT, METRES_CHOICE)
    layers = take_layers(template, parameters, context)
    for name in [name for name in run_settings.sources if name in parameters]:
        if name not in layers:
            lost[name] = run_settings.sources[name]
            del parameters[name]
            continue
        for layer, source in zip(members(layers[name]), run_settings.sources[name]):
            notes += _notes_of_place(source, folder)
            notes += apply_properties(layer, source, sensors, context)
    missing = {
        name: [_expected(each, folder) for each in run_settings.sources[name]] for name in lost
    }
    in_words = {name: _described(sources, folder) for name, sources in lost.items()}
    return Restored(parameters, layers, missing, in_words, notes)


def _background(
    sources: list[Source], folder: Path | None, context: QgsProcessingContext
) -> tuple[list[str], list[str]]:
    """The layers that are found, and a note on each other one. The project's have their styles."""
    found, notes = [], []
    for each in sources:
        address = each.layer_id if context.getMapLayer(each.layer_id) else None
        address = address or _layer(each, folder, context)
        if address and QgsProcessingUtils.mapLayerFromString(address, context):
            found.append(address)
        else:
            message = tr('"{layer}" cannot be found, so it is not drawn under the plan.')
            notes.append(message.format(layer=each.name))
    return found, notes


def _described(sources: list[Source], folder: Path | None) -> str:
    return ", ".join(f'"{each.name}" {_expected(each, folder).path}'.strip() for each in sources)


def _beside(source: Source, folder: Path | None) -> Path | None:
    """Where it lay relative to the sensors."""
    return (folder / source.relative_path).resolve() if folder and source.relative_path else None


def _found(source: Source, folder: Path | None) -> Path | None:
    places = _beside(source, folder), Path(source.path)
    return next((each for each in places if each and each.exists()), None)


def _expected(source: Source, folder: Path | None) -> Source:
    """With the path at which it is, or else at which it should be."""
    if not source.path:
        return source
    path = _found(source, folder) or _beside(source, folder)
    is_known = path is not None and path.parent.is_dir()
    return replace(source, path=str(path) if is_known else source.path, relative_path="")


def _notes_of_place(source: Source, folder: Path | None) -> list[str]:
    """A copy of a plan's folder must not lean on the first folder in silence."""
    beside = _beside(source, folder)
    if beside is None or beside.exists():
        return []
    message = tr('{heading}: "{layer}" is not at {beside}, so it is read from {path}, as at first.')
    words = {"layer": source.name, "beside": beside, "path": source.path}
    return [message.format(heading=changes_heading(), **words)]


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
        path = _found(source, folder)
        if path is None or not is_plain(source.prefix, str(path), source.suffix):
            return None
        return f"{source.prefix}{path.resolve().as_posix()}{source.suffix}"
    original = context.getMapLayer(source.layer_id) if source.layer_id else None
    # A temporary layer is empty once its project has been closed.
    if isinstance(original, QgsVectorLayer) and original.featureCount() > 0:
        return original.id()
    return unpacked(source) if source.geometry_type else None
