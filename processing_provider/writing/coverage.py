"""Computes a network's coverage tile by tile, and writes every output that shows it."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.coverage import cover_in_tiles
from ...core.domain.results import CoverageFigures, CoverageTile
from ...core.runtime.monitor import Monitor
from ..job import Job
from ..parameters import results as names
from ..reading.rasters.heights import RESULT_TAG
from ..reading.sensors.layer import ID_FIELD, Network
from ..reading.settings import read_model
from ..reading.study import Study
from ..translation import tr
from .outputs import Outputs
from .raster import NO_WHOLE_NUMBER, RasterWriter
from .report import OverviewBuilder, coverage_report
from .sensors import sensor_table
from .views import view_table

_LOW_PERCENT = 1


class _Raster(NamedTuple):
    """`title` heads the legend."""

    title: str
    nodata: float
    values_of: Callable[[CoverageTile], NDArray]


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
    _explain_low_coverage(job, network, figures)
    if outputs.wants(names.OUTPUT_SENSORS):
        outputs.write_table(names.OUTPUT_SENSORS, sensor_table(network, figures, study))
    if outputs.wants(names.OUTPUT_VIEWS):
        outputs.write_table(names.OUTPUT_VIEWS, view_table(network, figures, study, job.log))
    if overview is not None:
        page = coverage_report(job, study, network, figures, overview.overview, most_useful_first)
        outputs.write_text(names.OUTPUT_REPORT, page)
    return figures


def write_rasters(
    job: Job,
    outputs: Outputs,
    study: Study,
    network: Network,
    monitor: Monitor,
    overview: OverviewBuilder | None = None,
) -> CoverageFigures:
    targets = study.targets
    # A tile says -1 for no sensor, which picks the last.
    ids = np.array([*(each.sensor_id for each in network.sensors), NO_WHOLE_NUMBER], np.int32)
    layers = {
        names.OUTPUT_COVERAGE: _Raster(tr("Detection"), np.nan, lambda tile: tile.probability),
        names.OUTPUT_COUNT: _Raster(tr("Sensors"), NO_WHOLE_NUMBER, lambda tile: tile.count),
        names.OUTPUT_BEST: _Raster(ID_FIELD, NO_WHOLE_NUMBER, lambda tile: ids[tile.best]),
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
        for name, writer in writers.items():
            writer.dataset.SetMetadataItem(RESULT_TAG, name)
            writer.dataset.GetRasterBand(1).SetDescription(layers[name].title)

        def write(tile: CoverageTile) -> None:
            is_shown = ~np.isnan(tile.probability) & targets.mask(tile.window)
            for name, writer in writers.items():
                _, nodata, values_of = layers[name]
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
            per_sensor=outputs.wants_other_than(names.OUTPUT_COVERAGE),
            monitor=monitor,
        )


def _explain_low_coverage(job: Job, network: Network, figures: CoverageFigures) -> None:
    """The default range on a DEM of mountains, for one, gives a map that looks empty."""
    count, redundancy = len(network.sensors), read_model(job).redundancy
    if count < redundancy:
        message = tr(
            "Nothing can be covered: {redundancy} sensors must see each place, and there are only "
            "{count}. Add sensors, or lower that number."
        )
        job.log.warn(message.format(redundancy=redundancy, count=count))
    elif figures.percent < _LOW_PERCENT:
        message = tr(
            "The sensors cover under {low}% of the {area:,.4g} km² that are watched, with a range "
            "of at most {range:,.6g} m. If you expected more, check their range and height, or "
            "choose a smaller area to watch."
        )
        range_m = max(each.sensor.kind.range_m for each in network.sensors)
        job.log.warn(message.format(low=_LOW_PERCENT, area=figures.watched_m2 / 1e6, range=range_m))
