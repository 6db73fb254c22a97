"""The parameters of a run as text, so that a report's reader can repeat it."""

from __future__ import annotations

import configparser
import os
import shlex
from pathlib import Path
from urllib.parse import unquote

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterField,
    QgsProcessingParameterString,
)

from ...geo.crs import name_of
from ...geo.presentation import Presentation
from ...geo.result import Record, Setting
from ...parameters.cabling import RETENTION_DAYS
from ...parameters.costs import BUDGET
from ...parameters.inputs import Inputs, is_null
from ...parameters.layers import RasterLayer, VectorLayer, members
from ...parameters.placement import SENSOR_COUNT
from ...parameters.presentation import AUTHOR, BACKGROUND, PAPER_SIZE, PAPERS_MM, TITLE
from ...parameters.terrain import DEM
from ...translation import tr
from ..drawings.opening import cad_frame_of
from .capture import capture_settings


def read_record(inputs: Inputs, with_settings: bool) -> Record:
    run_settings = capture_settings(inputs) if with_settings else None
    days = inputs.number(RETENTION_DAYS)
    return Record(_settings(inputs), _command(inputs), run_settings, _presentation(inputs), days)


def _presentation(inputs: Inputs) -> Presentation:
    title, author = (
        " ".join(inputs.text(name).split()) if inputs.is_set(name) else ""
        for name in (TITLE, AUTHOR)
    )
    paper = list(PAPERS_MM)[inputs.choice(PAPER_SIZE) if inputs.is_set(PAPER_SIZE) else 0]
    return Presentation(
        title,
        author,
        paper,
        inputs.vectors(BACKGROUND),
        inputs.context.project(),
        cad_frame_of(inputs),
    )


def _settings(inputs: Inputs) -> list[Setting]:
    parameters = [
        Setting(definition.name(), definition.description(), _in_words(inputs, definition))
        for definition in inputs.definitions.values()
        if not definition.isDestination()
    ]
    # Another version may find another layout from the same seed.
    metadata = configparser.ConfigParser()
    metadata.read(Path(__file__).resolve().parents[3] / "metadata.txt", encoding="utf-8")
    return [*parameters, Setting("", tr("Plugin version"), metadata["general"]["version"])]


def _command(inputs: Inputs) -> str:
    """Empty if the run used what only a QGIS window has, such as a selection or an override."""
    words = ["qgis_process", "run", inputs.algorithm.id(), "--"]
    for definition in inputs.algorithm.parameterDefinitions():
        name = definition.name()
        layers = members(inputs.layers[name]) if name in inputs.layers else []
        if inputs.is_data_defined(name) or not all(map(_is_file, layers)):
            return ""
        if definition.isDestination() and inputs.is_set(name):
            # Fresh names, so that repeating a run does not overwrite its results.
            file_name = f"{name.lower()}.{definition.defaultFileExtension()}".rstrip(".")
            words.append(f"{name}={file_name}")
        elif layers:
            words += [f"{name}={layer.public_source}" for layer in layers]
        elif inputs.is_set(name):
            words.append(f"{name}={_as_argument(inputs, definition)}")
    if os.name == "nt":
        return " ".join(word if shlex.quote(word) == word else f'"{word}"' for word in words)
    return shlex.join(words)


def _is_file(layer: RasterLayer | VectorLayer) -> bool:
    is_whole = not isinstance(layer, VectorLayer) or layer.only_ids is None
    return is_whole and layer.provider in ("gdal", "ogr") and Path(layer.path).is_file()


def _in_words(inputs: Inputs, definition: QgsProcessingParameterDefinition) -> str:
    name = definition.name()
    if name == SENSOR_COUNT and BUDGET in inputs.definitions and inputs.optional_number(BUDGET):
        return tr("set by the budget")
    if inputs.is_data_defined(name):
        return inputs.parameters[name].asExpression()
    if name in inputs.layers:
        return "; ".join(map(_layer_in_words, members(inputs.layers[name])))
    if isinstance(definition, QgsProcessingParameterEnum):
        return ", ".join(definition.options()[index] for index in inputs.choices(name))
    if isinstance(definition, QgsProcessingParameterBoolean):
        return tr("yes") if inputs.flag(name) else tr("no")
    if inputs.is_set(name) or not is_null(definition.defaultValue()):
        return _as_argument(inputs, definition)
    return tr("not set")


def _layer_in_words(layer: RasterLayer | VectorLayer) -> str:
    # The address of a base map may hold the user's key to it.
    is_unnamed = layer.provider == "memory" or "://" in unquote(layer.public_source)
    source = "" if is_unnamed else f"{layer.public_source}, "
    words = f"{layer.name} ({source}{name_of(layer.crs)})"
    if isinstance(layer, VectorLayer) and layer.only_ids is not None:
        return tr("{count:,} features of {layer}").format(count=len(layer.only_ids), layer=words)
    return words


def _as_argument(inputs: Inputs, definition: QgsProcessingParameterDefinition) -> str:
    name = definition.name()
    if isinstance(definition, QgsProcessingParameterEnum):
        return ",".join(map(str, inputs.choices(name)))
    if isinstance(definition, QgsProcessingParameterBoolean):
        return str(inputs.flag(name)).lower()
    if isinstance(definition, (QgsProcessingParameterField, QgsProcessingParameterString)):
        return inputs.text(name)
    if isinstance(definition, QgsProcessingParameterExtent):
        # Without a CRS, which then is the DEM's.
        box = inputs.extent(name, inputs.raster(DEM).crs)
        edges = box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()
        return ",".join(f"{edge:.15g}" for edge in edges)
    return f"{inputs.number(name):.15g}"
