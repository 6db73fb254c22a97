"""Lays out and prints the cameras' sheets. Import it late: it brings Numba and SciPy."""

from __future__ import annotations

from functools import partial
from typing import Callable, NamedTuple, Sequence

from qgis.core import QgsGeometry, QgsMapLayer, QgsPrintLayout, QgsRectangle
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QPainter

from ...geo.deployment import MappedSensor
from ...geo.legend import shortened
from ...geo.palette import PRIVATE, UNCOVERED_FEATURE
from ...geo.result import Result
from ...host.log import Log
from ...reading.study.study_area import StudyArea
from ...translation import tr
from ..drawing import themes, title_block
from ..drawing.items import ROW_MM, Page
from ..drawing.map_frame import add_map
from ..drawing.map_layers import layer_of
from ..drawing.plan_map import projected
from ..drawing.printing import Compose, Printer
from ..drawing.projection import Projection
from ..drawing.themes import Theme
from ..files.outlines import smooth_outline
from ..files.staging import StagedFile
from ..pictures.painting import mask_in_words, paint_picture
from ..pictures.picture import PERSON_M, Picture, take_picture
from ..pictures.shot import Shot
from ..pictures.side_view import SideView, paint_side_view, side_view_of
from .settings import Settings

_SIDE_MM, _GAP_MM, _HEADING_MM, _CAPTION_MM, _SIDE_VIEW_MM = 80, 5, 10, 9, 52
_PICTURE_PIXELS = 1100, 680
_MOST_HEADING_LETTERS = 60


class _Sheet(NamedTuple):
    heading: str
    number: str
    picture: Picture
    side: SideView
    settings: Sequence[tuple[str, str]]
    themes: Sequence[Theme]
    extent: QgsRectangle


def write_sheets(result: Result, study: StudyArea, file: StagedFile, log: Log) -> None:
    title = result.record.presentation.title or tr("Sensor plan")
    with Printer(file, title, log) as printer:
        sheets = _Sheets(result, study)
        printer.print_pages(len(sheets.cameras), sheets.compose_page)


class _Sheets:
    def __init__(self, result: Result, study: StudyArea) -> None:
        self._result, self._study, self._settings = result, study, Settings(result)
        sensors = result.deployment.sensors
        self.cameras = [index for index, each in enumerate(sensors) if not each.sensor.kind.relay]
        middle = result.grid.extent(study.watched.window).center()
        self._projection = Projection(result.grid, result.cell, middle)
        self._shared = projected(
            [*themes.targets(result), *themes.private(result), *themes.obstacles(result)],
            self._projection,
        )
        self._shared_layers: list[QgsMapLayer] = []

    def compose_page(self, number: int) -> Compose:
        result, index = self._result, self.cameras[number]
        mapped = result.deployment.sensors[index]
        shot = Shot(self._study, mapped.sensor, result.model)
        side = side_view_of(shot)
        views = result.linework.views
        outlines = views[index] if views else [smooth_outline(shot.levels > 0, shot.view.window)]
        own = [
            themes.sensors([mapped], result.grid, self._projection),
            themes.levels([[each for each in outlines if not each.isNull()]], result.grid),
        ]
        sheet = _Sheet(
            _heading(mapped),
            tr("{} of {}").format(number + 1, len(self.cameras)),
            take_picture(shot, *_PICTURE_PIXELS),
            side,
            self._settings.of(index, side),
            projected(own, self._projection),
            self._extent(mapped, own[1].table.geometries),
        )
        return partial(self._compose, sheet)

    def _extent(self, mapped: MappedSensor, shapes: list[QgsGeometry]) -> QgsRectangle:
        around = self._result.grid.outline(mapped.sensor.cell.padded(10, 10))
        box = around.boundingBox()
        for shape in shapes:
            box.combineExtentWith(shape.boundingBox())
        return self._projection.extent(QgsGeometry.fromRect(box)).scaled(1.15)

    def _compose(self, sheet: _Sheet, layout: QgsPrintLayout) -> Callable[[QPainter], None]:
        project, page = layout.project(), Page(layout)
        if not self._shared_layers:
            self._shared_layers = project.addMapLayers(list(map(layer_of, self._shared)), False)
        # Those of the page before.
        project.removeMapLayers(
            list(set(project.mapLayers()) - {e.id() for e in self._shared_layers})
        )
        mark, *view = project.addMapLayers(list(map(layer_of, sheet.themes)), False)

        side = page.body.adjusted(page.body.width() - _SIDE_MM, 0, 0, 0)
        table_mm = ROW_MM * len(sheet.settings) + 1
        table = QRectF(side.left(), side.top(), _SIDE_MM, table_mm + ROW_MM)
        page.add_table(table, [("", False)] * 2, sheet.settings, (4, 5))
        box = side.adjusted(0, table_mm, 0, -title_block.HEIGHT_MM - 2)
        layers = [mark, *self._shared_layers, *view]
        drawn = add_map(page, box, layers, self._projection.crs, sheet.extent)
        presentation = self._result.record.presentation._replace(paper="A4")
        title_block.add_title_block(page, side, presentation, drawn, sheet.number)

        main = page.body.adjusted(0, 0, -_SIDE_MM - _GAP_MM, 0)
        page.add_text(main, sheet.heading, 15, is_bold=True)
        frame = main.adjusted(0, _HEADING_MM, 0, -_SIDE_VIEW_MM - 2 * _CAPTION_MM)
        height, width, _ = sheet.picture.pixels.shape
        frame.setHeight(min(frame.height(), frame.width() * height / width))
        caption = QRectF(main.left(), frame.bottom() + 1, main.width(), _CAPTION_MM)
        if (mask := sheet.picture.mask) is not None:
            colour = UNCOVERED_FEATURE if mask.hidden else PRIVATE
            page.add_text(caption, mask_in_words(mask), 8, is_bold=True, colour=colour)
            caption.translate(0, _CAPTION_MM - 2)
        page.add_text(caption, _caption(sheet.picture), 7, colour="#555555")
        cut = QRectF(caption.bottomLeft(), main.bottomRight()).adjusted(0, 2, 0, 0)
        cut.setHeight(min(cut.height(), 1.4 * _SIDE_VIEW_MM))

        def paint(painter: QPainter) -> None:
            paint_picture(painter, frame, sheet.picture)
            paint_side_view(painter, cut, sheet.side)

        return paint


def _heading(mapped: MappedSensor) -> str:
    parts = tr("Camera {}").format(mapped.sensor_id), mapped.site_name, mapped.type_name
    return shortened(" · ".join(filter(None, parts)), _MOST_HEADING_LETTERS)


def _caption(picture: Picture) -> str:
    return tr(
        "Worked out from the plan, without the lens's distortion. A figure, {person:g} m tall, "
        "stands at each target that this camera covers. The ground has the colours of the side "
        "view, has a blue line round what is watched, and is ruled every {step:,g} m."
    ).format(person=PERSON_M, step=picture.grid_m)
