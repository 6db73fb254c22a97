"""The printed plan."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtGui import QColor

from ...geo.result import Result
from ...geo.targets import names_on_map
from ...host.main_thread import in_main_thread
from ...parameters.declare import Parameter, file_output
from ...translation import tr
from ..base import Output
from ..files.columns import column
from ..files.destinations import Destinations
from ..files.in_memory import memory_folder, write_image
from ..files.table import Table
from ..links import LinkLayer
from ..report.sections.summary import figures_of, notes_of
from ..schedule.tables import schedule_of
from ..sensors.output import SensorLayer
from ..sensors.style import paint_all_round, paint_names
from ..styles.style import Level, Style
from ..views import ViewLayer
from .document import Contents, MapLayer, write_pdf

_KEYED_PROBABILITIES = (1.0, 0.5)
# More wedges than this would hide the map.
_MOST_VIEWS = 12


class Pdf(Output):
    name = "OUTPUT_PDF"
    needs_overview = True

    def parameter(self) -> Parameter:
        help_text = tr(
            "For a client, on A4: the map with its legend, scale bar and north arrow, and then "
            "the schedule."
        )
        return file_output(self.name, tr("Printed plan"), help_text, tr("PDF files (*.pdf)"))

    def write(self, result: Result, destinations: Destinations) -> None:
        from ...geo.map_image import map_image, map_keys, ramp_colours

        overview = result.network_overview or result.overview
        assert overview is not None  # nosec B101
        probabilities = _KEYED_PROBABILITIES if overview.is_graded else ()
        shades = ramp_colours(np.array(probabilities))
        keys = [
            (QColor.fromRgbF(*shade), tr("{:.0%} chance of detection").format(probability))
            for shade, probability in zip(shades, probabilities)
        ]
        keys += [(QColor(colour), label) for colour, label in map_keys(overview)]
        aiming = tr("Heights are above the ground, and a negative tilt is downward.")
        notes = [*notes_of(result), aiming]
        with memory_folder() as folder:
            picture = f"{folder}/map.tif"
            write_image(picture, map_image(overview), overview.grid)
            contents = Contents(
                picture,
                keys,
                _layers(result),
                figures_of(result),
                schedule_of(result),
                result.warnings,
                notes,
            )
            in_main_thread(lambda: write_pdf(contents, destinations.file(self.name)))


def _layers(result: Result) -> list[MapLayer]:
    """From the top down."""
    sensors = result.deployment.sensors
    some_pan = any(each.sensor.kind.pans for each in sensors)
    style = SensorLayer.style if some_pan else Style(paint_all_round, Level.POINTS)
    layers = [MapLayer(SensorLayer("", "").table(result), style)]
    if named := names_on_map(result.targets, result.grid):
        names = column("name", str, [name for name, _ in named])
        points = [QgsGeometry.fromPointXY(point) for _, point in named]
        table = Table([names], points, QgsWkbTypes.Type.Point, result.grid.crs)
        layers.append(MapLayer(table, Style(paint_names, Level.POINTS), is_in_legend=False))
    if result.network is not None:
        layers.append(MapLayer(LinkLayer().table(result), LinkLayer.style))
    if some_pan and len(sensors) <= _MOST_VIEWS:
        layers.append(MapLayer(ViewLayer().table(result), ViewLayer.style, is_in_legend=False))
    return layers
