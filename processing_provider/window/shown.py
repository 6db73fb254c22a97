"""The results of a plan that are on the map, and how fresh ones take their place."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any, Mapping

from qgis.core import (
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..outputs.best import BestRaster
from ..outputs.count import CountRaster
from ..outputs.coverage import CoverageRaster
from ..outputs.sensors.output import SensorLayer
from ..outputs.styles.rasters import paint_best, paint_count
from ..outputs.styles.style import Level
from ..translation import tr
from . import groups

# Their colours are those of the values that occur, which an edit changes.
_REPAINTED = {BestRaster.name: paint_best, CountRaster.name: paint_count}


class ShownResults:
    """The other layers of the sensors' group that `algorithm` can write again."""

    def __init__(self, sensors: QgsVectorLayer, algorithm: QgsProcessingAlgorithm) -> None:
        project = QgsProject.instance()
        if not groups.group_of(sensors):
            name = groups.unused_name(project, sensors.name())
            groups.join(sensors, name, SensorLayer.name, Level.POINTS)
        self._group = groups.group_of(sensors)
        self._shown = {
            output: _Shown(layer)
            for layer in groups.members(project, self._group)
            for output in [groups.output_of(layer)]
            if output != SensorLayer.name and algorithm.parameterDefinition(output)
        }
        files = groups.files_of(self._group)
        self.files = {name: files[name] for name in files if algorithm.parameterDefinition(name)}

    @property
    def destinations(self) -> dict[str, Any]:
        """Of the layers. The coverage is always among them."""
        own = {output: each.destination for output, each in self._shown.items()}
        return {CoverageRaster.name: QgsProcessing.TEMPORARY_OUTPUT, **own}

    def show(self, addresses: Mapping[str, Any], context: QgsProcessingContext) -> None:
        for output, each in self._shown.items():
            if output in addresses:
                each.show(addresses[output], context)
        if CoverageRaster.name in addresses and CoverageRaster.name not in self._shown:
            layer = QgsRasterLayer(addresses[CoverageRaster.name], tr("Coverage"))
            QgsProject.instance().addMapLayer(layer, False)
            paint, level = CoverageRaster.style
            groups.join(layer, self._group, CoverageRaster.name, level)
            paint(layer)


class _Shown:
    """A result in the project. It keeps its id, its place and its style."""

    def __init__(self, layer: QgsMapLayer) -> None:
        self._id, self._source, self._provider = layer.id(), layer.source(), layer.providerType()
        self._is_temporary = (
            self._provider not in ("gdal", "ogr")
            or Path(QgsProcessingUtils.tempFolder()) in Path(self._source).parents
        )
        self.destination = QgsProcessing.TEMPORARY_OUTPUT if self._is_temporary else self._source

    def show(self, address: str, context: QgsProcessingContext) -> None:
        """A temporary layer takes over what is at `address`. A file is opened again."""
        layer = QgsProject.instance().mapLayer(self._id)
        if layer is None:
            return
        if isinstance(layer, QgsRasterLayer):
            # It keeps its style by itself.
            source = address if self._is_temporary else self._source
            layer.setDataSource(source, layer.name(), self._provider)
            if self._is_temporary:
                _delete_unused(self._source)
        else:
            self._show_features(layer, address, context)
        if groups.output_of(layer) in _REPAINTED:
            _REPAINTED[groups.output_of(layer)](layer)
        layer.triggerRepaint()

    def _show_features(
        self, layer: QgsMapLayer, address: str, context: QgsProcessingContext
    ) -> None:
        source, provider, fresh = self._source, self._provider, None
        if self._is_temporary:
            fresh = QgsProcessingUtils.mapLayerFromString(address, context)
            source, provider = fresh.source(), fresh.providerType()
        style = QgsMapLayerStyle()
        style.readFromLayer(layer)
        layer.setDataSource(source, layer.name(), provider)
        if fresh is not None and provider == "memory":
            layer.dataProvider().truncate()
            layer.dataProvider().addFeatures(list(fresh.getFeatures()))
            layer.updateExtents()
        style.writeToLayer(layer)


def _delete_unused(temporary: str) -> None:
    """Or each edit would leave a raster behind until QGIS closes."""
    is_ours = Path(QgsProcessingUtils.tempFolder()) in Path(temporary).parents
    layers = QgsProject.instance().mapLayers().values()
    if is_ours and not any(temporary in each.source() for each in layers):
        # Windows refuses while the map is still drawing it.
        with suppress(OSError):
            Path(temporary).unlink()
