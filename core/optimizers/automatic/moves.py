"""The moves that the Automatic method tries on a sensor."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.jit import as_int, inner_kernel
from ...search.constraints.spacing import apart_m2
from ...search.layout import VACANT, Layout, Pose
from ...search.scoring import CoverageState
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import SECTORS, VisibilityMatrix
from .aiming import best_azimuth, tilt_toward_a_target
from .site_index import SiteGrid, site_near

# To a site that was good when last tried; round the middle of the view; in azimuth; in tilt;
# some way off; onto a neighbour's site; to another type; out of the plan; to a site close by.
JUMP, SWING, TURN, TILT, HOP, JOIN, RETYPE, DROP, STEP = range(9)
# The uniform numbers of one move. The last is drawn only where there is a choice of what to buy.
_SIZE, _ACROSS, _ALONG, _SPARE, _AIM, ACCEPTANCE, _KIND, _TYPE = range(8)
# The middle of a field of view, as a share of the range.
_PIVOT = 0.6
# A jump takes the best of up to this many sites. More would try the same few again and again.
_MOST_RIVALS = 40
# How often a sensor that lands on a new site keeps its type.
_LOYALTY = 0.6
_REACH = np.dtype(
    [
        ("pivot_rows", np.float64),
        ("pivot_cols", np.float64),
        ("hfov_deg", np.float64),  # 0 if the azimuth does not matter
        ("vfov_deg", np.float64),
    ]
)


class Moves(NamedTuple):
    """How often each move is tried, how far it goes, and how to find the site that it reaches."""

    shares: NDArray[np.float64]  # cumulative, by kind
    sites: NDArray
    site_index: SiteGrid
    longest_step: float  # in strides
    reaches: NDArray  # by type
    # What a vacant slot may take, and what a sensor may become. Empty if nothing is bought.
    new_types: NDArray[np.int64]
    any_types: NDArray[np.int64]

    @classmethod
    def on(
        cls,
        sites: NDArray,
        problem: Problem,
        site_stride: int,
        longest_cells: float,
        roams: bool,
        buys: bool = False,
    ) -> Moves:
        """A search that `roams` looks for new places; one that does not mostly tunes the aim.

        One that roams inserts and removes sensors where the count is open, or if it `buys`.
        """
        terrain, catalogue = problem.terrain, problem.catalogue
        reaches: NDArray = np.empty(len(catalogue), _REACH)
        for offer, sensor_type in enumerate(catalogue.kinds):
            pivot_m = _PIVOT * problem.targets.longest_range_m(sensor_type)
            reaches[offer] = (
                min(pivot_m / terrain.cell_height_m, terrain.shape[0] / 2),
                min(pivot_m / terrain.cell_width_m, terrain.shape[1] / 2),
                sensor_type.hfov_deg * (sensor_type.pans and not sensor_type.relay),
                sensor_type.vfov_deg * (sensor_type.tilts and not sensor_type.relay),
            )
        buys = roams and (buys or not problem.has_fixed_count)
        offers = [n for n, offer in enumerate(catalogue) if buys and offer.max_count != 0]
        shares = _shares(problem, roams, buys)
        return cls(
            np.cumsum(shares / shares.sum()),
            sites,
            SiteGrid.of(sites, site_stride),
            max(longest_cells / site_stride, 2.0),
            reaches,
            np.array([offer for offer in offers if not catalogue[offer].kind.relay], np.int64),
            np.array(offers, np.int64),
        )

    @property
    def buys(self) -> bool:
        return len(self.new_types) > 0

    @property
    def draws_per_move(self) -> int:
        return _TYPE + self.buys

    def jumps_only(self, type_ids: NDArray[np.int64] | None = None) -> Moves:
        """With `offers`, a vacant slot takes one of those, and no sensor changes its type."""
        jumps = self._replace(shares=np.ones_like(self.shares))
        return (
            jumps
            if type_ids is None
            else jumps._replace(new_types=type_ids, any_types=type_ids[:0])
        )


def _shares(problem: Problem, roams: bool, buys: bool) -> NDArray[np.float64]:
    """Steps pay most. A sensor with no azimuth to find gains more by jumping."""
    pans = any(sensor_type.pans for sensor_type in problem.catalogue.sensor_kinds)
    tilts = any(sensor_type.tilts for sensor_type in problem.catalogue.sensor_kinds)
    shares = np.zeros(STEP + 1)
    shares[[JUMP, HOP, STEP]] = (0.06 if pans else 0.3), 0.08, 0.6
    shares[[SWING, TURN, TILT]] = 0.12 * pans, 0.08 * pans, 0.04 * tilts
    shares[JOIN] = 0.05 * shares_masts(problem)
    shares[[RETYPE, DROP]] = 0.08 * buys * (len(problem.catalogue) > 1), 0.02 * buys
    if not roams:
        shares[[JUMP, HOP, TURN, TILT]] *= 0.2, 0.2, 3, 3
    return shares


def shares_masts(problem: Problem) -> bool:
    """Whether sensors have cause to stand on one site."""
    is_charged = problem.has_site_costs and problem.goal.budget is not None
    is_stacked = problem.model.redundancy > 1 and problem.model.min_crossing_deg is None
    is_drawn = problem.min_spacing_m > 0 or is_stacked or is_charged
    return is_drawn and problem.sensors_per_site != 1


class Scratch(NamedTuple):
    """What one run keeps between moves."""

    last_gains: NDArray[np.float32]  # by type and site: what the last jump there found
    by_sector: NDArray[np.float64]

    @classmethod
    def on(cls, subproblem: Subproblem) -> Scratch:
        """At first a candidate is credited with all that it sees."""
        weights = subproblem.targets.weights[~subproblem.targets.is_required]
        gains = subproblem.matrix.row_sizes.T * (weights.sum() / max(len(weights), 1))
        return cls(np.ascontiguousarray(gains, np.float32), np.empty(SECTORS))


@inner_kernel
def choose_move(moves: Moves, pose: np.void, draws: NDArray[np.float32]) -> int:
    kind = 0
    while kind < STEP and draws[_KIND] >= moves.shares[kind]:
        kind += 1
    if pose["type"] == VACANT:
        return kind if kind in (HOP, JOIN, RETYPE) else JUMP
    reach = moves.reaches[pose["type"]]
    is_idle = reach["vfov_deg"] == 0 if kind == TILT else reach["hfov_deg"] == 0
    return STEP if is_idle and kind in (SWING, TURN, TILT) else kind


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
) -> Pose:
    """`draws` are uniform in [0, 1).

    Moves come at mixed scales, mostly small, so no step size needs tuning to the terrain.
    """
    pose = poses[sensor]
    site, azimuth_deg, tilt_deg = pose["site"], pose["azimuth_deg"], pose["tilt_deg"]
    if kind == DROP:
        return Pose(site, azimuth_deg, tilt_deg, as_int(VACANT))
    type_id = _type_for(kind, moves, pose["type"], draws)
    reach, stride = moves.reaches[type_id], moves.site_index.stride
    size, spare = draws[_SIZE], draws[_SPARE]
    across, along = 2 * draws[_ACROSS] - 1, 2 * draws[_ALONG] - 1
    share_of_fov = across * 0.4 * math.exp(-3.5 * size)
    down = right = 0.0
    if kind == TILT:
        tilt_deg += share_of_fov * reach["vfov_deg"]
    elif kind == TURN:
        azimuth_deg += share_of_fov * reach["hfov_deg"]
    elif kind == SWING:
        before, turn_deg = math.radians(azimuth_deg), across * 180 * math.exp(-4 * size)
        after, azimuth_deg = before + math.radians(turn_deg), azimuth_deg + turn_deg
        down = (math.cos(after) - math.cos(before)) * reach["pivot_rows"]
        right = (math.sin(before) - math.sin(after)) * reach["pivot_cols"]
    elif kind == STEP:
        cells = stride * moves.longest_step ** (size * size)
        scale = cells / max(abs(across), abs(along), 1e-6)
        down, right = across * scale, along * scale
        azimuth_deg += (spare - 0.5) * 0.05 * reach["hfov_deg"]
    elif kind == HOP:
        scale = stride * moves.longest_step * 3 * max(size - 0.1, 0.0)
        down, right = across * scale, along * scale
    elif kind == JOIN:
        site = _neighbours_site(moves.sites, poses, site, draws)
    elif kind == JUMP:
        site = _promising_site(scratch.last_gains[type_id], draws)

    if max(abs(down), abs(right)) >= 0.5:
        site = site_near(moves.site_index, moves.sites[site], down, right, spare)
    lands = kind in (JUMP, HOP, JOIN, RETYPE)
    if lands and reach["hfov_deg"] > 0:
        azimuth_deg = best_azimuth(
            matrix, state, site, type_id, reach["hfov_deg"], scratch.by_sector
        )
    if reach["vfov_deg"] > 0:
        if type_id != pose["type"]:
            tilt_deg = tilt_toward_a_target(matrix, site, type_id, azimuth_deg, draws[_AIM])
        elif (lands or kind == TILT) and draws[_AIM] < 0.25:
            tilt_deg = tilt_toward_a_target(matrix, site, type_id, azimuth_deg, 4 * draws[_AIM])
    return Pose(as_int(site), azimuth_deg % 360, min(max(tilt_deg, -90.0), 90.0), as_int(type_id))


@inner_kernel
def _type_for(kind: int, moves: Moves, own: int, draws: NDArray[np.float32]) -> int:
    if own == VACANT:
        return moves.new_types[int(np.float64(draws[_TYPE]) * len(moves.new_types))]
    if len(moves.any_types) < 2 or kind not in (JUMP, HOP, JOIN, RETYPE):
        return own
    draw = float(np.float64(draws[_TYPE]))
    draw = draw if kind == RETYPE else (draw - _LOYALTY) / (1 - _LOYALTY)
    return own if draw < 0 else moves.any_types[int(draw * len(moves.any_types))]


@inner_kernel
def _promising_site(last_gains: NDArray[np.float32], draws: NDArray[np.float32]) -> int:
    """The best of some random sites; sometimes of just one, so that none is forgotten."""
    count = len(last_gains)
    site = best = int(np.float64(draws[_SIZE]) * count)
    leap = 1 + int(np.float64(draws[_ACROSS]) * (count - 1))
    for _ in range(int(_MOST_RIVALS * draws[_ALONG])):
        site += leap - count * (site + leap >= count)
        best = site if last_gains[site] > last_gains[best] else best
    return best


@inner_kernel
def _neighbours_site(sites: NDArray, poses: Layout, own: int, draws: NDArray[np.float32]) -> int:
    """The nearest other site that is in use, among a random stretch of the sensors."""
    nearest, least_m2 = own, math.inf
    first = int(np.float64(draws[_SIZE]) * len(poses))
    for index in range(first, first + 1 + int(np.float64(draws[_ACROSS]) ** 3 * len(poses))):
        other = poses[index % len(poses)]
        distance_m2 = apart_m2(sites[own], sites[other["site"]])
        if other["site"] != own and other["type"] != VACANT and distance_m2 < least_m2:
            nearest, least_m2 = other["site"], distance_m2
    return nearest
