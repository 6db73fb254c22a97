"""Coverage by given sensors: the exact model, at full resolution, a tile at a time."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from typing import Callable, Iterator, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .compilation import compile_by
from .errors import InputError
from .memory import require_memory_to_read
from .model import LineOfSight, Model
from .monitor import Monitor, SilentMonitor
from .results import Coverage, CoverageFigures, CoverageTile
from .sensor import Sensor, require_range_of_a_cell
from .tally import TileJob, tally_tile
from .terrain import Terrain
from .tiling import Block, plan_blocks
from .visibility import warn_of_slow_rule
from .visibility.scene import Scene
from .weights import NOTHING_TO_WATCH, target_weights
from .window import Window
from .workers import Workers, workers_on

ReadTerrain = Callable[[Window], Terrain]
ReadWeights = Callable[[Window], Optional[ArrayLike]]
WriteTile = Callable[[CoverageTile], None]


def compute_coverage(
    terrain: Terrain,
    sensors: Sequence[Sensor],
    model: Model = Model(),
    weights: ArrayLike | None = None,
    *,
    per_sensor: bool = True,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Coverage:
    """The chance that a target on each cell is detected, and its weighted mean.

    Without `per_sensor` it is faster, and the figures for each sensor are left empty.
    """
    for sensor in sensors:
        if not terrain.window.holds(sensor.row, sensor.col):
            raise _misplaced(sensor, f"outside the terrain, whose shape is {terrain.shape}")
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
    per_sensor: bool = True,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> CoverageFigures:
    """Coverage of an area that need not fit in memory.

    The three callbacks run in the calling thread. What is read lies within the bounding box
    of the area and the sensors.
    """
    monitor = monitor or SilentMonitor()
    corner = read_terrain(Window.of_cell(area.top, area.left))
    for kind in {sensor.kind for sensor in sensors}:
        require_range_of_a_cell(kind, corner.cell_width_m, corner.cell_height_m)
    longest_m = max((sensor.kind.range_m for sensor in sensors), default=0.0)
    warn_of_slow_rule(model, longest_m, corner, area, monitor)
    compile_by([rehearse_coverage], monitor)
    with workers_on(executor) as workers:
        return sum_tiles(
            area, sensors, model, read_terrain, read_weights, write, per_sensor, workers, monitor
        )


def sum_tiles(
    area: Window,
    sensors: Sequence[Sensor],
    model: Model,
    read_terrain: ReadTerrain,
    read_weights: ReadWeights,
    write: WriteTile,
    per_sensor: bool,
    workers: Workers,
    monitor: Monitor,
) -> CoverageFigures:
    area = Window(*map(int, area))
    corner = read_terrain(Window.of_cell(area.top, area.left))
    cell_m = corner.cell_width_m, corner.cell_height_m
    blocks = plan_blocks(area, sensors, model, cell_m, per_sensor)
    for block in blocks:
        require_memory_to_read(block.terrain_window, corner.has_bare_earth)

    def jobs_of(block: Block) -> Iterator[TileJob]:
        terrain = read_terrain(block.terrain_window)
        if terrain.shape != block.terrain_window.shape:
            raise InputError(f"The terrain of {block.terrain_window} has shape {terrain.shape}.")
        scene = Scene.of(terrain, model, block.terrain_window)
        ground_m = terrain.ground_m[block.window.relative_to(scene.window).slices]
        weights = target_weights(ground_m, read_weights(block.window))
        for window, indices in block.tiles:
            for sensor in map(sensors.__getitem__, indices):
                if np.isnan(terrain.ground_m[sensor.cell.relative_to(scene.window).slices]):
                    raise _misplaced(sensor, "on nodata")
            own_weights = np.ascontiguousarray(weights[window.relative_to(block.window).slices])
            own_sensors = {index: sensors[index] for index in indices}
            yield TileJob(window, scene, model, own_sensors, own_weights, per_sensor)

    jobs = (job for block in blocks for job in jobs_of(block))
    totals, parts = np.zeros(4), np.zeros((3, len(sensors) if per_sensor else 0))
    for tally in workers.map(tally_tile, jobs, sum(len(b.tiles) for b in blocks), monitor):
        write(tally.tile)
        totals += tally.totals
        parts[:, tally.sensor_indices] += tally.parts
    weight, detected, watched_cells, covered_cells = totals.tolist()
    if weight == 0:
        raise InputError(NOTHING_TO_WATCH)
    monitor.report(1.0)

    alone, added, unique = 100 * parts / weight
    cell_m2 = math.prod(cell_m)
    return CoverageFigures(
        percent=100 * (detected / weight),
        watched_m2=watched_cells * cell_m2,
        covered_m2=covered_cells * cell_m2,
        alone_percent=alone,
        unique_percent=unique,
        cumulative_percent=np.cumsum(added).clip(max=100),
    )


def rehearse_coverage() -> None:
    terrain = Terrain(np.zeros((3, 3)))
    for model, per_sensor in (Model(), True), (Model(line_of_sight=LineOfSight.WHOLE_CELLS), False):
        weights, sensors = np.ones(terrain.shape, np.float32), {0: Sensor(1, 1)}
        job = TileJob(terrain.window, Scene.of(terrain, model), model, sensors, weights, per_sensor)
        tally_tile(job, SilentMonitor())


def _misplaced(sensor: Sensor, where: str) -> InputError:
    return InputError(
        f"The sensor at row {sensor.row}, column {sensor.col} stands {where}. "
        "Move it to a cell that has a height."
    )
