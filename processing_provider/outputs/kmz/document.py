"""Writes a plan for Google Earth."""

from __future__ import annotations

import io
import math
import zipfile
from html import escape
from typing import Iterable

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsGeometry,
    QgsPoint,
    QgsRectangle,
    QgsWkbTypes,
)

from ...geo.date_line import (
    TURN_DEG,
    full_turn,
    shifted,
    unwrapped,
    warp_round_the_globe,
    within_180,
)
from ...geo.deployment import MappedSensor
from ...geo.grid import Grid
from ...geo.legend import sensor_looks
from ...geo.palette import GATEWAY, LINK
from ...geo.result import Result
from ...geo.wedge import wedge
from ...host.gdal_errors import gdal_errors
from ...translation import tr
from ..files.in_memory import bytes_of, memory_folder, write_image
from ..files.staging import StagedFile
from ..files.xml_text import xml_text
from ..schedule.tables import sensor_sheet

DRIVER = "LIBKML"
_DEGREES = "EPSG:4326"
_DOCUMENT, _DOT = "doc.kml", "dot.png"
# The second holds what lies across the date line.
_OVERLAYS = "coverage.png", "coverage_east.png"
# The driver takes these fields for KML's own elements.
_FIELDS = ("Name", "description", "altitudeMode", "extrude", "tessellate")
# Google Earth reads a name as HTML.
_NO_MARKUP = str.maketrans("<>", "‹›")
_DOT_PIXELS = 48
_POINTS_AN_EDGE = 20


def write_kmz(result: Result, coverage: NDArray, file: StagedFile) -> None:
    """`coverage` is a picture on the grid of the result's overview."""
    packed = io.BytesIO()
    failure = tr("The plan cannot be drawn for Google Earth. Leave out the KMZ (OUTPUT_KMZ).")
    with memory_folder() as folder, gdal_errors(failure):
        document = _Document(f"{folder}/{_DOCUMENT}", result.grid.crs)
        _add_sensors(document, result)
        _add_network(document, result)
        overlays = _write_overlays(folder, coverage, result, document)
        del document
        kml = bytes_of(f"{folder}/{_DOCUMENT}").decode()
        # The driver reads overlays, but writes none.
        start, end = kml.rsplit("</Document>", 1)
        _write_dot(folder)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(_DOCUMENT, f"{start}{''.join(overlays.values())}</Document>{end}")
            for name in (*overlays, _DOT):
                archive.writestr(name, bytes_of(f"{folder}/{name}"))
    file.write_bytes(packed.getvalue())


class _Document:
    def __init__(self, path: str, crs: QgsCoordinateReferenceSystem) -> None:
        options = [f"NAME={tr('Sensor plan')}"]
        self._dataset = gdal.GetDriverByName(DRIVER).Create(path, 0, 0, 0, 0, options)
        self.degrees = QgsCoordinateReferenceSystem(_DEGREES)
        self._to_degrees = QgsCoordinateTransform(
            crs, self.degrees, QgsCoordinateTransformContext()
        )

    def folder(self, name: str) -> ogr.Layer:
        layer = self._dataset.CreateLayer(name, options=[f"NAME={name}", "FOLDER=YES"])
        for field in _FIELDS:
            is_flag = field in ("extrude", "tessellate")
            layer.CreateField(ogr.FieldDefn(field, ogr.OFTInteger if is_flag else ogr.OFTString))
        return layer

    def in_degrees(self, shape: QgsGeometry) -> QgsGeometry:
        shape.transform(self._to_degrees)
        return shape

    def add(self, folder: ogr.Layer, shape: QgsGeometry, style: str, **values: object) -> None:
        feature = ogr.Feature(folder.GetLayerDefn())
        shape = _anticlockwise(within_180(shape))
        feature.SetGeometry(ogr.CreateGeometryFromWkb(bytes(shape.asWkb())))
        feature.SetStyleString(style)
        for name, value in values.items():
            feature.SetField(name, xml_text(value) if isinstance(value, str) else value)
        folder.CreateFeature(feature)


def _anticlockwise(shape: QgsGeometry) -> QgsGeometry:
    """Outer rings as KML wants them, and holes the other way."""
    if shape.type() != QgsWkbTypes.GeometryType.PolygonGeometry:
        return shape
    # In spite of its name, that makes outer rings clockwise.
    clockwise = shape.forceRHR()
    polygons = clockwise.asMultiPolygon() if shape.isMultipart() else [clockwise.asPolygon()]
    turned = [QgsGeometry.fromPolygonXY([ring[::-1] for ring in rings]) for rings in polygons]
    return turned[0] if len(turned) == 1 else QgsGeometry.collectGeometry(turned)


def _add_sensors(document: _Document, result: Result) -> None:
    sensors, sheet = result.deployment.sensors, sensor_sheet(result)
    points, views = document.folder(tr("Sensors")), document.folder(tr("Fields of view"))
    for row, (each, look) in enumerate(zip(sensors, sensor_looks(sensors))):
        facts = ((column.heading, column.text(row)) for column in sheet.columns)
        top = QgsPoint(each.point.x(), each.point.y(), each.sensor.kind.height_m)
        document.add(
            points,
            document.in_degrees(QgsGeometry(top)),
            _dot(look.colour),
            Name=_name(each),
            description=_balloon(facts),
            altitudeMode="relativeToGround",
            extrude=1,
        )
        if not look.is_relay:
            view = document.in_degrees(wedge(each, result.grid, result.cell))
            style = f"PEN(c:{look.colour}C0,w:1px);BRUSH(fc:{look.colour}10)"
            document.add(views, view, style, Name=_name(each), tessellate=1)


def _add_network(document: _Document, result: Result) -> None:
    network = result.network
    if network is None:
        return
    folder, names = document.folder(tr("Links")), [n.translate(_NO_MARKUP) for n in network.names]
    for node in range(network.on_grid.first_gateway, len(names)):
        point = document.in_degrees(QgsGeometry.fromPointXY(network.points[node]))
        document.add(folder, point, _dot(GATEWAY), Name=names[node])
    for link in network.on_grid.routes:
        ends = link.sender, link.receiver
        line = document.in_degrees(QgsGeometry.fromPolylineXY([network.points[n] for n in ends]))
        name = " – ".join(names[node] for node in ends)
        document.add(folder, line, f"PEN(c:{LINK},w:3px)", Name=name, tessellate=1)


def _name(sensor: MappedSensor) -> str:
    return f"{sensor.sensor_id} {sensor.site_name}".strip().translate(_NO_MARKUP)


def _dot(colour: str) -> str:
    return f'SYMBOL(id:"{_DOT}",c:{colour},s:0.7)'


def _balloon(facts: Iterable[tuple[str, str]]) -> str:
    row = '<tr><th align="left">{}</th><td>{}</td></tr>'
    rows = [row.format(escape(heading), escape(text)) for heading, text in facts if text]
    return f"<table>{''.join(rows)}</table>"


def _write_overlays(
    folder: str, coverage: NDArray, result: Result, document: _Document
) -> dict[str, str]:
    """Returns the name of each picture, with the element that lays it on the ground."""
    assert result.overview is not None  # nosec B101
    grid, overlays = result.overview.grid, {}
    write_image(f"{folder}/coverage.tif", coverage, grid)
    source = gdal.Translate("", f"{folder}/coverage.tif", format="MEM")
    whole = _box_in_degrees(grid, document)
    # Twice the picture's own pixels, as its cells seldom lie along the meridians.
    rows, cols = 2 * np.array(grid.window.shape)
    for name, box in zip(_OVERLAYS, _either_side_of_180(whole)):
        west, south, east, north = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
        shape = int(rows), math.ceil(cols * box.width() / whole.width())
        steps = box.width() / shape[1], -box.height() / shape[0]
        in_degrees = Grid((west, steps[0], 0, north, 0, steps[1]), shape, document.degrees)
        write_image(f"{folder}/clear.tif", np.zeros((*shape, 4), np.uint8), in_degrees)
        warped = gdal.Translate("", f"{folder}/clear.tif", format="MEM")
        warp_round_the_globe(warped, source, grid.crs)
        gdal.Translate(f"{folder}/{name}", warped, format="PNG")
        overlays[name] = (
            f"<GroundOverlay><name>{escape(tr('Coverage'))}</name><Icon><href>{name}</href></Icon>"
            f"<LatLonBox><north>{north}</north><south>{south}</south><east>{east}</east>"
            f"<west>{west}</west></LatLonBox></GroundOverlay>"
        )
    return overlays


def _box_in_degrees(grid: Grid, document: _Document) -> QgsRectangle:
    """It starts within ±180°, and may end beyond."""
    outline = document.in_degrees(grid.outline(grid.window).densifyByCount(_POINTS_AN_EDGE))
    box = unwrapped(outline, TURN_DEG).boundingBox()
    if box.width() > TURN_DEG / 2 and not full_turn(grid.crs):
        # It lies round a pole.
        south, north = (box.yMinimum(), 90) if box.center().y() > 0 else (-90, box.yMaximum())
        return QgsRectangle(-180, south, 180, north)
    shift = -TURN_DEG * math.floor((box.xMinimum() + 180) / TURN_DEG)
    return shifted(QgsGeometry.fromRect(box), shift).boundingBox()


def _either_side_of_180(box: QgsRectangle) -> list[QgsRectangle]:
    west, south, east, north = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
    spans = (west, min(east, 180)), (-180, east - TURN_DEG)
    return [QgsRectangle(left, south, right, north) for left, right in spans if right > left]


def _write_dot(folder: str) -> None:
    """White with a dark rim, for a style to tint. Google's own icons would need the internet."""
    radius = _DOT_PIXELS / 2
    inward = radius - np.hypot(*(np.indices((_DOT_PIXELS,) * 2) + 0.5 - radius))
    white = (inward - 4).clip(0, 1)
    write_image(f"{folder}/dot.tif", np.dstack([white, white, white, inward.clip(0, 1)]))
    gdal.Translate(f"{folder}/{_DOT}", f"{folder}/dot.tif", format="PNG")
