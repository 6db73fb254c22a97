"""Layouts as the paper's searches see them: x, y, azimuth and tilt, each scaled to [0, 1]."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ...domain.options import Effort, Options
from ...domain.problem import Problem
from ...search.constraints.packing import feasible_sites
from ...search.context import SearchContext
from ...search.groups import window_of
from ...search.layout import Layout, new_layout
from ...search.sampling import Sampler
from ...search.site_selection import spread_sites
from ...search.subproblem import Subproblem

X, Y, AZIMUTH, TILT = range(4)
Genes = NDArray[np.float64]  # the last two axes are sensors and their four values

# More than a view holds on the paper's maps, so that they are searched on every cell.
_TARGETS_PER_VIEW = 4000
# The sites are as many as leave this many cells to look at, and no more than _MOST_SITES.
_CELLS_TO_LOOK_AT = 2e9
_MOST_SITES = 100_000
_EFFORT_FACTOR = {Effort.QUICK: 0.25, Effort.STANDARD: 1.0, Effort.THOROUGH: 4.0}


class Encoding:
    """A position stands for the nearest site of `subproblem`."""

    def __init__(self, problem: Problem, sampler: Sampler, context: SearchContext) -> None:
        wanted = np.clip(_CELLS_TO_LOOK_AT / sampler.cells_per_view, 4000, _MOST_SITES)
        keys, site_stride = spread_sites(problem, sampler, int(wanted))
        # Some site must do even if none has anything in reach.
        needed = keys[:1] if len(keys) else feasible_sites(problem, context.monitor)
        stride = sampler.stride_for(_TARGETS_PER_VIEW)
        self.subproblem = Subproblem(problem, sampler, stride, context, needed, keys)
        context.monitor.log(f"Searching {self.subproblem.describe()}.")

        sites, terrain = self.subproblem.sites, problem.terrain
        window = window_of(sites)
        cell_m = np.array([terrain.cell_width_m, terrain.cell_height_m])
        self._corner_m = cell_m * (window.left, window.top)
        self._size_m = cell_m * window.shape[::-1]
        self._tree = cKDTree(np.column_stack([sites["east_m"], sites["south_m"]]))
        self._sensor_count = problem.sensor_count
        # One site and one degree.
        self.unit_steps = np.array([*(site_stride * cell_m / self._size_m), 1 / 360, 1 / 180])

    def random_start(self, generator: np.random.Generator) -> Genes:
        """Tilts start level, as from a random tilt most sensors see nothing."""
        genes = generator.random((self._sensor_count, 4))
        genes[:, TILT] = 0.5
        return genes

    def poses(self, genes: Genes) -> Layout:
        """Azimuth wraps. The other values are mirrored at 0 and 1, which leaves no plateau."""
        inside = 1 - abs(genes % 2 - 1)
        _, sites = self._tree.query(self._corner_m + inside[..., [X, Y]] * self._size_m)
        return new_layout(sites, genes[..., AZIMUTH] % 1 * 360, inside[..., TILT] * 180 - 90)


def iterations(options: Options, standard: float) -> int:
    """The user's number, or else the method's own, scaled by the effort."""
    return int(options.iterations or max(round(standard * _EFFORT_FACTOR[options.effort]), 1))
