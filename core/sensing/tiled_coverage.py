"""Sums the exact model over the tiles of an area, which need not fit in memory."""

from __future__ import annotations

import functools
import math
from typing import Callable, Iterator, NamedTuple, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..domain.model import LineOfSight, Model
from ..domain.radio import Signal
from ..domain.results import CoverageFigures, CoverageTile
from ..domain.sensor import Sensor
from ..domain.targets import least_need_of, target_needs, target_weights
from ..domain.terrain import Terrain
from ..domain.window import Window
from ..runtime.errors import InputError, NothingToWatchError
from ..runtime.memory import require_memory_to_read
from ..runtime.monitor import Monitor, SilentMonitor
from ..runtime.workers import Workers
from ..visibility.scene import Scene
from .extras import Extra, SeenTwice
from .tile_coverage import TileSums, TileTask, cover_tile
from .tiling import Block, Tile, plan_blocks

ReadTerrain = Callable[[Window], Terrain]
ReadWeights = Callable[[Window], Optional[ArrayLike]]
WriteTile = Callable[[CoverageTile], None]


class Needs(NamedTuple):
    """The pixel density that each cell needs, a window at a time."""

    read: Callable[[Window], ArrayLike]
    least: float  # no need above 0 is lower, which bounds how far a camera can matter

    @classmethod
    def of(cls, raster: NDArray[np.float32] | None) -> Needs | None:
        if raster is None:
            return None
        return cls(lambda window: raster[window.slices], least_need_of(raster))

    def around(self, window: Window, outer: Window) -> NDArray[np.float32]:
        """Those of `window`, amid zeros that fill `outer`."""
        needs = np.zeros(outer.shape, np.float32)
        needs[window.relative_to(outer).slices] = target_needs(self.read(window), window.shape)
        return needs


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
    needs: Needs | None = None,
    extras: Sequence[type[Extra]] = (),
    focus: NDArray[np.int64] | None = None,
) -> CoverageFigures:
    area = Window(*map(int, area))
    corner = read_terrain(Window.of_cell(area.top, area.left))
    cell_m = corner.cell_width_m, corner.cell_height_m
    least_need = float(np.float32(needs.least)) if needs else 0.0
    blocks = plan_blocks(area, sensors, model, cell_m, per_sensor, least_need, extras, focus)
    for block in blocks:
        require_memory_to_read(block.terrain_window.shape, corner.has_bare_earth)

    def tasks_of(block: Block) -> Iterator[TileTask]:
        terrain = read_terrain(block.terrain_window)
        if terrain.shape != block.terrain_window.shape:
            raise InputError(f"The terrain of {block.terrain_window} has shape {terrain.shape}.")
        is_reached = any(tile.sensor_indices for tile in block.tiles)
        own_needs = (
            needs.around(block.window, block.terrain_window) if needs and is_reached else None
        )
        scene = Scene.of(terrain, model, block.terrain_window, own_needs)
        if scene.least_need and not 0 < least_need <= scene.least_need:
            raise ValueError(f"A need of {scene.least_need} is under the least, {least_need}")
        ground_m = terrain.ground_m[block.window.relative_to(scene.window).slices]
        weights = target_weights(ground_m, read_weights(block.window))
        for window, indices in block.tiles:
            for sensor in map(sensors.__getitem__, indices):
                if np.isnan(terrain.ground_m[sensor.cell.relative_to(scene.window).slices]):
                    raise misplaced_error(sensor, "on nodata")
            own_weights = np.ascontiguousarray(weights[window.relative_to(block.window).slices])
            own_sensors = {index: sensors[index] for index in indices}
            yield TileTask(
                window, scene, model, own_sensors, own_weights, per_sensor, tuple(extras)
            )

    tasks = (task for block in blocks for task in tasks_of(block))
    totals, parts = np.zeros(4), np.zeros((3, len(sensors) if per_sensor else 0))
    seen_twice = 0.0
    for sums in _cover_each(
        tasks, [tile for block in blocks for tile in block.tiles], workers, monitor
    ):
        write(sums.tile)
        totals += sums.totals
        parts[:, sums.sensor_indices] += sums.parts
        if SeenTwice in extras:
            seen_twice += (SeenTwice.of(sums.tile) * sums.tile.weights).sum(dtype=np.float64)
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
    )


def _cover_each(
    tasks: Iterator[TileTask], tiles: list[Tile], workers: Workers, monitor: Monitor
) -> Iterator[TileSums]:
    """Side by side or, if they are too few for the threads, in turn with all threads on each."""
    reached = sum(bool(tile.sensor_indices) for tile in tiles)
    if reached >= workers.threads:
        return workers.map(cover_tile, tasks, len(tiles), monitor)
    return Workers().map(functools.partial(cover_tile, helpers=workers), tasks, len(tiles), monitor)


def warm_up_coverage() -> None:
    _warm_up(Model(), per_sensor=True)
    _warm_up(Model(line_of_sight=LineOfSight.WHOLE_CELLS), per_sensor=False)


def warm_up_signal() -> None:
    _warm_up(Model(signal=Signal(1000, 100)), per_sensor=False)


def _warm_up(model: Model, per_sensor: bool) -> None:
    terrain = Terrain(np.zeros((3, 3)))
    weights, sensors = np.ones(terrain.shape, np.float32), {0: Sensor(1, 1)}
    task = TileTask(terrain.window, Scene.of(terrain, model), model, sensors, weights, per_sensor)
    cover_tile(task, SilentMonitor())


def misplaced_error(sensor: Sensor, where: str) -> InputError:
    return InputError(
        f"The sensor at row {sensor.row}, column {sensor.col} stands {where}. "
        "Move it to a cell that has a height."
    )
