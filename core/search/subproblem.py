"""A subproblem: some sites, some targets and the visibility matrix between them."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from typing import Callable

import numpy as np
from numpy.typing import NDArray

from ..domain.candidates import Candidates
from ..domain.problem import Problem
from ..domain.sensor import Sensor, SensorType
from ..domain.sites import NO_KEYS, Keys, site_records
from .context import SearchContext
from .layout import NO_POSES, Layout, new_layout, sensors_of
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

    The existing sensors and the `fixed` new ones form the background. Only the types that are
    allowed on a site get rows there, and of those only the ones that `wanted` marks.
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
        wanted: Callable[[Keys], NDArray[np.bool_]] | None = None,
    ) -> None:
        needed = np.unique(needed)
        # Shuffled, so that a matrix which is cut short still spans the area.
        optional = np.random.default_rng(0).permutation(np.setdiff1d(optional, needed))
        sites = problem.site_records(np.concatenate([needed, optional]))
        heights_m = _heights_m(problem, sites)
        if wanted is not None:
            heights_m[~wanted(sites["key"])] = np.nan
        fitting_stride = math.ceil(math.sqrt(sampler.count_near(len(sites), 1) / MOST_TARGETS))
        target_stride = max(target_stride, fitting_stride)
        while True:
            targets = sampler.targets(target_stride, sites, context.monitor)
            builder = MatrixBuilder(problem, problem.catalogue.kinds, targets)
            some = np.s_[:: len(sites) // _SITES_TO_COUNT + 1]
            entries = builder.most_entries(sites[some].copy(), heights_m[some]).sum(axis=1)
            excess = entries.mean() * len(sites) / MOST_ENTRIES
            if excess <= 1 or target_stride > max(problem.targets.window.shape):
                break
            target_stride = math.ceil(target_stride * math.sqrt(excess))

        self.target_stride, self.targets, self._builder = target_stride, targets, builder
        self.matrix = builder.matrix(sites, heights_m, len(needed), context.part(0, 0.9))
        built = len(self.matrix.bin_starts)
        self.sites, self.heights_m = sites[:built], heights_m[:built]
        self._by_key = np.argsort(self.sites["key"])
        self._background = _background(problem, self.targets, fixed, context.part(0.9, 1))
        self._required = np.flatnonzero(targets.is_required)

    @classmethod
    def under(
        cls, problem: Problem, sampler: Sampler, stride: int, context: SearchContext, layout: Layout
    ) -> Subproblem:
        """With the rows of that layout's sensors, and no others."""

        def wanted(keys: Keys) -> NDArray[np.bool_]:
            marks = np.zeros((len(keys), len(problem.catalogue)), bool)
            marks[keys.searchsorted(layout["site"]), layout["type"]] = True
            return marks

        return cls(problem, sampler, stride, context, layout["site"], wanted=wanted)

    def widen(self, problem: Problem, keys: Keys, context: SearchContext) -> None:
        """Take in more sites, against the same targets. Poses on the others stay valid."""
        sites = problem.site_records(np.setdiff1d(keys, self.sites["key"]))
        if len(sites):
            heights_m = _heights_m(problem, sites)
            self.matrix = self._builder.matrix(sites, heights_m, len(sites), context, self.matrix)
            self.sites = np.concatenate([self.sites, sites])
            self.heights_m = np.concatenate([self.heights_m, heights_m])
            self._by_key = np.argsort(self.sites["key"])

    @property
    def run_bytes(self) -> int:
        """What a search on this subproblem allocates for itself."""
        return 2 * (self._background.exactly.nbytes + self._background.bearings.nbytes) + 2**24

    def new_state(self) -> CoverageState:
        return self._background.as_background()

    def required_part(self, state: CoverageState) -> float:
        """Of the gain of the state's sensors, what is only there to put required targets first."""
        own = self._required
        added = (state.background[own] - state.exactly[own]).sum(axis=1)
        return float(added @ state.weights[own])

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
        return self.gains_of(layout)[1]

    def gains_of(self, layout: Layout) -> tuple[float, float]:
        """With the worth of the required targets that it passes, and without."""
        state = self.new_state()
        gain = rebuild(self.matrix, state, self.poses_of(layout))
        return gain, gain - self.required_part(state)

    def describe(self) -> str:
        return f"{len(self.sites):,} sites, with {describe_stride(self.target_stride)}"


def _heights_m(problem: Problem, sites: NDArray) -> NDArray[np.float64]:
    candidates = Candidates.of(problem, sites)
    return np.where(candidates.is_allowed, candidates.heights_m, np.nan)


def _background(
    problem: Problem, targets: TargetSample, fixed: Layout, context: SearchContext
) -> CoverageState:
    by_kind: dict[SensorType, list[Sensor]] = defaultdict(list)
    for sensor in problem.existing_on_terrain + sensors_of(problem, fixed):
        by_kind[replace(sensor.kind, height_m=0.0)].append(sensor)
    state = CoverageState.unwatched(targets.weights, problem.model)
    for done, (sensor_type, sensors) in enumerate(by_kind.items()):
        sites, poses = _sites_and_poses(problem, sensors)
        builder, heights_m = (
            MatrixBuilder(problem, [sensor_type], targets),
            sites["height_m"][:, None],
        )
        counts = builder.most_entries(sites, heights_m)[:, 0]
        part = context.part(done / len(by_kind), (done + 1) / len(by_kind))
        batch_of = np.where(counts > 0, np.cumsum(counts) // (MOST_ENTRIES // 4), -1)
        for batch in np.unique(batch_of[counts > 0]):
            own = batch_of == batch
            matrix, aims = builder.matrix(sites[own], heights_m[own], own.sum(), part), poses[own]
            aims["site"], aims["type"] = np.arange(len(aims)), 0
            for index in range(len(aims)):
                toggle(matrix, state, aims, index, True)
    return state


def _sites_and_poses(problem: Problem, sensors: list[Sensor]) -> tuple[NDArray, Layout]:
    rows, cols, heights_m, azimuths_deg, tilts_deg = np.transpose(
        [(s.row, s.col, s.kind.height_m, s.azimuth_deg, s.tilt_deg) for s in sensors]
    )
    keys = np.arange(len(sensors))
    sites = site_records(problem.terrain, keys, rows, cols, heights_m)
    return sites, new_layout(keys, azimuths_deg, tilts_deg)
