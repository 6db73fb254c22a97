"""The layers of the DXF file. They hold plain lines and texts, which every CAD program edits."""

from __future__ import annotations

import math
import re
from typing import Iterator, NamedTuple

from qgis.core import (
    QgsDxfExport,
    QgsGeometry,
    QgsLineSymbol,
    QgsMapSettings,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProperty,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice

from ....core.runtime.errors import InputError
from ...geo.deployment import MappedSensor
from ...geo.detail import LEVEL_COLOURS
from ...geo.palette import CABLE, LINK, NEW_SENSOR
from ...geo.result import Result
from ...geo.wedge import wedge
from ...reading.cells.shapes import box_round, lines_of
from ...translation import tr
from ..files.columns import column
from ..files.table import Table
from ..links import LinkLayer
from ..runs import RunLayer

# Not translated, as CAD standards and scripts go by them.
_LEVEL_LAYERS = ("VIEWS", "VIEWS-DETECT", "VIEWS-OBSERVE", "VIEWS-RECOGNISE", "VIEWS-IDENTIFY")
_ENCODING = "CP1252"
# Of a mark and a letter: about 2 mm, where the plan is printed 300 mm wide.
_MARK_SHARE = 1 / 150
# $INSUNITS, by the metres in a unit.
_UNIT_CODES = {0.0254: 1, 0.3048: 2, 0.001: 4, 0.01: 5, 1.0: 6}


class _CadLayer(NamedTuple):
    name: str
    colour: str
    shapes: list[QgsGeometry]


def dxf_of(result: Result) -> bytes:
    sensors, frame = result.deployment.sensors, result.record.presentation.cad_frame
    to_cad = frame.from_job(result.grid.crs)
    in_job = [
        *_views(result),
        _CadLayer("LINKS", LINK, LinkLayer().table(result).geometries),
        _CadLayer("CABLES", CABLE, RunLayer().table(result).geometries),
    ]
    drawn = [each._replace(shapes=list(map(to_cad, each.shapes))) for each in in_job if each.shapes]
    step = math.hypot(*result.grid.transform[1:3])
    arms = [to_cad(_arm(each, step)) for each in sensors]
    extent = box_round([*arms, *(shape for each in drawn for shape in each.shapes)])
    size = _MARK_SHARE * max(extent.width(), extent.height())
    marks = [line for each, arm in zip(sensors, arms) for line in _mark(each, arm, size)]
    layers = list(map(_line_layer, [_CadLayer("SENSORS", NEW_SENSOR, marks), *drawn]))
    layers.append(_label_layer(sensors, [arm.asPolyline()[0] for arm in arms], size))
    content = _exported(layers, extent.buffered(size / _MARK_SHARE))
    return _with_unit(content, frame.unit_m(result.grid.crs))


def plain_text(text: str) -> str:
    """On one line, and without what CAD takes for codes: %%d, ^J and \\U+. Any letter is kept."""
    line = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    line = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), line).replace("^", "^ ")
    return "".join(map(_coded, line))


def _coded(letter: str) -> str:
    if letter != "\\" and letter.encode(_ENCODING, "ignore"):
        return letter
    units = letter.encode("utf-16-be", "replace").hex().upper()
    return "".join(f"\\U+{units[start : start + 4]}" for start in range(0, len(units), 4))


def _views(result: Result) -> Iterator[_CadLayer]:
    """The true outlines of cameras; of other sensors, the wedges."""
    if not result.linework.views:
        looking = (each for each in result.deployment.sensors if not each.sensor.kind.relay)
        wedges = [wedge(each, result.grid, result.cell) for each in looking]
        yield _CadLayer(_LEVEL_LAYERS[0], LEVEL_COLOURS[0], wedges)
        return
    for level, (name, colour) in enumerate(zip(_LEVEL_LAYERS, LEVEL_COLOURS)):
        outlines = [QgsGeometry(view[level]) for view in result.linework.views if len(view) > level]
        for outline in outlines:
            outline.transform(result.grid.cells_to_map())
        yield _CadLayer(name, colour, outlines)


def _arm(mapped: MappedSensor, length: float) -> QgsGeometry:
    """From the sensor along its azimuth, which a drawing that is turned on the map changes."""
    middle = QgsPointXY(mapped.point)
    return QgsGeometry.fromPolylineXY([middle, middle.project(length, mapped.azimuth_deg)])


def _mark(mapped: MappedSensor, arm: QgsGeometry, size: float) -> list[QgsGeometry]:
    """A ring round the sensor, and an arrow from its very place."""
    middle, ahead = arm.asPolyline()
    ring = QgsGeometry.fromPointXY(middle).buffer(size / 2, 4)
    if not mapped.sensor.kind.pans:
        return [ring]
    tip = middle.project(2 * size, middle.azimuth(ahead))
    left, right = (tip.project(size / 2, middle.azimuth(ahead) + turn) for turn in (155, 205))
    return [ring, QgsGeometry.fromPolylineXY([middle, tip, left, right, tip])]


def _line_layer(drawn: _CadLayer) -> QgsVectorLayer:
    lines = [line for shape in drawn.shapes for line in lines_of(shape)]
    layer = _layer(drawn.name, [""] * len(lines), lines, QgsWkbTypes.Type.LineString)
    hairline = QgsLineSymbol.createSimple({"line_color": drawn.colour, "line_width": "0"})
    layer.setRenderer(QgsSingleSymbolRenderer(hairline))
    return layer


def _label_layer(
    sensors: list[MappedSensor], points: list[QgsPointXY], size: float
) -> QgsVectorLayer:
    """Those of one pole stand in a column."""
    counts: dict[tuple[float, float], int] = {}
    texts, places = [], []
    for each, (x, y) in zip(sensors, points):
        line = counts[x, y] = counts.get((x, y), -1) + 1
        texts.append(plain_text(f"{each.sensor_id} {each.type_name} {each.site_name}"))
        places.append(QgsGeometry.fromPointXY(QgsPointXY(x + size, y + size * (0.5 - 1.6 * line))))
    layer = _layer("LABELS", texts, places, QgsWkbTypes.Type.Point)
    look = QgsTextFormat()
    look.setSizeUnit(QgsUnitTypes.RenderUnit.RenderMapUnits)
    look.setSize(size)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.displayAll = "text", True
    for name, axis in (("PositionX", "$x"), ("PositionY", "$y")):
        key = getattr(QgsPalLayerSettings.Property, name)
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(axis))
    settings.setFormat(look)
    layer.setRenderer(QgsNullSymbolRenderer())
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
    return layer


def _layer(name: str, texts: list[str], shapes: list[QgsGeometry], wkb_type: int) -> QgsVectorLayer:
    return Table([column("text", str, texts)], shapes, wkb_type).as_layer(f"PLAN-{name}")


def _exported(layers: list[QgsVectorLayer], extent: QgsRectangle) -> bytes:
    settings = QgsMapSettings()
    export = QgsDxfExport()
    export.setMapSettings(settings)
    export.addLayers([QgsDxfExport.DxfLayer(layer) for layer in layers])
    export.setExtent(extent)
    export.setSymbologyExport(QgsDxfExport.SymbologyExport.FeatureSymbology)
    # QGIS places labels on an imagined sheet, here a few metres wide.
    export.setSymbologyScale(max(extent.width(), extent.height()) / 3)
    export.setFlags(QgsDxfExport.Flag.FlagNoMText)
    export.setForce2d(True)
    content = QBuffer()
    content.open(QIODevice.OpenModeFlag.WriteOnly)
    if export.writeToFile(content, _ENCODING) != QgsDxfExport.ExportResult.Success:
        raise InputError(tr("QGIS could not write the drawing for CAD. Leave out OUTPUT_DXF."))
    del export  # which flushes its last lines
    return bytes(content.data())


def _with_unit(content: bytes, unit_m: float) -> bytes:
    """QGIS names none, and CAD would then scale the plan as it is inserted into the drawing."""
    codes = (code for size, code in _UNIT_CODES.items() if math.isclose(size, unit_m, rel_tol=0.01))
    content = re.sub(rb" *9\r?\n\$INSUNITS\r?\n.*\n.*\n", b"", content, count=1)
    unit = f"  9\n$INSUNITS\n 70\n{next(codes, 0)}\n".encode()
    return re.sub(rb"(?<=\nHEADER\n)", lambda _: unit, content, count=1)
