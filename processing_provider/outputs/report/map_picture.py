"""The report's map: that of the printed plan, as a picture."""

from __future__ import annotations

from qgis.core import QgsLayoutExporter
from qgis.PyQt.QtCore import QBuffer, QRectF, QSize

from ...host.main_thread import in_main_thread
from ...translation import tr
from ..drawing.items import Page
from ..drawing.map_frame import KEY_MM, STRIP_MM, add_legend, add_map, key_count
from ..drawing.map_layers import map_layers
from ..drawing.plan_map import PlanMap
from ..drawing.printing import layout_in, own_project
from ..files.in_memory import memory_folder
from .markup import Html, element, image

_MAP_MM, _LEGEND_MM, _GAP_MM = 190, 54, 3
# However long and thin the plan is.
_LEAST_MAP_MM = 60
_DOTS_PER_INCH = 130


def map_picture(plan_map: PlanMap, description: str) -> list[Html]:
    parts = [image(in_main_thread(lambda: _png_of(plan_map)), description)]
    if plan_map.sensors_beyond:
        note = tr("Sensors beyond the edge of the map: {:,}").format(plan_map.sensors_beyond)
        parts.append(element("p", note))
    return parts


def _png_of(plan_map: PlanMap) -> bytes:
    extent = plan_map.extent
    map_mm = min(max(_MAP_MM * extent.height() / extent.width(), _LEAST_MAP_MM), _MAP_MM)
    with memory_folder() as folder, own_project() as project, layout_in(project) as layout:
        layers = map_layers(plan_map, f"{folder}/map.tif")
        project.addMapLayers(layers.own, False)
        height_mm = max(map_mm + STRIP_MM, KEY_MM * key_count(layers.in_legend)) + 2
        page = Page(layout, (_MAP_MM + _GAP_MM + _LEGEND_MM, height_mm))
        box = QRectF(1, 1, _MAP_MM - 1, map_mm + STRIP_MM)
        add_map(page, box, layers.drawn, plan_map.projection.crs, extent, is_round=False)
        add_legend(page, page.box.adjusted(_MAP_MM + _GAP_MM, 0, 0, 0), layers.in_legend)
        picture = QgsLayoutExporter(layout).renderPageToImage(0, QSize(), _DOTS_PER_INCH)
    png = QBuffer()
    picture.save(png, "PNG")
    return bytes(png.data())
