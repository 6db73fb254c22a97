"""Maps what one more sensor would add on each allowed cell."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from .domain.model import LineOfSight
from .domain.problem import Problem
from .domain.results import CoverageTile
from .domain.sites import Keys
from .runtime.compilation import compile_by
from .runtime.errors import InputError
from .runtime.forecast import Forecast
from .runtime.monitor import Monitor, PartMonitor, SilentMonitor, checkpoint
from .runtime.workers import Workers, workers_on
from .screening.gains import (
    FINE_RAYS,
    estimate_gains,
    warm_up_screening,
    warm_up_signal_screening,
)
from .search.constraints import mounting, spacing
from .search.constraints.scope import Scope
from .sensing.extras import OneShort
from .sensing.tiled_coverage import Needs, sum_tiles, warm_up_coverage, warm_up_signal
from .visibility.scene import scene_of

# Sites are listed a square of this many cells at a time, which bounds the memory.
_SQUARE_SIDE = 1024
# Of the progress bar, for the coverage by existing sensors.
_EXISTING = 0.02
_FASTER = (
    "Cells twice as large (CELL_SIZE) take about an eighth of the time. "
    "Fewer allowed sites help too."
)


def map_gains(
    problem: Problem, *, monitor: Monitor | None = None, executor: Executor | None = None
) -> NDArray[np.float32]:
    """For each cell, about how many points of coverage one more sensor there would add.

    The sensor takes its best aim, and the best type that can be bought. A cell on which none may
    stand is NaN. The problem's goal, costs and links play no part.
    """
    monitor, model = monitor or SilentMonitor(), problem.model
    if model.signal:
        compile_by([warm_up_coverage, warm_up_signal, warm_up_signal_screening], monitor)
    else:
        compile_by([warm_up_coverage, warm_up_screening], monitor)
    if model.line_of_sight == LineOfSight.WHOLE_CELLS and not model.signal:
        monitor.warn(
            "The map of best sites uses the interpolated line of sight, which sees more on "
            "slopes than whole cells do. Its gains may be too high."
        )
    terrain, scene, offers = problem.terrain, scene_of(problem), problem.catalogue
    gains, done = np.full(terrain.shape, np.nan, np.float32), 0
    with workers_on(executor) as workers:
        worth = _remaining_worth(problem, workers, PartMonitor(monitor, 0, _EXISTING))
        forecast = Forecast(PartMonitor(monitor, _EXISTING, 1), _FASTER)
        total = len(problem.sites) * len(problem.catalogue.sensor_kinds)
        for square in terrain.window.squares(_SQUARE_SIDE):
            checkpoint(forecast, done / total)
            keys = problem.sites.spread(terrain, square, 1, False)
            sites = _free_sites(problem, keys)
            for offer, heights_m in zip(offers, mounting.mounting_heights_m(problem, sites).T):
                kind = offer.kind
                if kind.relay or offer.max_count == 0:
                    continue
                stands = ~terrain.buries((sites["row"], sites["col"]), heights_m)
                cells = sites["row"][stands], sites["col"][stands]
                part = PartMonitor(forecast, done / total, (done + len(keys)) / total)
                found = estimate_gains(
                    scene, model, kind, worth, *cells, heights_m[stands], workers, part, FINE_RAYS
                )
                np.fmax.at(gains, cells, found.worth.astype(np.float32))
                done += len(keys)
    if np.isnan(gains).all():
        raise InputError(
            "No site is left for one more sensor: each is too near to an existing one, or full. "
            "Lower the minimum spacing (MIN_SPACING), or allow more sensors on a site."
        )
    monitor.report(1.0)
    return gains


def _remaining_worth(problem: Problem, workers: Workers, monitor: Monitor) -> NDArray[np.float32]:
    """The points of coverage that one more certain detection adds on each cell."""
    worth = problem.weights * np.float32(100 / problem.weights.sum(dtype=np.float64))

    def scale(tile: CoverageTile) -> None:
        worth[tile.window.slices] *= OneShort.of(tile)

    sum_tiles(
        problem.targets.window,
        problem.existing_on_terrain,
        problem.model,
        problem.terrain.crop,
        lambda window: problem.weights[window.slices],
        scale,
        per_sensor=False,
        workers=workers,
        monitor=monitor,
        needs=Needs.of(problem.targets.needs),
        extras=[OneShort],
    )
    return worth


def _free_sites(problem: Problem, keys: Keys) -> NDArray:
    """Those that the existing sensors leave room on."""
    sites = problem.site_records(keys)
    if not (problem.existing and (problem.min_spacing_m or problem.sensors_per_site)):
        return sites
    places = np.empty(len(sites), np.int64)
    spacing.count_places(spacing.state_for(Scope(problem, sites)), sites, places)
    return sites[places > 0]
