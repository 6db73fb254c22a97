"""The cells round some sites, laid out so that a sweep meets no edge, and how they reach a lane."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.window import Window
from ..runtime.jit import inner_kernel, kernel
from ..sensing.world import World

# Nodata, and what lies off the terrain, as a pit that hides nothing.
VOID_M = -1e8
# Sites side by side in a row are read this many at once.
RUN = 8
_RUN_TYPE = np.dtype([("cells", np.float32, RUN)])
# The layers. Worth is in whole numbers, summed along rows or columns, so that any stretch of it
# is one difference, which is exact even where the sums wrap round.
SURFACE, WORTH_ALONG_ROWS, WORTH_ALONG_COLS, GROUND, NEED = range(5)
_LAYERS = 5
_GREATEST_WORTH = 2**20


class SweepRasters(NamedTuple):
    """`cells` is by layer and flat index; `runs` is the same memory, a run from each cell on."""

    cells: NDArray[np.float32]
    runs: NDArray
    width: int
    cell_width_m: float
    cell_height_m: float
    ground_layer: int
    has_needs: bool
    unit_worth: float

    @classmethod
    def of(cls, world: World, worth: NDArray, window: Window) -> SweepRasters:
        scene = world.scene
        inside = window.intersection(scene.window)
        given, own = inside.relative_to(scene.window).slices, inside.relative_to(window).slices
        # Layers that stay unwritten take up no memory.
        layers = np.zeros((_LAYERS, *window.shape), np.float32)

        def fill(layer: int, values: NDArray[np.float32], void: float) -> None:
            layers[layer] = void
            np.fmax(values.reshape(worth.shape)[given], np.float32(void), out=layers[layer][own])

        fill(SURFACE, scene.surface_m, VOID_M)
        if scene.has_bare_earth:
            fill(GROUND, scene.ground_m, VOID_M)
        if len(world.needs):
            fill(NEED, world.needs, 0)
        unit_worth = float(worth[given].max()) / _GREATEST_WORTH or 1.0
        along_rows, along_cols = (
            layers[n].view(np.int32) for n in (WORTH_ALONG_ROWS, WORTH_ALONG_COLS)
        )
        np.divide(worth[given], np.float64(unit_worth), out=layers[WORTH_ALONG_ROWS][own])
        _sum_both_ways(layers[WORTH_ALONG_ROWS], along_rows, along_cols)
        cells = layers.reshape(_LAYERS, -1)
        return cls(
            cells,
            _runs_of(cells, 1),
            window.shape[1],
            scene.cell_width_m,
            scene.cell_height_m,
            GROUND if scene.has_bare_earth else SURFACE,
            len(world.needs) > 0,
            unit_worth,
        )


class Lanes(NamedTuple):
    """A batch of sites, and for each layer the cell last read for each site."""

    starts: NDArray[np.int64]  # in the sheet: of each site, or else of each run of sites
    cells: NDArray[np.float32]
    runs: NDArray

    @classmethod
    def of(cls, starts: NDArray[np.int64], run: int) -> Lanes:
        cells = np.empty((_LAYERS, len(starts) * run), np.float32)
        return cls(starts, cells, _runs_of(cells, RUN))


@inner_kernel
def read(sheet: SweepRasters, layer: int, offset: int, lanes: Lanes) -> None:
    """Bring the cell at `offset` from each site into that site's lane."""
    starts, row = lanes.starts, np.uint64(layer)
    if len(starts) == lanes.cells.shape[1]:
        for site in range(len(starts)):
            lanes.cells[row, site] = sheet.cells[row, np.uint64(starts[site] + offset)]
    else:
        for run in range(len(starts)):
            lanes.runs[row, run] = sheet.runs[row, np.uint64(starts[run] + offset)]


@kernel
def _sum_both_ways(
    worth: NDArray[np.float32], along_rows: NDArray[np.int32], along_cols: NDArray[np.int32]
) -> None:
    """Of the rounded worth, which may share its memory with `along_rows`."""
    for row in range(len(worth)):
        own, across, down, total = worth[row], along_rows[row], along_cols[row], 0
        above = along_cols[max(row - 1, 0)]
        for col in range(len(own)):
            whole = int(own[col] + np.float32(0.5))
            total += whole
            across[col], down[col] = total, above[col] + whole


def _runs_of(cells: NDArray[np.float32], step: int) -> NDArray:
    shape = len(cells), (cells.shape[1] - RUN) // step + 1
    return np.ndarray(shape, _RUN_TYPE, cells.data, 0, (cells.strides[0], step * cells.itemsize))
