"""Computes a network's coverage tile by tile, and writes every output that shows it."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from ...core.monitor import Monitor
from ...core.results import CoverageFigures, CoverageTile
from ..job import Job
from ..parameters import results as names
from ..reading.crs import name_of
from ..reading.sensors import Network
from ..reading.settings import read_model
from ..reading.study import Study
from ..report.content import CoverageReport, ReportedSensor
from ..translation import tr
from .outputs import Outputs
from .overview import OverviewBuilder
from .raster import NO_WHOLE_NUMBER, RasterWriter
from .sensors import sensor_table
from .settings import command_of, settings_of
from .views import view_table


def write_coverage(
    job: Job,
    outputs: Outputs,
    study: Study,
    network: Network,
    monitor: Monitor,
    most_useful_first: bool = False,
) -> CoverageFigures:
    """The rasters, sensors, views and report, as far as they are wanted."""
    overview = OverviewBuilder(study) if outputs.wants(names.OUTPUT_REPORT) else None
    figures = write_rasters(job, outputs, study, network, monitor, overview)
    job.log.stop_if_cancelled()
    message = tr("Coverage: {percent:.2f}% with {count:,} sensors.")
    job.log.log(message.format(percent=figures.percent, count=len(network.sensors)))
    if outputs.wants(names.OUTPUT_SENSORS):
        outputs.write_table(names.OUTPUT_SENSORS, sensor_table(network, figures, study))
    if outputs.wants(names.OUTPUT_VIEWS):
        outputs.write_table(names.OUTPUT_VIEWS, view_table(network, figures, study))
    if overview is not None:
        # Late, as it takes matplotlib with it.
        from ..report.coverage_page import coverage_page

        report = CoverageReport(
            dem_name=study.dem.name,
            crs_name=name_of(study.grid.crs),
            overview=overview.overview,
            sensors=[
                ReportedSensor(
                    each.sensor_id,
                    each.point.x(),
                    each.point.y(),
                    replace(each.sensor, azimuth_deg=each.azimuth_deg),
                    each.existing,
                )
                for each in network.sensors
            ],
            figures=figures,
            settings=settings_of(job),
            command=command_of(job),
            shows_curve=most_useful_first,
        )
        outputs.write_text(names.OUTPUT_REPORT, coverage_page(report))
    return figures


def write_rasters(
    job: Job,
    outputs: Outputs,
    study: Study,
    network: Network,
    monitor: Monitor,
    overview: OverviewBuilder | None = None,
) -> CoverageFigures:
    # Late, as it takes Numba with it.
    from ...core.coverage import cover_in_tiles

    targets = study.targets
    # NO_SENSOR is -1, and so picks the last.
    ids = np.array([*(each.sensor_id for each in network.sensors), NO_WHOLE_NUMBER], np.int32)
    layers = {
        names.OUTPUT_COVERAGE: (np.nan, lambda tile: tile.probability),
        names.OUTPUT_COUNT: (NO_WHOLE_NUMBER, lambda tile: tile.count),
        names.OUTPUT_BEST: (NO_WHOLE_NUMBER, lambda tile: ids[tile.best]),
    }
    with ExitStack() as files, study.naming_layers():
        writers = {
            name: files.enter_context(
                RasterWriter(
                    outputs.file(name), study.grid, targets.window, name != names.OUTPUT_COVERAGE
                )
            )
            for name in layers
            if outputs.wants(name)
        }

        def write(tile: CoverageTile) -> None:
            is_shown = ~np.isnan(tile.probability) & targets.mask(tile.window)
            for name, writer in writers.items():
                nodata, values_of = layers[name]
                writer.write(tile.window, np.where(is_shown, values_of(tile), nodata))
            if overview is not None:
                overview.add(tile)

        return cover_in_tiles(
            targets.window,
            [each.sensor for each in network.sensors],
            read_model(job),
            study.read_terrain,
            targets.read_weights,
            write,
            monitor=monitor,
        )
