"""The moves that the Automatic method tries on a sensor."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.jit import inner_kernel, kernel
from ...search.constraints.spacing import apart_m2
from ...search.layout import Layout
from ...search.sampling import first_at_least
from ...search.scoring import CoverageState
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import (
    BINS,
    SECTORS,
    STEPS,
    STEPS_PER_SECTOR,
    VisibilityMatrix,
    stretch,
    to_steps,
)
from ...visibility.scene import wrapped_deg

DRAWS_PER_MOVE = 5
JUMP, SWING, TURN, TILT, HOP, JOIN, STEP = range(7)
# The middle of a field of view, as a share of the range.
_PIVOT = 0.6
_MOST_RIVALS = 40


class Moves(NamedTuple):
    """How often each move is tried, how far it goes, and how to find the site that it reaches."""

    shares: NDArray[np.float64]  # cumulative, by kind
    sites: NDArray
    site_stride: int
    # The sites along a Z-order curve, on which most neighbours are near each other.
    z_codes: NDArray[np.int64]
    z_order: NDArray[np.intp]
    longest_step: float  # in strides
    pivot_rows: float
    pivot_cols: float
    hfov_deg: float  # 0 if the azimuth does not matter
    vfov_deg: float

    @classmethod
    def on(
        cls,
        subproblem: Subproblem,
        problem: Problem,
        site_stride: int,
        longest_cells: float,
        roams: bool,
    ) -> Moves:
        """A search that `roams` looks for new places; one that does not mostly tunes the aim."""
        kind, terrain = problem.kind, problem.terrain
        shares = np.zeros(STEP + 1)
        shares[[JUMP, HOP, STEP]] = (0.06 if kind.pans else 0.3), 0.08, 0.6
        shares[[SWING, TURN, TILT]] = 0.12 * kind.pans, 0.08 * kind.pans, 0.04 * kind.tilts
        shares[JOIN] = 0.05 * (problem.min_spacing_m > 0 and problem.sensors_per_site != 1)
        if not roams:
            shares[[JUMP, HOP, TURN, TILT]] *= 0.2, 0.2, 3, 3
        codes = np.empty(len(subproblem.sites), np.int64)
        _encode_sites(subproblem.sites, site_stride, codes)
        order = np.argsort(codes, kind="stable")
        return cls(
            np.cumsum(shares / shares.sum()),
            subproblem.sites,
            site_stride,
            codes[order],
            order,
            max(longest_cells / site_stride, 2.0),
            min(_PIVOT * kind.range_m / terrain.cell_height_m, terrain.shape[0] / 2),
            min(_PIVOT * kind.range_m / terrain.cell_width_m, terrain.shape[1] / 2),
            float(kind.hfov_deg * kind.pans),
            float(kind.vfov_deg * kind.tilts),
        )


class Scratch(NamedTuple):
    """What one run keeps between moves."""

    last_gains: NDArray[np.float32]  # by site: the gain that the last jump there found
    by_sector: NDArray[np.float64]

    @classmethod
    def on(cls, subproblem: Subproblem) -> Scratch:
        """At first a site promises all that it sees."""
        sizes = np.diff(subproblem.matrix.bin_starts[::BINS])
        mean_weight = subproblem.targets.weights.sum() / max(len(subproblem.targets.weights), 1)
        return cls((sizes * mean_weight).astype(np.float32), np.empty(SECTORS))


@inner_kernel
def choose_move(moves: Moves, draw: float) -> int:
    kind = 0
    while kind < STEP and draw >= moves.shares[kind]:
        kind += 1
    return kind


@inner_kernel
def propose(
    kind: int,
    moves: Moves,
    matrix: VisibilityMatrix,
    state: CoverageState,
    poses: Layout,
    sensor: int,
    draws: NDArray[np.float32],
    scratch: Scratch,
) -> tuple[int, float, float]:
    """A site, an azimuth and a tilt. `draws` are uniform in [0, 1).

    Moves come at mixed scales, mostly small, so no step size needs tuning to the terrain.
    """
    pose = poses[sensor]
    site, azimuth_deg, tilt_deg = pose["site"], pose["azimuth_deg"], pose["tilt_deg"]
    size, across, along, spare = draws[0], 2 * draws[1] - 1, 2 * draws[2] - 1, draws[3]
    share_of_fov = across * 0.4 * math.exp(-3.5 * size)
    down = right = 0.0
    if kind == TILT:
        tilt_deg += share_of_fov * moves.vfov_deg
    elif kind == TURN:
        azimuth_deg += share_of_fov * moves.hfov_deg
    elif kind == SWING:
        # Round the middle of the view, which keeps most of it.
        before, turn_deg = math.radians(azimuth_deg), across * 180 * math.exp(-4 * size)
        after, azimuth_deg = before + math.radians(turn_deg), azimuth_deg + turn_deg
        down = (math.cos(after) - math.cos(before)) * moves.pivot_rows
        right = (math.sin(before) - math.sin(after)) * moves.pivot_cols
    elif kind == STEP:
        cells = moves.site_stride * moves.longest_step ** (size * size)
        scale = cells / max(abs(across), abs(along), 1e-6)
        down, right = across * scale, along * scale
        azimuth_deg += (spare - 0.5) * 0.05 * moves.hfov_deg
    elif kind == HOP:
        scale = moves.site_stride * moves.longest_step * 3 * max(size - 0.1, 0.0)
        down, right = across * scale, along * scale
    elif kind == JOIN:
        site = _neighbours_site(moves.sites, poses, site, draws)
    else:
        site = _promising_site(scratch.last_gains, draws)

    if max(abs(down), abs(right)) >= 0.5:
        site = _site_near(moves, site, down, right, spare)
    lands = kind in (JUMP, HOP, JOIN)
    if lands and moves.hfov_deg > 0:
        azimuth_deg = _best_azimuth(matrix, state, site, moves.hfov_deg, scratch.by_sector)
    if (lands or kind == TILT) and moves.vfov_deg > 0 and draws[4] < 0.25:
        tilt_deg = _tilt_toward_a_target(matrix, site, azimuth_deg, 4 * draws[4])
    return site, azimuth_deg % 360, min(max(tilt_deg, -90.0), 90.0)


@inner_kernel
def _promising_site(last_gains: NDArray[np.float32], draws: NDArray[np.float32]) -> int:
    """The best of some random sites; sometimes of just one, so that none is forgotten."""
    site = best = int(np.float64(draws[0]) * len(last_gains))
    leap = 1 + int(np.float64(draws[1]) * (len(last_gains) - 1))
    for _ in range(int(_MOST_RIVALS * draws[2])):
        site += leap - len(last_gains) * (site + leap >= len(last_gains))
        best = site if last_gains[site] > last_gains[best] else best
    return best


@inner_kernel
def _neighbours_site(sites: NDArray, poses: Layout, own: int, draws: NDArray[np.float32]) -> int:
    """The nearest other site that is in use, among a random stretch of the sensors."""
    nearest, least_m2 = own, math.inf
    first = int(np.float64(draws[0]) * len(poses))
    for other in range(first, first + 1 + int(np.float64(draws[1]) ** 3 * len(poses))):
        site = poses[other % len(poses)]["site"]
        if site != own and apart_m2(sites[own], sites[site]) < least_m2:
            nearest, least_m2 = site, apart_m2(sites[own], sites[site])
    return nearest


@inner_kernel
def _best_azimuth(
    matrix: VisibilityMatrix,
    state: CoverageState,
    site: int,
    hfov_deg: float,
    by_sector: NDArray[np.float64],
) -> float:
    """The middle of the run of sectors that holds the most worth, whatever the tilt."""
    for sector in range(SECTORS):
        worth, own_bin = 0.0, site * BINS + sector
        for index in range(matrix.bin_starts[own_bin], matrix.bin_starts[own_bin + 1]):
            entry = matrix.entries[np.uint64(index)]
            worth += np.float32(entry["strength"]) * state.worth[entry["target"]]
        by_sector[sector] = worth
    width = max(int(hfov_deg * SECTORS / 360 + 0.5), 1)
    # The run's worth is counted from that of the first run.
    run, best_run, best_first = 0.0, 0.0, 0
    for first in range(1, SECTORS):
        run += by_sector[(first + width - 1) % SECTORS] - by_sector[first - 1]
        if run > best_run:
            best_run, best_first = run, first
    return (best_first + width / 2) * STEPS_PER_SECTOR * 360 / STEPS


@inner_kernel
def _tilt_toward_a_target(
    matrix: VisibilityMatrix, site: int, azimuth_deg: float, draw: float
) -> float:
    for part in range(3):
        start, stop, _ = stretch(matrix, site, to_steps(azimuth_deg), part)
        if stop > start:
            entry = matrix.entries[start + int(np.float64(draw) * (stop - start))]
            return wrapped_deg(entry["elevation"] * 360 / STEPS)
    return 0.0


@inner_kernel
def _site_near(moves: Moves, site: int, down: float, right: float, draw: float) -> int:
    """A site in the block that an offset in cells leads to, or else in one beside it."""
    row = max(math.floor(moves.sites[site]["row"] + down + 0.5), 0)
    col = max(math.floor(moves.sites[site]["col"] + right + 0.5), 0)
    code, count = _z_code(row // moves.site_stride, col // moves.site_stride), len(moves.z_codes)
    first = stop = first_at_least(moves.z_codes, 0, count, code)
    while stop < count and moves.z_codes[stop] == code:
        stop += 1
    if first == stop:
        first, stop = max(first - 1, 0), min(stop + 1, count)
    return moves.z_order[first + int(np.float64(draw) * (stop - first))]


@inner_kernel
def _z_code(row: int, col: int) -> int:
    return _spaced_bits(row) << 1 | _spaced_bits(col)


@inner_kernel
def _spaced_bits(bits: int) -> int:
    """The bits of a number under 2³¹, with a zero after each."""
    bits = (bits | bits << 16) & 0x0000FFFF0000FFFF
    bits = (bits | bits << 8) & 0x00FF00FF00FF00FF
    bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F
    bits = (bits | bits << 2) & 0x3333333333333333
    return (bits | bits << 1) & 0x5555555555555555


@kernel
def _encode_sites(sites: NDArray, stride: int, codes: NDArray[np.int64]) -> None:
    for index in range(len(sites)):
        codes[index] = _z_code(sites[index]["row"] // stride, sites[index]["col"] // stride)
