"""Puts neighbouring sites into the lanes of a batch, and sweeps each batch."""

from __future__ import annotations

from typing import Callable, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.terrain import reach_window
from ..domain.window import Window
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.world import World
from .aims import Aims, best_aims
from .sheet import RUN, Lanes, SweepRasters
from .sweep import Lookout, SweepScratch, margin_of, sweep

LOOKOUT_SITE = np.dtype(
    [("index", np.int64), ("row", np.int64), ("col", np.int64), ("level_m", np.float32)]
)
BATCH_LANES = 128
# Vectors take a multiple of this many lanes with no remainder.
_LANE_STEP = 32
# A lane of a run costs about this much less than a lane of its own.
_RUN_SAVING = 2


class Screening(NamedTuple):
    """All that the gain of a site depends on."""

    world: World
    worth: NDArray
    listed_worth: NDArray
    targets: Window  # holds every cell that has worth
    lookout: Lookout
    aims: Aims

    def steps_from(self, sites: Window) -> Window:
        """The most cells up, left, down and right from any of the sites to a target in reach."""
        cell_m = self.world.scene.cell_width_m, self.world.scene.cell_height_m
        reach = reach_window(Window(0, 0, 0, 0), self.lookout.optics.reach_m, *cell_m)
        steps = (
            sites.bottom - 1 - self.targets.top,
            sites.right - 1 - self.targets.left,
            self.targets.bottom - 1 - sites.top,
            self.targets.right - 1 - sites.left,
        )
        return Window(*(min(max(each, 0), abs(most)) for each, most in zip(steps, reach)))


def screen(job: Screening, sites: NDArray, monitor: Monitor) -> NDArray[np.float64]:
    """Rows of the sites' gains, azimuths and tilts."""
    run, heads, owners = _runs(sites)
    places = sites["col"] - heads["col"][owners]
    levels_m = np.zeros((len(heads), run), np.float32)
    levels_m[owners, places] = sites["level_m"]

    up, left, down, right = steps = job.steps_from(_window_of(heads, run))
    margin = margin_of(steps, job.lookout.rays)
    own = _window_of(heads, run).padded(margin, margin)
    window = Window(own.top - up, own.left - left, own.bottom + down, own.right + right)
    sheet = SweepRasters.of(job.world, job.worth, window)
    starts = (heads["row"] - window.top) * sheet.width + heads["col"] - window.left

    best, done = np.empty((3, len(heads), run)), 0
    for batch in halves(heads, BATCH_LANES // run, lambda some: len(some) * run <= BATCH_LANES):
        checkpoint(monitor, done / len(heads))
        lane_count = -(-len(batch) * run // _LANE_STEP) * _LANE_STEP
        padded = np.resize(batch["index"], lane_count // run)
        lanes, steps = Lanes.of(starts[padded], run), job.steps_from(_window_of(batch, run))
        scratch = SweepScratch.of(levels_m[padded].ravel(), job.lookout.rays)
        histogram = job.aims.new_histogram(lane_count)
        sweep(sheet, lanes, steps, job.lookout, scratch, histogram)
        best[:, padded] = best_aims(job.aims, histogram).reshape(3, -1, run)
        done += len(batch)
    best[0] *= sheet.unit_worth
    return best[:, owners, places]


def halves(sites: NDArray, batch: int, fits: Callable[[NDArray], bool]) -> Iterator[NDArray]:
    """Compact groups of sites that fit, cut so as to leave few batches part full."""
    if fits(sites):
        yield sites
        return
    sites = sites[np.argsort(max(sites["row"], sites["col"], key=np.ptp), kind="stable")]
    step = batch if len(sites) > batch else 1
    for half in np.split(sites, [-(-len(sites) // step) // 2 * step]):
        yield from halves(half, batch, fits)


def _runs(sites: NDArray) -> tuple[int, NDArray, NDArray[np.intp]]:
    """The length of a run, the first cell of each, and which run each site is in.

    Sites that lie close are swept in runs, with the cells between them, and others one by one.
    """
    own = _window_of(sites, 1)
    cells = (sites["row"] - own.top) * (own.shape[1] * RUN) + sites["col"] - own.left
    _, firsts, owners = np.unique(cells // RUN, return_index=True, return_inverse=True)
    if len(firsts) * RUN <= _RUN_SAVING * len(sites) and len(np.unique(cells)) == len(cells):
        run, heads = RUN, sites[firsts]
        heads["col"] -= cells[firsts] % RUN
    else:
        run, heads, owners = 1, sites.copy(), np.arange(len(sites))
    heads["index"] = np.arange(len(heads))
    return run, heads, owners


def _window_of(heads: NDArray, run: int) -> Window:
    window = Window.around(heads["row"], heads["col"])
    return window._replace(right=window.right + run - 1)
