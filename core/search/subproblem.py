"""A subproblem: some sites, some targets and the visibility matrix between them."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import Sensor, SensorType
from ..domain.sites import NO_KEYS, Keys, site_records
from ..sensing.poisson_binomial import Distribution, unwatched
from .context import SearchContext
from .layout import NO_POSES, Layout, new_layout
from .matrix_builder import MatrixBuilder
from .sampling import Sampler, TargetSample, describe_stride
from .scoring import CoverageState, rebuild, toggle
from .visibility_matrix import ENTRY

# Targets are thinned until the matrix fits in this. It is fixed, so that results are too.
MATRIX_BYTES = 560 * 2**20
MOST_ENTRIES = MATRIX_BYTES // ENTRY.itemsize
# Each restart holds a distribution and a worth for every target.
MOST_TARGETS = 4 * 10**6
# Enough to tell the mean size of a row.
_SITES_TO_COUNT = 10_000


class Subproblem:
    """The sites `needed`, and those of `optional` that there is time for.

    The existing sensors and the `fixed` new ones form the background.
    """

    def __init__(
        self,
        problem: Problem,
        sampler: Sampler,
        target_stride: int,
        context: SearchContext,
        needed: Keys,
        optional: Keys = NO_KEYS,
        fixed: Layout = NO_POSES,
    ) -> None:
        needed = np.unique(needed)
        # Shuffled, so that a matrix which is cut short still spans the area.
        optional = np.random.default_rng(0).permutation(np.setdiff1d(optional, needed))
        sites = problem.site_records(np.concatenate([needed, optional]))
        fitting_stride = math.ceil(math.sqrt(sampler.count_near(len(sites), 1) / MOST_TARGETS))
        target_stride = max(target_stride, fitting_stride)
        while True:
            targets = sampler.targets(target_stride, sites, context.monitor)
            builder = MatrixBuilder(problem, problem.catalogue.kinds, targets)
            some_sites = sites[:: len(sites) // _SITES_TO_COUNT + 1].copy()
            excess = builder.most_entries(some_sites).mean() * len(sites) / MOST_ENTRIES
            if excess <= 1 or target_stride > max(problem.targets.window.shape):
                break
            target_stride = math.ceil(target_stride * math.sqrt(excess))

        self.target_stride, self.targets = target_stride, targets
        self.matrix = builder.matrix(sites, len(needed), context.part(0, 0.9))
        self.sites = sites[: len(self.matrix.bin_starts)]
        self._by_key = np.argsort(self.sites["key"])
        self._background = _background(problem, self.targets, fixed, context.part(0.9, 1))

    @property
    def run_bytes(self) -> int:
        """What a search on this subproblem allocates for itself."""
        return 2 * self._background.nbytes + 2**24

    def new_state(self) -> CoverageState:
        return CoverageState.over(self.targets.weights, self._background)

    def poses_of(self, layout: Layout) -> Layout:
        """The layout with indices of this subproblem's sites in place of keys."""
        poses = layout.copy()
        found = self.sites["key"].searchsorted(layout["site"], sorter=self._by_key)
        poses["site"] = self._by_key[found]
        return poses

    def layout_of(self, poses: Layout) -> Layout:
        layout = poses.copy()
        layout["site"] = self.sites["key"][poses["site"]]
        return layout

    def gain_of(self, layout: Layout) -> float:
        """The share of the weight that the layout adds to the background."""
        return rebuild(self.matrix, self.new_state(), self.poses_of(layout))

    def describe(self) -> str:
        return f"{len(self.sites):,} sites, with {describe_stride(self.target_stride)}"


def _background(
    problem: Problem, targets: TargetSample, fixed: Layout, context: SearchContext
) -> Distribution:
    by_kind: dict[SensorType, list[Sensor]] = defaultdict(list)
    for sensor in problem.existing_on_terrain:
        by_kind[replace(sensor.kind, height_m=0.0)].append(sensor)
    groups = [
        (problem.catalogue[type_id].kind, problem.site_records(own["site"]), own)
        for type_id in np.unique(fixed["type"])
        for own in [fixed[fixed["type"] == type_id]]
    ]
    groups += [
        (sensor_type, *_sites_and_poses(problem, sensors))
        for sensor_type, sensors in by_kind.items()
    ]

    nothing = unwatched(len(targets.rows), problem.model.redundancy)
    state = CoverageState.over(targets.weights, nothing)
    for done, (sensor_type, sites, poses) in enumerate(groups):
        builder = MatrixBuilder(problem, [sensor_type], targets)
        counts = builder.most_entries(sites)
        part = context.part(done / len(groups), (done + 1) / len(groups))
        batch_of = np.where(counts > 0, np.cumsum(counts) // (MOST_ENTRIES // 4), -1)
        for batch in np.unique(batch_of[counts > 0]):
            own = batch_of == batch
            matrix, aims = builder.matrix(sites[own], own.sum(), part), poses[own]
            aims["site"], aims["type"] = np.arange(len(aims)), 0
            for index in range(len(aims)):
                toggle(matrix, state, aims, index, True)
    return state.exactly


def _sites_and_poses(problem: Problem, sensors: list[Sensor]) -> tuple[NDArray, Layout]:
    rows, cols, heights_m, azimuths_deg, tilts_deg = np.transpose(
        [(s.row, s.col, s.kind.height_m, s.azimuth_deg, s.tilt_deg) for s in sensors]
    )
    keys = np.arange(len(sensors))
    sites = site_records(problem.terrain, keys, rows, cols, heights_m)
    return sites, new_layout(keys, azimuths_deg, tilts_deg)
