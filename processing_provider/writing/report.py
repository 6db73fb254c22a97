"""Gathers what the report on coverage shows."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...core.domain.results import CoverageFigures, CoverageTile
from ...core.domain.window import Window
from ..job import Job
from ..reading.crs import name_of
from ..reading.sensors.layer import Network
from ..reading.study import Study
from ..report.content import OVERVIEW_SIDE, CoverageReport, Overview, ReportedSensor
from .settings import command_of, settings_of


class OverviewBuilder:
    """Keeps one cell of each block of the watched window, as the tiles pass."""

    def __init__(self, study: Study) -> None:
        self._study, self._area = study, study.targets.window
        self._stride = stride = math.ceil(max(self._area.shape) / OVERVIEW_SIDE)
        shape = [math.ceil(side / stride) for side in self._area.shape]
        self.overview = Overview(
            surface_m=np.full(shape, np.nan, np.float32),
            probability=np.full(shape, np.nan, np.float32),
            weights=np.zeros(shape, np.float32),
            transform=study.grid.transform_of(self._area, stride),
            cell_width_m=study.cell.width_m * stride,
            cell_height_m=study.cell.height_m * stride,
            up_deg=study.cell.up_deg,
        )

    def add(self, tile: CoverageTile) -> None:
        overview, stride = self.overview, self._stride
        place = tile.window.relative_to(self._area)
        firsts = np.s_[-place.top % stride :: stride, -place.left % stride :: stride]
        blocks = Window(*(math.ceil(edge / stride) for edge in place)).slices
        overview.surface_m[blocks] = self._study.dem.read(tile.window)[firsts]
        is_open = overview.weights[blocks] == 0
        np.copyto(overview.probability[blocks], tile.probability[firsts], where=is_open)
        np.copyto(overview.weights[blocks], tile.weights[firsts], where=is_open)
        if not tile.weights.all():
            # A road may miss the first cell of every block, so any watched cell stands in.
            cells = np.nonzero(tile.weights)
            rows, cols = (cells[0] + place.top) // stride, (cells[1] + place.left) // stride
            missed = overview.weights[rows, cols] == 0
            overview.probability[rows[missed], cols[missed]] = tile.probability[cells][missed]
            overview.weights[rows[missed], cols[missed]] = tile.weights[cells][missed]


def coverage_report(
    job: Job,
    study: Study,
    network: Network,
    figures: CoverageFigures,
    overview: Overview,
    shows_curve: bool,
) -> str:
    """The HTML page."""
    # Late, as it takes matplotlib with it.
    from ..report.coverage_page import coverage_page

    sensors = [
        ReportedSensor(
            each.sensor_id,
            each.point.x(),
            each.point.y(),
            replace(each.sensor, azimuth_deg=each.azimuth_deg),
            each.existing,
        )
        for each in network.sensors
    ]
    return coverage_page(
        CoverageReport(
            dem_name=study.dem.name,
            crs_name=name_of(study.grid.crs),
            overview=overview,
            sensors=sensors,
            figures=figures,
            settings=settings_of(job),
            command=command_of(job),
            shows_curve=shows_curve,
        )
    )
