"""The plan for Google Earth."""

from __future__ import annotations

from osgeo import gdal

from ....core.runtime.errors import InputError
from ...geo.crs import is_on_earth, is_on_globe, name_of
from ...geo.grid import Grid
from ...geo.result import Result
from ...parameters.declare import Parameter, file_output
from ...translation import tr
from ..base import Output
from ..files.destinations import Destinations
from .document import DRIVER, write_kmz


class Kmz(Output):
    name = "OUTPUT_KMZ"
    needs_parts, needs_overview = False, True

    def parameter(self) -> Parameter:
        help_text = tr("The sensors at their heights, their views, any links, and the coverage.")
        return file_output(self.name, tr("Google Earth file"), help_text, tr("KMZ files (*.kmz)"))

    def require_possible(self, grid: Grid) -> None:
        if not (is_on_globe(grid.crs) and is_on_earth(grid.crs)):
            message = tr(
                "Google Earth cannot show this job, which has {crs}: that is no place on the "
                "Earth. Give the layers their CRS, or leave out the KMZ (OUTPUT_KMZ)."
            )
            raise InputError(message.format(crs=name_of(grid.crs)))
        if gdal.GetDriverByName(DRIVER) is None:
            message = tr("This QGIS lacks GDAL's driver {}. Leave out the KMZ (OUTPUT_KMZ).")
            raise InputError(message.format(DRIVER))

    def write(self, result: Result, destinations: Destinations) -> None:
        from ...geo.map_image import coverage_image

        assert result.overview is not None  # nosec B101
        write_kmz(result, coverage_image(result.overview), destinations.file(self.name))
