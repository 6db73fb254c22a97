"""Keeps the plan with its layer of sensors."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal
from qgis.core import QgsProcessingContext

from ...geo.run_settings import PLAN_ENDING, PLAN_KEY, RunSettings, plan_in_geopackage
from ...host.gdal_errors import gdal_silence, layer_of
from ...host.log import Log
from ...translation import tr
from ..files.staging import StagedFile, unwritable


def store_in_file(run_settings: RunSettings, file: StagedFile) -> None:
    """Inside a GeoPackage, and beside a file of any other format."""
    text = run_settings.to_text(file.destination.parent)
    if file.path.suffix.lower() != ".gpkg":
        file.write_text(text, file.path.suffix + PLAN_ENDING)
        return
    # GDAL writes it in a destructor, which cannot raise, so the file itself is the judge.
    with gdal_silence():
        _put(text, file.path)
    if plan_in_geopackage(file.path) != text:
        raise unwritable(file.destination)


def store_in_sink(
    run_settings: RunSettings, address: str, context: QgsProcessingContext, log: Log
) -> None:
    layer = context.temporaryLayerStore().mapLayer(address)
    if layer is not None and layer.providerType() == "memory":
        layer.setCustomProperty(PLAN_KEY, run_settings.to_text(None))
    else:
        log.log(tr("The sensors cannot carry their plan there, so they cannot be updated later."))


def _put(text: str, geopackage: Path) -> None:
    dataset = gdal.OpenEx(str(geopackage), gdal.OF_VECTOR | gdal.OF_UPDATE)
    layer = None if dataset is None else layer_of(dataset, 0)
    if layer is not None:
        layer.SetMetadataItem(PLAN_KEY, text)
