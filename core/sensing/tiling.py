"""Cuts an area into blocks, which are read at once, and tiles, which are computed at once."""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import Sensor
from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.workers import TASK_BYTES
from .extras import Extra

_BLOCK_SIDE = 2048
_SPARSE_BLOCK_SIDE = 512
_LARGEST_TILE_SIDE = 1024
# A signal is traced to each cell, so small tiles waste nothing, and one sensor fills all cores.
_SIGNAL_TILE_SIDE = 128
_SMALLEST_TILE_SIDE = 16
# About a second's work. Each part of a tile that is cut sweeps from the sensor again.
_MOST_SIGHTINGS = 10**8


class Tile(NamedTuple):
    window: Window
    sensor_indices: list[int]  # of those that may reach it


class TileBlock(NamedTuple):
    window: Window
    terrain_window: Window  # holds every line of sight that ends in the block
    tiles: list[Tile]


def plan_blocks(
    area: Window,
    sensors: Sequence[Sensor],
    model: Model,
    cell_m: tuple[float, float],
    per_sensor: bool,
    least_need: float,
    extras: Sequence[type[Extra]],
    focus: NDArray[np.int64] | None = None,
) -> list[TileBlock]:
    """The plan depends on the job alone, so sums are taken in one order on any machine.

    `cell_m` is a cell's width and height.
    """
    reaches_m = {
        sensor_type: max(
            [sensor_type.reach_m(model.crisp, least_need=least_need)]
            + [extra.reach_m(sensor_type, least_need) for extra in extras]
        )
        for sensor_type in {sensor.kind for sensor in sensors}
    }
    windows = [reach_window(sensor.cell, reaches_m[sensor.kind], *cell_m) for sensor in sensors]
    reaches = np.array([window.intersection(area) for window in windows], np.int64).reshape(-1, 4)
    # For each sensor's part, a tile keeps an index, a chance and a distribution for each cell.
    part_bytes = per_sensor * (8 + 4 * model.redundancy)
    extra_bytes = sum(extra.bytes_per_sighting for extra in extras)

    def is_small(window: Window, sightings: int) -> bool:
        # Crisp sensors are certain, and a cell keeps only one more of those than it needs.
        kept = (
            min(sightings, window.cell_count * (model.redundancy + 1)) if model.crisp else sightings
        )
        byte_count = kept * part_bytes + sightings * extra_bytes
        return sightings <= _MOST_SIGHTINGS and byte_count <= TASK_BYTES

    def tiles_of(window: Window, side: int, indices: NDArray[np.intp]) -> Iterator[Tile]:
        overlaps = window.overlaps(reaches[indices])
        indices = indices[overlaps > 0]
        fits = is_small(window, int(overlaps.sum())) or side <= _SMALLEST_TILE_SIDE
        largest_side = _SIGNAL_TILE_SIDE if model.signal and len(indices) else _LARGEST_TILE_SIDE
        if fits and side <= largest_side:
            yield Tile(window, list(map(int, indices)))
        else:
            for quarter in window.squares(side // 2):
                yield from tiles_of(quarter, side // 2, indices)

    blocks = []
    block_windows, block_side = _block_windows(area, focus)
    for window in block_windows:
        tiles = list(tiles_of(window, block_side, np.arange(len(sensors))))
        terrain_window = window
        for index in {index for tile in tiles for index in tile.sensor_indices}:
            terrain_window = terrain_window.union(sensors[index].cell)
        blocks.append(TileBlock(window, terrain_window, tiles))
    return blocks


def _block_windows(area: Window, focus: NDArray[np.int64] | None) -> tuple[list[Window], int]:
    """With their side. Small ones follow a long, thin focus, such as a fence or a road."""
    if focus is not None and area.cell_count > _BLOCK_SIDE**2:
        near = [each for each in area.squares(_SPARSE_BLOCK_SIDE) if each.overlaps(focus).any()]
        if 2 * sum(each.cell_count for each in near) < area.cell_count:
            return near, _SPARSE_BLOCK_SIDE
    return list(area.squares(_BLOCK_SIDE)), _BLOCK_SIDE
