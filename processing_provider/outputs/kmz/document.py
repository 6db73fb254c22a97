"""Writes a plan for Google Earth."""

from __future__ import annotations

import io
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
)

from ...geo.deployment import MappedSensor
from ...geo.legend import sensor_looks
from ...geo.palette import GATEWAY, LINK
from ...geo.result import Result
from ...geo.wedge import wedge
from ...host.gdal_errors import gdal_errors
from ...translation import tr
from ..files.in_memory import bytes_of, memory_folder, write_image
from ..files.staging import StagedFile, unwritable
from ..files.xml_text import xml_text
from ..schedule.tables import sensor_sheet

DRIVER = "LIBKML"
_DEGREES = "EPSG:4326"
_DOCUMENT, _OVERLAY, _DOT = "doc.kml", "coverage.png", "dot.png"
# The driver takes these fields for KML's own elements.
_FIELDS = ("Name", "description", "altitudeMode", "extrude", "tessellate")
# Google Earth reads a name as HTML.
_NO_MARKUP = str.maketrans("<>", "‹›")
_DOT_PIXELS = 48


def write_kmz(result: Result, coverage: NDArray, file: StagedFile) -> None:
    """`coverage` is a picture on the grid of the result's overview."""
    packed = io.BytesIO()
    with memory_folder() as folder, gdal_errors(str(unwritable(file.destination))):
        document = _Document(f"{folder}/{_DOCUMENT}", result.grid.crs)
        _add_sensors(document, result)
        _add_network(document, result)
        del document
        kml = bytes_of(f"{folder}/{_DOCUMENT}").decode()
        # The driver reads overlays, but writes none.
        start, end = kml.rsplit("</Document>", 1)
        overlay = _write_overlay(folder, coverage, result)
        _write_dot(folder)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(_DOCUMENT, f"{start}{overlay}</Document>{end}")
            for name in (_OVERLAY, _DOT):
                archive.writestr(name, bytes_of(f"{folder}/{name}"))
    file.write_bytes(packed.getvalue())


class _Document:
    def __init__(self, path: str, crs: QgsCoordinateReferenceSystem) -> None:
        options = [f"NAME={tr('Sensor plan')}"]
        self._dataset = gdal.GetDriverByName(DRIVER).Create(path, 0, 0, 0, 0, options)
        self._to_degrees = QgsCoordinateTransform(
            crs, QgsCoordinateReferenceSystem(_DEGREES), QgsCoordinateTransformContext()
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
        feature.SetGeometry(ogr.CreateGeometryFromWkb(bytes(shape.asWkb())))
        feature.SetStyleString(style)
        for name, value in values.items():
            feature.SetField(name, xml_text(value) if isinstance(value, str) else value)
        folder.CreateFeature(feature)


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


def _write_overlay(folder: str, coverage: NDArray, result: Result) -> str:
    """Returns the element that lays it on the ground."""
    assert result.overview is not None  # nosec B101
    write_image(f"{folder}/coverage.tif", coverage, result.overview.grid)
    warped = gdal.Warp("", f"{folder}/coverage.tif", format="MEM", dstSRS=_DEGREES)
    gdal.Translate(f"{folder}/{_OVERLAY}", warped, format="PNG")
    west, width, _, north, _, height = warped.GetGeoTransform()
    east, south = west + width * warped.RasterXSize, north + height * warped.RasterYSize
    return (
        f"<GroundOverlay><name>{escape(tr('Coverage'))}</name><Icon><href>{_OVERLAY}</href></Icon>"
        f"<LatLonBox><north>{north}</north><south>{south}</south><east>{east}</east>"
        f"<west>{west}</west></LatLonBox></GroundOverlay>"
    )


def _write_dot(folder: str) -> None:
    """White with a dark rim, for a style to tint. Google's own icons would need the internet."""
    radius = _DOT_PIXELS / 2
    inward = radius - np.hypot(*(np.indices((_DOT_PIXELS,) * 2) + 0.5 - radius))
    white = (inward - 4).clip(0, 1)
    write_image(f"{folder}/dot.tif", np.dstack([white, white, white, inward.clip(0, 1)]))
    gdal.Translate(f"{folder}/{_DOT}", f"{folder}/dot.tif", format="PNG")
