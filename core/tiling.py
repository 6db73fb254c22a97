"""Cuts an area into blocks, which are read at once, and tiles, which are computed at once."""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from .model import Model
from .sensor import Sensor
from .terrain import reach_window
from .window import Window
from .workers import TASK_BYTES

_BLOCK_SIDE = 2048
_LARGEST_TILE_SIDE = 1024
_SMALLEST_TILE_SIDE = 16


class Tile(NamedTuple):
    window: Window
    sensor_indices: list[int]  # of those that may reach it


class Block(NamedTuple):
    window: Window
    terrain_window: Window  # holds every line of sight that ends in the block
    tiles: list[Tile]


def plan_blocks(
    area: Window, sensors: Sequence[Sensor], model: Model, cell_width_m: float, cell_height_m: float
) -> list[Block]:
    """The plan depends on the job alone, so sums are taken in one order on any machine."""
    reaches = np.array(
        [
            reach_window(s.cell, s.kind.reach_m(model.crisp), cell_width_m, cell_height_m)
            .intersection(area)
            for s in sensors
        ],
        np.int64,
    ).reshape(-1, 4)  # fmt: skip
    # A tile keeps, for each sensor and cell that it sees, an index, a chance and the odds before.
    most_sightings = TASK_BYTES // (8 + 4 * model.redundancy)

    def tiles_of(window: Window, side: int, indices: NDArray[np.intp]) -> Iterator[Tile]:
        overlaps = window.overlaps(reaches[indices])
        indices = indices[overlaps > 0]
        fits = overlaps.sum() <= most_sightings or side <= _SMALLEST_TILE_SIDE
        if fits and side <= _LARGEST_TILE_SIDE:
            yield Tile(window, list(map(int, indices)))
        else:
            for quarter in window.squares(side // 2):
                yield from tiles_of(quarter, side // 2, indices)

    blocks = []
    for window in area.squares(_BLOCK_SIDE):
        tiles = list(tiles_of(window, _BLOCK_SIDE, np.arange(len(sensors))))
        terrain_window = window
        for index in {index for tile in tiles for index in tile.sensor_indices}:
            terrain_window = terrain_window.union(sensors[index].cell)
        blocks.append(Block(window, terrain_window, tiles))
    return blocks
