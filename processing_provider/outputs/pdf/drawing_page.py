"""The first page: the map, and beside it the figures, what passes, the legend and the title."""

from __future__ import annotations

import math
import textwrap
from typing import Mapping, NamedTuple, Sequence

from qgis.core import QgsLayout
from qgis.PyQt.QtCore import QRectF

from ...geo.legend import shortened
from ...geo.palette import UNCOVERED_FEATURE
from ...geo.targets import TargetCoverage, failures_first, verdict_in_words
from ...parameters.presentation import PAPERS_MM
from ...translation import tr
from ..drawing import title_block
from ..drawing.items import ROW_MM, Page
from ..drawing.map_frame import KEY_MM, add_legend, add_map, key_count
from ..drawing.map_layers import MapLayers
from ..drawing.plan_map import PlanMap

_SIDE_MM, _GAP_MM = 80, 4
_FIGURE_MM, _FIGURES_A_ROW, _HEADING_MM = 9.5, 2, 8
_MOST_NAME_LETTERS = 19
_LINE_LETTERS, _LINE_MM, _MOST_LINES = 58, 3.0, 16


class Drawing(NamedTuple):
    plan_map: PlanMap
    figures: Mapping[str, str]
    targets: Sequence[TargetCoverage]
    # Sentences without which the figures would mislead.
    facts: Sequence[str]


def add_drawing_page(layout: QgsLayout, drawing: Drawing, layers: MapLayers, sheet: str) -> None:
    plan_map = drawing.plan_map
    page = Page(layout, PAPERS_MM[plan_map.presentation.paper])
    box = page.body.adjusted(0, 0, -_SIDE_MM - _GAP_MM, 0)
    drawn = add_map(page, box, layers.drawn, plan_map.projection.crs, plan_map.extent)
    if plan_map.sensors_beyond:
        note = tr("Sensors beyond the edge of the map: {:,}").format(plan_map.sensors_beyond)
        page.add_text(box.adjusted(box.width() / 2, box.height() - 6, -10, 0), note, 8)
    side = page.body.adjusted(page.body.width() - _SIDE_MM, 0, 0, 0)
    title_block.add_title_block(page, side, plan_map.presentation, drawn, sheet)
    side.setBottom(side.bottom() - title_block.HEIGHT_MM - _GAP_MM)
    if watched := failures_first(drawing.targets):
        colour = UNCOVERED_FEATURE if watched[0].fails else "black"
        page.add_text(side, verdict_in_words(watched), 12, is_bold=True, colour=colour)
        side.setTop(side.top() + _HEADING_MM)
    side.setTop(_add_figures(page, side, drawing.figures))
    lines = [line for fact in drawing.facts for line in textwrap.wrap(fact, _LINE_LETTERS)]
    if lines := lines[:_MOST_LINES]:
        page.add_text(side, "\n".join(lines), 7)
        side.setTop(side.top() + _LINE_MM * len(lines) + 3)
    # The legend may take two columns, so as to leave room for some of the targets.
    keys = key_count(layers.in_legend)
    wanted_mm = ROW_MM * (min(len(drawing.targets), 6) + 1)
    columns = 1 if keys * KEY_MM + wanted_mm < side.height() else 2
    legend_top = side.bottom() - math.ceil(keys / columns) * KEY_MM
    add_legend(page, QRectF(side.left(), legend_top, _SIDE_MM, 1), layers.in_legend, columns)
    side.setBottom(legend_top - 1)
    _add_verdicts(page, side, watched)


def _add_figures(page: Page, box: QRectF, figures: Mapping[str, str]) -> float:
    """Returns where they end."""
    width_mm = box.width() / _FIGURES_A_ROW
    for index, (name, value) in enumerate(figures.items()):
        row, col = divmod(index, _FIGURES_A_ROW)
        cell = QRectF(box.left() + col * width_mm, box.top() + row * _FIGURE_MM, width_mm, 6)
        page.add_text(cell, name, 7.5)
        page.add_text(cell.translated(0, 3.2), value, 11, is_bold=True)
    return float(box.top() + math.ceil(len(figures) / _FIGURES_A_ROW) * _FIGURE_MM + 2)


def _add_verdicts(page: Page, box: QRectF, ordered: Sequence[TargetCoverage]) -> None:
    """The schedule has those for which there is no room."""
    room = int(box.height() / ROW_MM) - 1
    if not ordered or room < min(len(ordered), 2):
        return
    shown = ordered if len(ordered) <= room else ordered[: room - 1]
    rows = [
        [
            shortened(each.name.name or each.name.label, _MOST_NAME_LETTERS),
            f"{each.need:g}" if each.need else "",
            f"{each.percent:.1f}%",
            tr("FAILS") if each.fails else tr("passes"),
        ]
        for each in shown
    ]
    if len(shown) < len(ordered):
        rows.append([tr("and {:,} more").format(len(ordered) - len(shown)), "", "", ""])
    headings = [(tr("Target"), False), (tr("px/m"), True), (tr("Coverage"), True), ("", False)]
    page.add_table(box.adjusted(0, 0, 0, 2), headings, rows, (36, 11, 19, 14))
