"""Sums the exact model over the tiles of an area, which need not fit in memory."""

from __future__ import annotations

import functools
import math
from typing import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.listed import indices_in, listed_in
from ..domain.model import LineOfSight, Model
from ..domain.radio import Signal
from ..domain.results import CoverageFigures, CoverageTile
from ..domain.sensor import Sensor
from ..domain.targets import TargetSource, target_needs, target_weights
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.errors import InputError, NothingToWatchError
from ..runtime.memory import require_memory_to_read
from ..runtime.monitor import Monitor, SilentMonitor
from ..runtime.workers import Workers
from .extras import Extra, SeenTwice
from .kept_views import KeptViews
from .tile_coverage import TileSums, TileTask, cover_tile
from .tiling import Tile, TileBlock, plan_blocks
from .world import World

ReadTerrain = Callable[[Window], Terrain]
WriteTile = Callable[[CoverageTile], None]


def sum_tiles(
    area: Window,
    sensors: Sequence[Sensor],
    model: Model,
    read_terrain: ReadTerrain,
    targets: TargetSource,
    write: WriteTile,
    per_sensor: bool,
    workers: Workers,
    monitor: Monitor,
    extras: Sequence[type[Extra]] = (),
    kept: KeptViews | None = None,
) -> CoverageFigures:
    if kept is not None:
        kept.start_pass()
    area = Window(*map(int, area))
    corner = read_terrain(Window.of_cell(area.top, area.left))
    cell_m = corner.cell_width_m, corner.cell_height_m
    least_need = float(np.float32(targets.least_need))
    blocks = plan_blocks(
        area, sensors, model, cell_m, per_sensor, least_need, extras, targets.focus
    )
    for block in blocks:
        require_memory_to_read(block.terrain_window.shape, corner.has_bare_earth)

    def tasks_of(block: TileBlock) -> Iterator[TileTask]:
        terrain = read_terrain(block.terrain_window)
        if terrain.shape != block.terrain_window.shape:
            raise InputError(f"The terrain of {block.terrain_window} has shape {terrain.shape}.")
        is_reached = any(tile.sensor_indices for tile in block.tiles)
        needs = _needs_of(targets, block) if is_reached else None
        listed = listed_in(targets.listed, block.window)
        world = World.of(terrain, model, block.terrain_window, needs, listed)
        if world.least_need and not 0 < least_need <= world.least_need:
            raise ValueError(f"A need of {world.least_need} is under the least, {least_need}")
        scene = world.scene
        ground_m = terrain.ground_m[block.window.relative_to(scene.window).slices]
        weights = target_weights(ground_m, targets.read_weights(block.window))
        for window, indices in block.tiles:
            for sensor in map(sensors.__getitem__, indices):
                if np.isnan(terrain.ground_m[sensor.cell.relative_to(scene.window).slices]):
                    raise misplaced_error(sensor, "on nodata")
            own_weights = np.ascontiguousarray(weights[window.relative_to(block.window).slices])
            own_sensors = {index: sensors[index] for index in indices}
            own_world = world._replace(listed=listed_in(listed, window))
            yield TileTask(
                window, own_world, model, own_sensors, own_weights, per_sensor, tuple(extras), kept
            )

    tasks = (task for block in blocks for task in tasks_of(block))
    totals, parts = np.zeros(4), np.zeros((3, len(sensors) if per_sensor else 0))
    seen_twice, listed_probability = 0.0, np.full(len(targets.listed), np.nan, np.float32)
    for sums in _cover_each(
        tasks, [tile for block in blocks for tile in block.tiles], workers, monitor
    ):
        write(sums.tile)
        totals += sums.totals
        own = sums.tile.target_probability[sums.tile.window.cell_count :]
        listed_probability[indices_in(targets.listed, sums.tile.window)] = own
        parts[:, sums.sensor_indices] += sums.parts
        if SeenTwice in extras:
            seen_twice += (SeenTwice.of(sums.tile) * sums.tile.target_weights).sum(dtype=float)
    weight, detected, watched_cells, covered_cells = totals.tolist()
    if weight == 0:
        raise NothingToWatchError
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
        twice_percent=100 * float(seen_twice / weight) if SeenTwice in extras else None,
        listed_probability=listed_probability,
    )


def _needs_of(targets: TargetSource, block: TileBlock) -> NDArray[np.float32] | None:
    """Those of the block, amid zeros that fill its terrain."""
    if targets.read_needs is None:
        return None
    needs, own = np.zeros(block.terrain_window.shape, np.float32), block.window
    needs[own.relative_to(block.terrain_window).slices] = target_needs(
        targets.read_needs(own), own.shape
    )
    return needs


def _cover_each(
    tasks: Iterator[TileTask], tiles: list[Tile], workers: Workers, monitor: Monitor
) -> Iterator[TileSums]:
    """Side by side or, if they are too few for the threads, in turn with all threads on each."""
    reached = sum(bool(tile.sensor_indices) for tile in tiles)
    if reached >= workers.threads:
        return workers.map(cover_tile, tasks, len(tiles), monitor)
    return Workers().map(functools.partial(cover_tile, helpers=workers), tasks, len(tiles), monitor)


def warm_ups_of(model: Model) -> list[Callable[[], None]]:
    """Tiny jobs that call the kernels of the exact model."""
    is_needed = {
        warm_up_coverage: True,
        warm_up_whole_cells: model.line_of_sight == LineOfSight.WHOLE_CELLS,
        warm_up_signal: model.signal is not None,
    }
    return [warm_up for warm_up, needed in is_needed.items() if needed]


def warm_up_coverage() -> None:
    _warm_up(Model(), per_sensor=True)
    _warm_up(Model(), per_sensor=False)


def warm_up_whole_cells() -> None:
    _warm_up(Model(line_of_sight=LineOfSight.WHOLE_CELLS), per_sensor=False)


def warm_up_signal() -> None:
    _warm_up(Model(signal=Signal(1000, 100)), per_sensor=False)


def _warm_up(model: Model, per_sensor: bool) -> None:
    terrain = Terrain(np.zeros((3, 3)))
    weights, sensors = np.ones(terrain.shape, np.float32), {0: Sensor(1, 1)}
    task = TileTask(terrain.window, World.of(terrain, model), model, sensors, weights, per_sensor)
    cover_tile(task, SilentMonitor())


def misplaced_error(sensor: Sensor, where: str) -> InputError:
    return InputError(
        f"The sensor at row {sensor.row}, column {sensor.col} stands {where}. "
        "Move it to a cell that has a height."
    )
