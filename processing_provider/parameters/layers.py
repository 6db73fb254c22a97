"""Snapshots of the input layers.

A layer belongs to QGIS's main thread. These are taken there, and are safe to use in a run's own.
"""

from __future__ import annotations

import copy
import re
from pathlib import Path
from typing import Any, Dict, Iterator, List, Sequence, Union

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameters,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)
from qgis.PyQt.QtCore import QVariant

from ...core.runtime.errors import InputError
from ..host.gdal_errors import gdal_errors
from ..translation import tr
from .layer_files import LayerAddress, gdal_name_and_options, sources_of
from .stand_ins import path_stood_for, stand_in
from .unopened import why_unopened

_WEB_DRIVERS = ("WMS", "WMTS")
LAYER_TYPES = ("raster", "source", "multilayer")


class Layer:
    def __init__(self, layer: QgsMapLayer, context: QgsProcessingContext) -> None:
        self.id: str = layer.id()
        self.name: str = Path(layer.name()).stem if path_stood_for(layer) else layer.name()
        self.crs = defined_crs(layer.crs())
        # They differ where the user has set one in the layer's properties.
        self.file_crs = defined_crs((layer.dataProvider() or layer).crs())
        self.transform_context = context.transformContext()
        self.provider: str = layer.providerType()
        # Without any password.
        self.public_source: str = layer.publicSource()
        parts = QgsProviderRegistry.instance().decodeUri(self.provider, layer.source())
        self.path: str = parts.get("path") or ""
        self.table: str = parts.get("layerName") or ""
        self.sources = sources_of(layer)

    def close(self) -> None:
        """Let go of its file."""


class RasterLayer(Layer):
    """What is needed to open the raster afresh, with the nodata set in its layer properties."""

    def __init__(self, layer: QgsRasterLayer, context: QgsProcessingContext) -> None:
        super().__init__(layer, context)
        provider = layer.dataProvider()
        self._gdal_name, self._open_options = gdal_name_and_options(provider.dataSourceUri())
        bands = range(1, layer.bandCount() + 1)
        self.uses_own_nodata = {band: provider.useSourceNoDataValue(band) for band in bands}
        self.nodata_ranges = {
            band: [(span.min(), span.max()) for span in provider.userNoDataValues(band)]
            for band in bands
        }
        self._dataset = None

    @property
    def dataset(self) -> gdal.Dataset:
        """A handle of our own, as the layer's must stay in the main thread."""
        if self._dataset is None and self.provider == "gdal":
            failure = tr('"{layer}" cannot be opened. Check that its file is still there.')
            with gdal_errors(failure.format(layer=self.name)):
                flags = gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR
                self._dataset = gdal.OpenEx(self._gdal_name, flags, open_options=self._open_options)
        if self._dataset is None or self._dataset.GetDriver().ShortName in _WEB_DRIVERS:
            message = tr(
                '"{layer}" is a web or virtual layer, not a raster file. Web tiles are pictures '
                "and hold no heights: download a DEM instead. If this layer does hold the values, "
                "save the part you need as a GeoTIFF (Export, Save As) and use that."
            )
            raise InputError(message.format(layer=self.name))
        return self._dataset

    def close(self) -> None:
        self._dataset = None


class VectorLayer(Layer):
    """`only_ids` are the features to use, where a selection, filter or limit leaves some out."""

    def __init__(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, only_ids: list[int] | None
    ) -> None:
        super().__init__(layer, context)
        self._take_features(layer, only_ids)

    def again(self, layer: QgsVectorLayer) -> VectorLayer:
        """The same layer with all its features as they are now, without opening its file."""
        later = copy.copy(self)
        later._take_features(layer, None)
        # This one has said what else the file holds.
        later.is_one_of_file = True
        return later

    def _take_features(self, layer: QgsVectorLayer, only_ids: list[int] | None) -> None:
        self.fields = layer.fields()
        self.wkb_type = layer.wkbType()
        self.is_spatial: bool = layer.isSpatial()
        self.source = QgsVectorLayerFeatureSource(layer)
        self.expression_scope = layer.createExpressionContextScope()
        self.only_ids = only_ids
        self.uri: str = layer.source()
        self.encoding: str = layer.dataProvider().encoding()
        self.feature_count: int = layer.featureCount()
        self.subset: str = layer.subsetString()
        # For a drawing: what the run has made of it, and what its coordinates were multiplied by.
        self.contents: Any = None
        self.drawing_scale = 1.0
        self.is_one_of_file = bool(self.table) or "|layerid=" in self.uri
        # Whether reading its file afresh would lose nothing that the user has done in QGIS.
        self.is_whole_file = (
            not (layer.isModified() or layer.subsetString())
            and self.fields.names() == layer.dataProvider().fields().names()
            and (only_ids is None or len(only_ids) == self.feature_count)
        )
        if path_stood_for(layer) and self.provider == "memory":
            self.provider, self.path = "ogr", path_stood_for(layer)
            self.public_source, self.sources = self.path, [LayerAddress(self.path)]

    def close(self) -> None:
        self.source = self.contents = None


class LayerList(List[Any]):
    """The layers of a parameter that takes several: vector layers, unless it takes any kind."""

    @property
    def name(self) -> str:
        return ", ".join(layer.name for layer in self)

    def close(self) -> None:
        for layer in self:
            layer.close()


Layers = Dict[str, Union[RasterLayer, VectorLayer, LayerList]]


def members(given: RasterLayer | VectorLayer | LayerList) -> Sequence[RasterLayer | VectorLayer]:
    return given if isinstance(given, LayerList) else [given]


def entries(value: Any) -> list[Any]:
    """What was given for a parameter that takes several layers."""
    values = value if isinstance(value, (list, tuple)) else [value]
    given = [each for each in values if not (isinstance(each, QVariant) and each.isNull())]
    return [each for each in given if each is not None and each != ""]


def whole_layer(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    name: str,
    context: QgsProcessingContext,
) -> QgsVectorLayer | None:
    """The layer itself, even where only its selection was given."""
    value = parameters.get(name)
    if value and isinstance(value, QgsProcessingFeatureSourceDefinition):
        parameters = {name: value.source}
    return algorithm.parameterAsVectorLayer(parameters, name, context)


def take_layers(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> Layers:
    """The layers that are given and valid, by the name of their parameter."""
    load_archived(algorithm, parameters, context)
    layers: Layers = {}
    for definition in algorithm.parameterDefinitions():
        name = definition.name()
        if isinstance(definition, QgsProcessingParameterRasterLayer):
            layer = algorithm.parameterAsRasterLayer(parameters, name, context)
            if layer is not None and layer.isValid():
                layers[name] = RasterLayer(layer, context)
        elif isinstance(definition, QgsProcessingParameterFeatureSource):
            is_partial = isinstance(parameters.get(name), QgsProcessingFeatureSourceDefinition)
            layer = whole_layer(algorithm, parameters, name, context)
            if layer is not None and layer.isValid():
                part = (
                    algorithm.parameterAsSource(parameters, name, context) if is_partial else None
                )
                layers[name] = VectorLayer(layer, context, None if part is None else _ids(part))
        elif isinstance(definition, QgsProcessingParameterMultipleLayers):
            opened = [_opened(definition, each, context) for each in entries(parameters.get(name))]
            if opened and all(opened):
                listed = [layer for each in opened for layer in each]
                layers[name] = LayerList(
                    VectorLayer(layer, context, None)
                    if isinstance(layer, QgsVectorLayer)
                    else Layer(layer, context)
                    for layer in listed
                )
    return layers


def load_archived(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> None:
    """Make the paths that Processing would not open stand for layers."""
    for name, value in parameters.items():
        definition = algorithm.parameterDefinition(name)
        if definition and definition.type() in LAYER_TYPES:
            for path in (each for each in entries(value) if isinstance(each, str)):
                stand_in(path, definition.type() == "raster", context)


def complaints_of_layers(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> Iterator[str]:
    """Of layers given by their paths. QGIS says "not found" even of a file that is there."""
    kinds = (QgsProcessingParameterRasterLayer, QgsProcessingParameterFeatureSource)
    for definition in algorithm.parameterDefinitions():
        value = parameters.get(definition.name())
        is_path = isinstance(definition, kinds) and isinstance(value, str) and value
        if is_path and not definition.checkValueIsAcceptable(value, context):
            yield unopened(definition, QgsDataSourceUri.removePassword(value))
        if isinstance(definition, QgsProcessingParameterMultipleLayers):
            for each in entries(value):
                if isinstance(each, str) and not _opened(definition, each, context):
                    yield unopened(definition, QgsDataSourceUri.removePassword(each))


def unopened(definition: QgsProcessingParameterDefinition, source: object) -> str:
    is_raster = isinstance(definition, QgsProcessingParameterRasterLayer)
    remedy = why_unopened(str(source), is_raster)
    message = tr('"{label}" ({name}) cannot be opened: {source}. {remedy}')
    return message.format(
        label=definition.description(), name=definition.name(), source=source, remedy=remedy
    )


def _opened(
    definition: QgsProcessingParameterDefinition, entry: Any, context: QgsProcessingContext
) -> list[QgsMapLayer]:
    """One at a time, as QGIS drops from a list whatever it cannot open."""
    layers = QgsProcessingParameters.parameterAsLayerList(definition, entry, context)
    takes_any = definition.layerType() == QgsProcessing.SourceType.TypeMapLayer
    kind = QgsMapLayer if takes_any else QgsVectorLayer
    return [layer for layer in layers if isinstance(layer, kind) and layer.isValid()]


def defined_crs(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """A GeoPackage's ways of saying that it has none pass for CRSs, and one for degrees."""
    is_none = re.match(r'\w+\["Undefined (geographic |Cartesian )?SRS"', crs.toWkt(), re.IGNORECASE)
    return QgsCoordinateReferenceSystem() if is_none else crs


def _ids(source: QgsProcessingFeatureSource) -> list[int]:
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return [feature.id() for feature in source.getFeatures(QgsFeatureRequest(), unchecked)]
