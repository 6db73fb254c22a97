"""Features that wait in memory, and how they get into a file or another destination."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable, Iterator, NamedTuple

from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ..gdal_errors import gdal_errors
from ..job import Job
from .staging import StagedFile, unwritable

# QGIS 3.38 changed the enum of field types.
_HAS_META_TYPES = Qgis.versionInt() >= 33800
_FIELD_TYPES = {
    bool: QMetaType.Type.Bool if _HAS_META_TYPES else QVariant.Bool,
    int: QMetaType.Type.LongLong if _HAS_META_TYPES else QVariant.LongLong,
    float: QMetaType.Type.Double if _HAS_META_TYPES else QVariant.Double,
    str: QMetaType.Type.QString if _HAS_META_TYPES else QVariant.String,
}
# A shapefile's whole numbers come back as real ones if they may be longer.
_MOST_DIGITS = 18
_LAYER_OPTIONS = {
    "CSV": ["GEOMETRY=AS_WKT"],
    # The index would shuffle the features.
    "FlatGeobuf": ["SPATIAL_INDEX=NO"],
}


class Column(NamedTuple):
    field: QgsField
    values: list[Any]


@dataclass(frozen=True)
class Table:
    """Each column has a value for each feature. Without geometries it is a plain table."""

    columns: list[Column]
    geometries: list[QgsGeometry] = field(default_factory=list)
    wkb_type: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)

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


def column(name: str, kind: type, values: Iterable[Any]) -> Column:
    """The values become Python's own types, as Qt does not know NumPy's."""
    plain = [None if value is None else kind(value) for value in values]
    digits = _MOST_DIGITS if kind is int else 0
    return Column(QgsField(name, _FIELD_TYPES[kind], len=digits), plain)


def write_file(table: Table, file: StagedFile, job: Job) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(file.path.suffix.lower())
    options.fileEncoding = "UTF-8"
    options.layerOptions = _LAYER_OPTIONS.get(options.driverName, [])
    crs, transforms = table.crs, job.context.transformContext()
    if options.driverName == "GeoJSON" and crs.isValid() and not crs.authid().startswith("EPSG:"):
        # GeoJSON names a CRS by its code alone, and without one it means longitude and latitude.
        crs = QgsCoordinateReferenceSystem("EPSG:4326")
    to_file = QgsCoordinateTransform(table.crs, crs, transforms)

    failure = str(unwritable(file.destination))
    with gdal_errors(failure):
        writer = QgsVectorFileWriter.create(
            str(file.path), table.fields, table.wkb_type, crs, transforms, options
        )
        try:
            for feature in table.features():
                geometry = feature.geometry()
                geometry.transform(to_file)
                feature.setGeometry(geometry)
                if writer.hasError() or not writer.addFeature(feature):
                    raise unwritable(file.destination, writer.errorMessage())
        finally:
            del writer
        if not _reads_back_whole(file.path, table):
            raise unwritable(file.destination)


def _reads_back_whole(path: Path, table: Table) -> bool:
    """Some drivers pass over a full disk in silence."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
    layer = dataset.GetLayer(0)
    # A shapefile whose attributes are cut short opens without any.
    has_fields = layer.FindFieldIndex(table.columns[-1].field.name(), True) >= 0
    has_last_line = path.suffix.lower() != ".csv" or path.read_bytes().endswith(b"\n")
    return has_fields and has_last_line and sum(1 for _ in layer) == len(table)


def write_sink(table: Table, name: str, job: Job) -> str:
    """Write to a temporary layer or a database through QGIS, and return the layer's address."""
    sink, address = job.algorithm.parameterAsSink(
        job.parameters, name, job.context, table.fields, table.wkb_type, table.crs
    )
    if sink is None:
        raise unwritable(job.label(name))
    if not (sink.addFeatures(list(table.features())) and sink.flushBuffer()):
        raise unwritable(address, sink.lastError())
    return address
