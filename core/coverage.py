"""Coverage by given sensors: the exact model, at full resolution, a tile at a time."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .domain.model import Model
from .domain.results import Coverage, CoverageFigures, CoverageTile
from .domain.sensor import Sensor, require_range_of_a_cell
from .domain.targets import target_needs, target_weights
from .domain.terrain import Terrain
from .domain.window import Window
from .runtime.compilation import compile_by
from .runtime.monitor import Monitor, SilentMonitor
from .runtime.workers import workers_on
from .sensing.extras import Extra
from .sensing.tiled_coverage import (
    Needs,
    ReadTerrain,
    ReadWeights,
    WriteTile,
    misplaced_error,
    sum_tiles,
    warm_up_coverage,
    warm_up_signal,
)
from .visibility import warn_of_slow_rule


def compute_coverage(
    terrain: Terrain,
    sensors: Sequence[Sensor],
    model: Model = Model(),
    weights: ArrayLike | None = None,
    *,
    needs: ArrayLike | None = None,
    per_sensor: bool = True,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Coverage:
    """The chance that a target on each cell is detected, and its weighted mean.

    `needs` is the pixel density at which a camera must show each cell, or 0 for none.
    Without `per_sensor` it is faster, and the figures for each sensor are left empty.
    """
    for sensor in sensors:
        if not terrain.window.holds(sensor.row, sensor.col):
            raise misplaced_error(sensor, f"outside the terrain, whose shape is {terrain.shape}")
    checked_weights = target_weights(terrain.ground_m, weights)
    probability = np.empty(terrain.shape, np.float32)

    def write(tile: CoverageTile) -> None:
        probability[tile.window.slices] = tile.probability

    figures = cover_in_tiles(
        terrain.window,
        sensors,
        model,
        terrain.crop,
        lambda window: checked_weights[window.slices],
        write,
        needs=Needs.of(None if needs is None else target_needs(needs, terrain.shape)),
        per_sensor=per_sensor,
        monitor=monitor,
        executor=executor,
    )
    return Coverage(probability, figures)


def cover_in_tiles(
    area: Window,
    sensors: Sequence[Sensor],
    model: Model,
    read_terrain: ReadTerrain,
    read_weights: ReadWeights,
    write: WriteTile,
    *,
    needs: Needs | None = None,
    extras: Sequence[type[Extra]] = (),
    focus: NDArray[np.int64] | None = None,
    per_sensor: bool = True,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> CoverageFigures:
    """Coverage of an area that need not fit in memory.

    The callbacks run in the calling thread. What is read lies within the bounding box
    of the area and the sensors. `focus` has windows, one to a row, that hold all the weight:
    tiles away from them may be left out.
    """
    monitor = monitor or SilentMonitor()
    corner = read_terrain(Window.of_cell(area.top, area.left))
    for kind in {sensor.kind for sensor in sensors}:
        require_range_of_a_cell(kind, corner.cell_width_m, corner.cell_height_m)
    least_need = needs.least if needs else 0.0
    longest_m = max((s.kind.reach_m(True, least_need=least_need) for s in sensors), default=0.0)
    warn_of_slow_rule(model, longest_m, corner, area, monitor)
    compile_by([warm_up_coverage, *([warm_up_signal] if model.signal else [])], monitor)
    with workers_on(executor) as workers:
        return sum_tiles(
            area,
            sensors,
            model,
            read_terrain,
            read_weights,
            write,
            per_sensor,
            workers,
            monitor,
            needs,
            extras,
            focus,
        )
