"""Features that wait in memory, and how they get into a file or another destination."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Iterator

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...geo.run_settings import RunSettings
from ...host.gdal_errors import gdal_errors, gdal_silence, layer_of
from ...host.log import Log
from ...translation import tr
from ..sensors.stored_plan import store_in_file
from .columns import Column, guarded_column
from .destination import Destination
from .staging import StagedFile, unwritable

_SHAPEFILE_TEXT_BYTES = 254
# An older GDAL marks a GeoPackage without a CRS as being in degrees, unless it is given this.
_GDAL_WITH_NO_CRS, _LOCAL_METRES = 3_090_000, 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'
_LAYER_OPTIONS = {
    "CSV": ["GEOMETRY=AS_WKT"],
    # The index would shuffle the features.
    "FlatGeobuf": ["SPATIAL_INDEX=NO"],
}


@dataclass(frozen=True)
class Table:
    """Each column has a value for each feature. Without geometries it is a plain table."""

    columns: list[Column]
    geometries: list[QgsGeometry] = field(default_factory=list)
    wkb_type: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    # The plan that a layer of sensors carries.
    run_settings: RunSettings | None = None

    def __len__(self) -> int:
        return len(self.columns[0].values)

    @property
    def fields(self) -> QgsFields:
        fields = QgsFields()
        for each in self.columns:
            fields.append(each.field)
        return fields

    def features(self) -> Iterator[QgsFeature]:
        fields = self.fields
        for index in range(len(self)):
            feature = QgsFeature(fields)
            feature.setAttributes([each.values[index] for each in self.columns])
            if self.geometries:
                feature.setGeometry(self.geometries[index])
            yield feature

    def as_layer(self, name: str = "") -> QgsVectorLayer:
        layer = QgsMemoryProviderUtils.createMemoryLayer(name, self.fields, self.wkb_type, self.crs)
        layer.dataProvider().addFeatures(list(self.features()))
        return layer


def write_file(
    table: Table,
    file: StagedFile,
    layer: Destination | None,
    transforms: QgsCoordinateTransformContext,
    log: Log,
) -> None:
    """`layer` gives the names inside a GeoPackage."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(file.path.suffix.lower())
    options.fileEncoding = "UTF-8"
    options.layerOptions = _LAYER_OPTIONS.get(options.driverName, [])
    if layer is not None:
        options.layerName = layer.layer
        options.layerOptions = [f"GEOMETRY_NAME={layer.geometry_column or 'geom'}"]
        if file.is_written:
            action = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
            options.actionOnExistingFile = action
    crs = table.crs
    if options.driverName == "GeoJSON" and crs.isValid() and not crs.authid().startswith("EPSG:"):
        # GeoJSON names a CRS by its code alone, and without one it means longitude and latitude.
        crs = QgsCoordinateReferenceSystem("EPSG:4326")
    to_file = QgsCoordinateTransform(table.crs, crs, transforms)
    if layer is not None and not crs.isValid() and int(gdal.VersionInfo()) < _GDAL_WITH_NO_CRS:
        crs = QgsCoordinateReferenceSystem.fromWkt(_LOCAL_METRES)
    if options.driverName == "ESRI Shapefile":
        _warn_of_long_text(table, file.destination, log)
    if options.driverName == "CSV":
        table = replace(table, columns=[guarded_column(each) for each in table.columns])

    # QGIS makes GDAL log failures that are none, so the file itself is the judge.
    cause = ""
    with gdal_silence():
        writer = QgsVectorFileWriter.create(
            str(file.path), table.fields, table.wkb_type, crs, transforms, options
        )
        try:
            for feature in table.features():
                log.stop_if_cancelled()
                geometry = feature.geometry()
                geometry.transform(to_file)
                feature.setGeometry(geometry)
                if writer.hasError() or not writer.addFeature(feature):
                    cause = writer.errorMessage()
                    break
        finally:
            del writer
    with gdal_errors(str(unwritable(file.destination))):
        if cause or not _reads_back_whole(file.path, table, layer):
            raise unwritable(file.destination, cause)
    if table.run_settings is not None:
        store_in_file(table.run_settings, file)


def _warn_of_long_text(table: Table, shapefile: Path, log: Log) -> None:
    message = tr('{path} cuts the text of the field "{field}" short. A GeoPackage keeps it whole.')
    for each in table.columns:
        texts = (value for value in each.values if isinstance(value, str))
        if any(len(text.encode(errors="replace")) > _SHAPEFILE_TEXT_BYTES for text in texts):
            log.warn(message.format(path=shapefile, field=each.field.name()))


def _reads_back_whole(path: Path, table: Table, named: Destination | None) -> bool:
    """Some drivers pass over a full disk in silence."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
    layer = layer_of(dataset, named.layer if named else 0)
    if layer is None:
        return False
    # A shapefile whose attributes are cut short opens without any.
    has_fields = layer.FindFieldIndex(table.columns[-1].field.name(), True) >= 0
    has_last_line = path.suffix.lower() != ".csv" or path.read_bytes().endswith(b"\n")
    return has_fields and has_last_line and sum(1 for _ in layer) == len(table)
