"""Short ways to declare a parameter, none of which can leave out its help."""

from __future__ import annotations

from typing import Any, Sequence

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsPropertyDefinition,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..translation import tr

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
TABLE = QgsProcessing.SourceType.TypeVector


def explained(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return list(parameters)


def added(*parameters: Parameter) -> list[Parameter]:
    """For those that came after the first release: older models must be able to omit them."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagOptional)
    return list(parameters)


def data_defined(parameters: list[Parameter], layer_parameter: str) -> list[Parameter]:
    """Let each feature of that layer override the numbers."""
    as_number = QgsPropertyDefinition.StandardPropertyTemplate.Double
    for parameter in parameters:
        parameter.setIsDynamic(True)
        parameter.setDynamicLayerParameterName(layer_parameter)
        parameter.setDynamicPropertyDefinition(
            QgsPropertyDefinition(parameter.name(), parameter.description(), as_number)
        )
    return parameters


def number(
    name: str,
    label: str,
    help_text: str,
    default: float | None,
    low: float = 0,
    high: float = 1e9,
    decimals: int = 2,
) -> Parameter:
    """Optional where it has no default, and whole where it has no decimals."""
    types = QgsProcessingParameterNumber.Type
    parameter = QgsProcessingParameterNumber(
        name,
        label,
        types.Double if decimals else types.Integer,
        default,
        default is None,
        low,
        high,
    )
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return explained(parameter, help_text)


def choice(
    name: str, label: str, help_text: str, options: Sequence[str], default: Any
) -> Parameter:
    """Takes several of the options where the default is a list."""
    parameter = QgsProcessingParameterEnum(name, label, options, isinstance(default, list), default)
    return explained(parameter, help_text)


def flag(name: str, label: str, help_text: str, default: bool) -> Parameter:
    return explained(QgsProcessingParameterBoolean(name, label, default, optional=True), help_text)


def raster(name: str, label: str, help_text: str, optional: bool = True) -> Parameter:
    return explained(QgsProcessingParameterRasterLayer(name, label, optional=optional), help_text)


def features(
    name: str, label: str, help_text: str, types: list[Any], optional: bool = True
) -> Parameter:
    parameter = QgsProcessingParameterFeatureSource(name, label, types, optional=optional)
    return explained(parameter, help_text)


def several_layers(name: str, label: str, help_text: str, optional: bool = True) -> Parameter:
    """Vector layers of any geometry."""
    parameter = QgsProcessingParameterMultipleLayers(name, label, TABLE, optional=optional)
    return explained(parameter, help_text)


def raster_output(name: str, label: str, help_text: str, by_default: bool = False) -> Parameter:
    parameter = QgsProcessingParameterRasterDestination(name, label, None, True, by_default)
    return explained(parameter, help_text)


def features_output(
    name: str, label: str, help_text: str, kind: Any, by_default: bool = False
) -> Parameter:
    parameter = QgsProcessingParameterFeatureSink(name, label, kind, None, True, by_default)
    return explained(parameter, help_text)


def folder_output(name: str, label: str, help_text: str) -> Parameter:
    parameter = QgsProcessingParameterFolderDestination(name, label, None, True, False)
    return explained(parameter, help_text)


def page_output(name: str, label: str, help_text: str, by_default: bool = False) -> Parameter:
    return file_output(name, label, help_text, tr("HTML files (*.html)"), by_default)


def file_output(
    name: str, label: str, help_text: str, formats: str, by_default: bool = False
) -> Parameter:
    parameter = QgsProcessingParameterFileDestination(name, label, formats, None, True, by_default)
    return explained(parameter, help_text)
