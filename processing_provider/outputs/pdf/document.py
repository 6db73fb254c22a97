"""The whole PDF: the drawing, and then the schedule. Import it late: it brings SciPy."""

from __future__ import annotations

from qgis.core import QgsPrintLayout

from ...geo.legend import shortened
from ...geo.result import Result
from ...host.log import Log
from ...translation import tr
from ..drawing.map_layers import map_layers
from ..drawing.plan_map import plan_map
from ..drawing.printing import Compose, Printer
from ..files.in_memory import memory_folder
from ..files.staging import StagedFile
from ..report.sections.summary import figures_of, notes_of
from ..schedule.tables import schedule_of
from .drawing_page import Drawing, add_drawing_page
from .schedule_pages import add_schedule_page, paginated, prose

_MOST_FOOTER_LETTERS = 150


def drawing_of(result: Result) -> Drawing:
    overview = result.network_overview or result.overview
    assert overview is not None  # nosec B101
    figures = figures_of(result)
    if overview.has_features:
        # The cells along a fence have an area, which tells a client nothing.
        del figures[tr("Area covered")], figures[tr("Area watched")]
    drawn = plan_map(result, overview, result.record.presentation.paper)
    return Drawing(drawn, figures, result.targets, result.radio_facts)


def write_pdf(result: Result, file: StagedFile, log: Log) -> None:
    drawing = drawing_of(result)
    aiming = tr("Heights are above the ground, and a negative tilt is downward.")
    warnings = prose(tr("Read the figures with these warnings"), result.warnings)
    notes = prose(tr("Notes"), [*notes_of(result), aiming])
    pages = paginated([warnings, *schedule_of(result), notes])
    title, count = result.record.presentation.title or tr("Sensor plan"), len(pages) + 1

    def compose_page(number: int) -> Compose:
        sheet = tr("{} of {}").format(number + 1, count)
        footer = tr("{title}, sheet {sheet}").format(
            title=shortened(title, _MOST_FOOTER_LETTERS), sheet=sheet
        )

        def compose(layout: QgsPrintLayout) -> None:
            if number:
                add_schedule_page(layout, pages[number - 1], footer)
                return
            layers = map_layers(drawing.plan_map, f"{folder}/map.tif")
            layout.project().addMapLayers(layers.own, False)
            add_drawing_page(layout, drawing, layers, sheet)

        return compose

    with memory_folder() as folder, Printer(file, title, log) as printer:
        printer.print_pages(count, compose_page)
