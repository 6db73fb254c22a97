"""What cameras would film of private ground: sampled for a search, and exactly for a layout."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, Sensor, SensorType
from ..sensing.footprint import VisibleCells
from ..sensing.world import world_of
from .context import SearchContext
from .matrix_builder import MatrixBuilder
from .sampling import Sampler
from .subproblem import MOST_ENTRIES, Subproblem
from .visibility_matrix import VisibilityMatrix

# A search takes views to be this much wider on each side, and a cell longer if it skips cells.
_MARGIN_DEG = 1.5
# Of the entries that the watched targets take, or of those that are quick to find in any case.
_SHARE_OF_ENTRIES, _FEW_ENTRIES = 0.5, 3e6
_SITES_TO_COUNT = 500


def private_matrix(
    problem: Problem, subproblem: Subproblem, context: SearchContext
) -> VisibilityMatrix | None:
    """For the subproblem's candidates that see anything. None without private ground."""
    filming, sites = problem.filming, subproblem.sites
    if filming is None:
        return None
    sampler, heights_m = Sampler(filming), subproblem.heights_m.copy()
    heights_m[subproblem.matrix.row_sizes == 0] = np.nan
    cell_m = max(problem.terrain.cell_width_m, problem.terrain.cell_height_m)
    room = np.clip(
        _SHARE_OF_ENTRIES * len(subproblem.matrix.entries), _FEW_ENTRIES, MOST_ENTRIES / 3
    )
    stride, some = 1, np.s_[:: len(sites) // _SITES_TO_COUNT + 1]
    while True:
        kinds = [_widened(kind, cell_m * (stride > 1)) for kind in filming.catalogue.kinds]
        builder = MatrixBuilder(filming, kinds, sampler.targets(stride, sites, context.monitor))
        entries = builder.most_entries(sites[some].copy(), heights_m[some]).sum(axis=1)
        excess = entries.mean() * len(sites) / room
        if excess <= 1 or stride > max(filming.targets.window.shape):
            return builder.matrix(sites, heights_m, len(sites), context)
        stride = math.ceil(stride * math.sqrt(excess))


class PrivateView:
    """The private ground that is in sight and in range of one new sensor, whatever its aim."""

    def __init__(self, filming: Problem, sensor: Sensor) -> None:
        kind = replace(filming.catalogue[sensor.offer or 0].kind, height_m=sensor.kind.height_m)
        targets, frame = filming.targets, filming.targets.window
        visible = VisibleCells(
            world_of(filming), replace(sensor, kind=kind), filming.model, frame, FULL_HFOV_DEG
        )
        visible = visible.only(targets.weights_in(frame)[visible.cells] > 0)
        self._visible = visible.only(visible.sightings > 0)

    def films(self, aim_deg: NDArray[np.float64]) -> bool:
        """At that azimuth and tilt, or after they are rounded."""
        if len(self._visible.cells) == 0:
            return False
        return bool(self._visible.footprint(*aim_deg.round(4)).chances.any())


def _widened(kind: SensorType, cell_m: float) -> SensorType:
    def wider_deg(angle_deg: float, full_deg: float) -> float:
        # A picture stays a picture.
        return min(angle_deg + 2 * _MARGIN_DEG, full_deg if angle_deg >= 180 else 179.9)

    return replace(
        kind,
        range_m=kind.range_m + cell_m,
        hfov_deg=wider_deg(kind.hfov_deg, FULL_HFOV_DEG),
        vfov_deg=wider_deg(kind.vfov_deg, FULL_VFOV_DEG),
    )
