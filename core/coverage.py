"""Coverage by given sensors: the exact model, at full resolution, a tile at a time."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .domain.listed import ListedTargets
from .domain.model import Model
from .domain.results import Coverage, CoverageFigures, CoverageTile
from .domain.sensor import Sensor, require_range_of_a_cell
from .domain.targets import Targets, TargetSource, least_need_of
from .domain.terrain import Terrain
from .domain.window import Window
from .runtime.compilation import compile_by
from .runtime.monitor import Monitor, SilentMonitor
from .runtime.workers import workers_on
from .sensing.extras import Extra
from .sensing.kept_views import KeptViews
from .sensing.tiled_coverage import ReadTerrain, WriteTile, misplaced_error, sum_tiles, warm_ups_of
from .visibility import warn_of_slow_rule


def compute_coverage(
    terrain: Terrain,
    sensors: Sequence[Sensor],
    model: Model = Model(),
    weights: ArrayLike | None = None,
    *,
    needs: ArrayLike | None = None,
    listed: ListedTargets | None = None,
    per_sensor: bool = True,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Coverage:
    """The chance that a target on each cell is detected, and its weighted mean.

    `needs` is the pixel density at which a camera must show each cell, or 0 for none.
    `listed` are further targets, and the only ones if there are no `weights`.
    Without `per_sensor` it is faster, and the figures for each sensor are left empty.
    """
    for sensor in sensors:
        if not terrain.window.holds(sensor.row, sensor.col):
            raise misplaced_error(sensor, f"outside the terrain, whose shape is {terrain.shape}")
    targets = Targets(terrain.ground_m, weights, needs, listed)
    records = targets.listed if listed is None else listed.records
    least_need = least_need_of(np.append(records["need"], targets.source.least_need))
    probability = np.empty(terrain.shape, np.float32)

    def write(tile: CoverageTile) -> None:
        probability[tile.window.slices] = tile.probability

    figures = cover_in_tiles(
        terrain.window,
        sensors,
        model,
        terrain.crop,
        targets.source._replace(focus=None, listed=records, least_need=least_need),
        write,
        per_sensor=per_sensor,
        monitor=monitor,
        executor=executor,
    )
    return Coverage(probability, figures, figures.listed_probability[np.argsort(records["number"])])


def cover_in_tiles(
    area: Window,
    sensors: Sequence[Sensor],
    model: Model,
    read_terrain: ReadTerrain,
    targets: TargetSource,
    write: WriteTile,
    *,
    extras: Sequence[type[Extra]] = (),
    per_sensor: bool = True,
    kept: KeptViews | None = None,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> CoverageFigures:
    """Coverage of an area that need not fit in memory.

    The callbacks run in the calling thread. What is read lies within the bounding box
    of the area and the sensors.
    """
    monitor = monitor or SilentMonitor()
    corner = read_terrain(Window.of_cell(area.top, area.left))
    for kind in {sensor.kind for sensor in sensors}:
        require_range_of_a_cell(kind, corner.cell_width_m, corner.cell_height_m)
    least_need = targets.least_need
    longest_m = max((s.kind.reach_m(True, least_need=least_need) for s in sensors), default=0.0)
    warn_of_slow_rule(model, longest_m, corner, area, monitor)
    compile_by(warm_ups_of(model), monitor)
    with workers_on(executor) as workers:
        return sum_tiles(
            area,
            sensors,
            model,
            read_terrain,
            targets,
            write,
            per_sensor,
            workers,
            monitor,
            extras,
            kept,
        )
