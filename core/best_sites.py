"""Maps what one more sensor would add on each allowed cell."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from .domain.candidates import sites_for
from .domain.listed import indices_in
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
from .search.constraints import spacing
from .search.constraints.scope import Scope
from .sensing.extras import OneShort
from .sensing.tiled_coverage import sum_tiles, warm_ups_of
from .sensing.world import world_of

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
    stand is NaN. The problem's goal, costs, links and private ground play no part.
    """
    monitor, model = monitor or SilentMonitor(), problem.model
    screening = warm_up_signal_screening if model.signal else warm_up_screening
    compile_by([*warm_ups_of(model), screening], monitor)
    if model.min_crossing_deg is not None:
        raise InputError("The map of best sites cannot weigh a fix. Leave MIN_CROSSING unset.")
    if model.line_of_sight == LineOfSight.WHOLE_CELLS and not model.signal:
        monitor.warn(
            "The map of best sites uses the interpolated line of sight, which sees more on "
            "slopes than whole cells do. Its gains may be too high."
        )
    terrain, world = problem.terrain, world_of(problem)
    gains, done = np.full(terrain.shape, np.nan, np.float32), 0
    with workers_on(executor) as workers:
        worth, listed_worth = _remaining_worth(problem, workers, PartMonitor(monitor, 0, _EXISTING))
        forecast = Forecast(PartMonitor(monitor, _EXISTING, 1), _FASTER)
        total = len(problem.sites) * len(problem.catalogue.sensor_kinds)
        for square in terrain.window.squares(_SQUARE_SIDE):
            checkpoint(forecast, done / total)
            keys = problem.sites.spread(terrain, square, 1, False)
            sites = _free_sites(problem, keys)
            for type_id in problem.catalogue.sensor_ids:
                kind, own = problem.catalogue[type_id].kind, sites_for(problem, type_id, sites)
                cells = own["row"], own["col"]
                part = PartMonitor(forecast, done / total, (done + len(keys)) / total)
                places = *cells, own["height_m"]
                found = estimate_gains(
                    world, model, kind, worth, *places, workers, part, FINE_RAYS, listed_worth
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


def _remaining_worth(
    problem: Problem, workers: Workers, monitor: Monitor
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The points that one more certain detection adds on each cell, and each listed target."""
    listed, per_weight = problem.targets.listed, np.float32(100 / problem.targets.total_weight)
    worth, listed_worth = problem.weights * per_weight, listed["weight"] * per_weight

    def scale(tile: CoverageTile) -> None:
        own, others = np.split(OneShort.of(tile), [tile.window.cell_count])
        worth[tile.window.slices] *= own.reshape(tile.window.shape)
        listed_worth[indices_in(listed, tile.window)] *= others

    sum_tiles(
        problem.targets.window,
        problem.existing_on_terrain,
        problem.model,
        problem.terrain.crop,
        problem.targets.source,
        scale,
        per_sensor=False,
        workers=workers,
        monitor=monitor,
        extras=[OneShort],
    )
    return worth, listed_worth


def _free_sites(problem: Problem, keys: Keys) -> NDArray:
    """Those that the existing sensors leave room on."""
    sites = problem.site_records(keys)
    if not (problem.existing and (problem.min_spacing_m or problem.sensors_per_site)):
        return sites
    places = np.empty(len(sites), np.int64)
    spacing.count_places(spacing.state_for(Scope(problem, sites)), sites, places)
    return sites[places > 0]
