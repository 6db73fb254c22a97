"""Writes through QGIS: to a temporary layer or a database, or onto the end of a layer."""

from __future__ import annotations

from osgeo import gdal

from ...host.gdal_errors import gdal_errors, layer_of
from ...parameters.inputs import Inputs
from ..sensors.stored_plan import store_in_sink
from .destination import Destination
from .staging import require_room, unwritable
from .table import Table

# For the tables and indexes that a database adds.
_SLACK_BYTES = 2**17


def write_sink(table: Table, name: str, destination: Destination, inputs: Inputs) -> str:
    """Returns the layer's address."""
    count_before = _feature_count(destination) if destination.appends else 0
    if destination.path and destination.path.is_file():
        shapes = sum(each.asWkb().size() for each in table.geometries)
        values = sum(len(str(value)) for each in table.columns for value in each.values)
        require_room(destination.path, _SLACK_BYTES + 2 * (shapes + values))
    sink, address = inputs.algorithm.parameterAsSink(
        inputs.parameters, name, inputs.context, table.fields, table.wkb_type, table.crs
    )
    if sink is None:
        raise unwritable(inputs.label(name))
    if not (sink.addFeatures(list(table.features())) and sink.flushBuffer()):
        raise unwritable(address, sink.lastError())
    del sink
    # QGIS passes over a file's failure to commit.
    if destination.path and _feature_count(destination) != count_before + len(table):
        raise unwritable(destination.path)
    if table.run_settings is not None:
        store_in_sink(table.run_settings, address, inputs.context, inputs.log)
    return address


def _feature_count(destination: Destination) -> int:
    if destination.path is None:
        return 0
    with gdal_errors(str(unwritable(destination.path))):
        dataset = gdal.OpenEx(str(destination.path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        layer = layer_of(dataset, destination.layer or 0)
        count = 0 if layer is None else sum(1 for _ in layer)
    return count
