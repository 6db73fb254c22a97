"""The budget of work: how much the Automatic method does at each effort.

Amounts depend on the problem alone, never on the clock or the number of cores, so that a seed
always gives the same layout. A unit of work is very roughly a nanosecond.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...domain.options import Effort
from ...domain.problem import FEW_SITES, Problem
from ...domain.sensor import SensorType
from ...search.layout import Layout
from ...search.ranking import fine_stride
from ...search.sampling import Sampler
from ...search.subproblem import MOST_TARGETS, Subproblem
from .climb import SQUARE_SIDE
from .shortlist import is_worth_screening

# With more candidates, the matrix's index alone grows too large.
_MOST_SITES = 150_000
# Each round of refining takes sites this many times closer together.
_ZOOM = 3
# Where one layout costs this many times what a round should, refining looks at fewer sites.
_DEAR = 15
# Such a round takes this share of the usual sites.
_DEAR_ROUND_SHARE = 0.4
# Where lines of sight are dear, every so many sensors get the work limit for them once more.
_SENSORS_PER_ALLOWANCE = 16
# Even then, neither sites nor targets are cut by more than this factor.
_MOST_THINNING = 4
# A view gets this many targets for each cell of its range, within these bounds.
_TARGETS_PER_RANGE_CELL, _TARGETS_PER_VIEW = 12, (400, 4000)
# Those are for the paper's field of view. A narrower one gets up to this many times more.
_USUAL_HFOV_DEG, _MOST_CROWDING = 120, 8
# With no azimuth to find, a search needs this share of the moves.
_ALL_ROUND_NEED = 0.25
# With types to choose among many sites, it needs this many times more.
_MIXING_NEED = 1.5
# A fixed count on open ground gains nothing from more than this share of the restarts.
_OPEN_GROUND_RESTARTS = 0.6
# Among the few good sites that screening leaves, it needs only this share.
_SCREENED_SHARE = 0.1
# A screened round of refining is this many times cheaper.
_SCREENING_GAIN = 5
# Where all views together hold more cells, the last single cells are not worth their rounds.
_LARGE_CLIMB_CELLS = 2e7
# Measured work: of a move and of each entry that it scores; of a site, of each of its targets,
# and of a cell on a ray or in a sweep.
_MOVE_WORK, _ENTRY_WORK = 600, 2.5
_SITE_WORK, _TARGET_WORK, _RAY_WORK, _SWEEP_WORK = 2000, 40, 3, 50
_PICTURE_WORK = 2.5
# About this share of the moves keeps a sensor's type, and stays near its site.
_NEARBY_MOVES = 0.6
# More moves than this for each site find nothing new.
_MOST_MOVES_PER_SITE = 400
# A round of refining takes a square of seven by seven sites round each sensor.
_REFINING_SITES = 50


@dataclass(frozen=True)
class WorkBudget:
    """Large layouts get the amounts for each sensor, and small ones the totals."""

    sites_per_sensor: float
    least_sites: float
    moves_per_sensor: float
    dear_matrix_work: float  # past this, a job gets fewer sites and targets than those amounts
    matrix_work: float = 0.0
    search_work: float = 0.0
    least_restarts: int = 1
    most_restarts: int = 1
    refining_work: float = 0.0  # in one round, over all finalists
    finest_rounds: int = 0
    screened_rounds: int = 0
    refining_moves_per_sensor: int = 0
    target_density: float = 1.0
    mixing_sites: float = 1.0  # the factor on the sites, where there are several types

    def part(self, share: float) -> WorkBudget:
        if share == 1:
            return self
        # Sites and targets stay, as the searches of one job share them.
        amounts = "moves_per_sensor", "search_work", "refining_work"
        return replace(
            self,
            most_restarts=max(round(share * self.most_restarts), self.least_restarts),
            finest_rounds=math.ceil(share * self.finest_rounds),
            **{name: share * getattr(self, name) for name in amounts},
        )

    def for_mixing(self) -> WorkBudget:
        """Each of several types needs about as many sites as one alone would get."""
        amounts = "sites_per_sensor", "least_sites", "dear_matrix_work", "matrix_work"
        more: dict[str, Any] = {name: self.mixing_sites * getattr(self, name) for name in amounts}
        return replace(self, **more)

    def sampling(self, problem: Problem, sampler: Sampler, sensor_count: int) -> tuple[int, int]:
        """The stride of the targets, and the number of sites."""
        strides = [
            self._stride_for(sensor_type, sampler) for sensor_type in problem.catalogue.sensor_kinds
        ]
        stride = int(math.sqrt(min(strides) * max(strides)))
        site_work = _site_work(problem, sampler, stride)
        affordable = self.matrix_work / site_work
        if sampler.watched_cells > MOST_TARGETS * stride**2:
            affordable = min(affordable, MOST_TARGETS / sampler.count_near(1, stride))
        wanted = max(self.sites_per_sensor * sensor_count, self.least_sites, affordable)
        wanted = min(wanted, _MOST_SITES / len(problem.catalogue))

        # Long lines of sight: sites and targets then share the cut.
        most_work = self.dear_matrix_work * (1 + sensor_count / _SENSORS_PER_ALLOWANCE)
        excess = min(wanted, len(problem.sites)) * site_work / most_work
        if excess <= 1 or is_worth_screening(problem, sampler):
            return stride, int(wanted)
        sparser = math.ceil(stride * min(excess, _MOST_THINNING**2) ** 0.25)
        saving = site_work / _site_work(problem, sampler, sparser)
        fewer = min(wanted, len(problem.sites)) / np.clip(excess / saving, 1, _MOST_THINNING)
        return sparser if saving > 1.2 else stride, int(fewer)

    def runs(
        self,
        problem: Problem,
        sampler: Sampler,
        subproblem: Subproblem,
        start: Layout,
        sensor_count: int,
    ) -> tuple[int, int]:
        """The number of restarts, and the moves of each sensor in one."""
        catalogue, site_count = problem.catalogue, len(subproblem.sites)
        is_simple = len(catalogue) == 1 and problem.goal.budget is None and not problem.kind.pans
        need = _ALL_ROUND_NEED if is_simple else 1.0
        if len(catalogue.sensor_offers) > 1 and site_count >= FEW_SITES:
            need = _MIXING_NEED
        entry_work = _ENTRY_WORK * _entries_per_move(problem, sampler, subproblem, start)
        # Few sites leave the time for more restarts.
        work = self.search_work * (1.0 if site_count < FEW_SITES else need)
        if is_simple and is_worth_screening(problem, sampler):
            work, need = _SCREENED_SHARE * self.search_work, _SCREENED_SHARE
        moves = work / (entry_work + _MOVE_WORK) / sensor_count
        # Past this, a small layout gains more from another start than from a longer run.
        enough = min(
            need * self.moves_per_sensor * (1 + sensor_count / 8),
            _MOST_MOVES_PER_SITE * max(need, _ALL_ROUND_NEED) ** 2 * site_count,
        )
        per_restart = moves / self.least_restarts
        most = per_restart * (1 + sensor_count / _SENSORS_PER_ALLOWANCE) or math.inf
        per_sensor = min(max(per_restart, min(need * self.moves_per_sensor, most)), enough)
        most_restarts = self.most_restarts
        if problem.has_fixed_count and site_count >= FEW_SITES:
            most_restarts = math.ceil(_OPEN_GROUND_RESTARTS * most_restarts)
        restarts = np.clip(moves / per_sensor, self.least_restarts, most_restarts)
        # Even, which suits any even number of cores.
        return max(int(restarts) // 2 * 2, 1), int(per_sensor) + 1

    def finalists(self, problem: Problem, sampler: Sampler, sensor_count: int) -> int:
        """How many layouts are refined."""
        affordable = self.refining_work / _round_work(problem, sampler, sensor_count)
        affordable *= _SCREENING_GAIN if is_worth_screening(problem, sampler) else 1
        return int(np.clip(affordable, 1, max(self.most_restarts // 4, 1)))

    def rounds(
        self, problem: Problem, sampler: Sampler, site_stride: int, sensor_count: int
    ) -> list[tuple[int, int]]:
        """For each round of refining, the stride of its sites and how many strides it reaches."""
        if is_worth_screening(problem, sampler):
            # The first square reaches to the next of the sites that were screened before.
            strides = [math.ceil(site_stride / SQUARE_SIDE)] + [1] * self.finest_rounds
            is_large = sensor_count * sampler.cells_per_view > _LARGE_CLIMB_CELLS
            count = math.ceil(self.screened_rounds / (2 if is_large else 1))
            return [(stride, SQUARE_SIDE // 2) for stride in strides[:count]]
        round_work = _round_work(problem, sampler, sensor_count)
        is_dear = round_work > _DEAR * self.refining_work
        rounds = []
        while site_stride > _ZOOM:
            site_stride = math.ceil(site_stride / _ZOOM)
            rounds.append((site_stride, 1 if is_dear else 2))
        if not is_dear:
            return rounds + [(1, 3)] * self.finest_rounds
        # At a long range, the last single cells matter least.
        most_work = _DEAR * self.refining_work * (1 + sensor_count / _SENSORS_PER_ALLOWANCE)
        return [*rounds, (1, 2)][: int(most_work / (_DEAR_ROUND_SHARE * round_work))]

    def _stride_for(self, sensor_type: SensorType, sampler: Sampler) -> int:
        """A longer range meets more detail, and a narrow field of view holds fewer targets."""
        range_cells = sampler.range_cells_of(sensor_type)
        density = self.target_density * np.clip(
            _USUAL_HFOV_DEG / sensor_type.hfov_deg, 1, _MOST_CROWDING
        )
        targets = np.clip(_TARGETS_PER_RANGE_CELL * range_cells, *_TARGETS_PER_VIEW)
        least = min(targets * density, self.target_density * _TARGETS_PER_VIEW[0])
        return sampler.stride_for(max(targets * density * sampler.detail, least), range_cells)


BY_EFFORT = {
    Effort.QUICK: WorkBudget(
        sites_per_sensor=60,
        least_sites=1200,
        moves_per_sensor=3000,
        dear_matrix_work=6e8,
        matrix_work=2e8,
        search_work=3e8,
        most_restarts=4,
        refining_work=2e7,
        finest_rounds=1,
        screened_rounds=1,
        refining_moves_per_sensor=600,
    ),
    Effort.STANDARD: WorkBudget(
        sites_per_sensor=150,
        least_sites=3000,
        moves_per_sensor=16_000,
        dear_matrix_work=6e9,
        matrix_work=1.6e9,
        search_work=3.6e9,
        least_restarts=2,
        most_restarts=24,
        refining_work=6e8,
        finest_rounds=3,
        screened_rounds=2,
        refining_moves_per_sensor=2000,
        mixing_sites=2.5,
    ),
    Effort.THOROUGH: WorkBudget(
        sites_per_sensor=700,
        least_sites=12_000,
        moves_per_sensor=150_000,
        dear_matrix_work=6e10,
        matrix_work=1e10,
        search_work=4e10,
        least_restarts=2,
        most_restarts=48,
        refining_work=3e9,
        finest_rounds=6,
        screened_rounds=4,
        refining_moves_per_sensor=15_000,
        target_density=2.0,
    ),
}


def _entries_per_move(
    problem: Problem, sampler: Sampler, subproblem: Subproblem, start: Layout
) -> float:
    """Where the sensors of `start` see far more than most sites do, most moves will too."""
    catalogue, poses = problem.catalogue, subproblem.poses_of(start)
    shares = [_share_in_view(problem, sampler, sensor_type) for sensor_type in catalogue.kinds]
    entries = subproblem.matrix.row_sizes * np.array(shares)
    anywhere = entries.sum() / len(entries) / len(catalogue.sensor_offers)
    in_use = entries[poses["site"], poses["type"]].sum() / max(len(poses), 1)
    return float(max(anywhere, _NEARBY_MOVES * in_use))


def _share_in_view(problem: Problem, sampler: Sampler, sensor_type: SensorType) -> float:
    """Of a row, what one move scores. An entry in a picture counts for several."""
    share = sensor_type.hfov_deg / 360
    if sampler.cells_within(sampler.range_cells_of(sensor_type)) >= sampler.watched_cells:
        # All is in range, so the sensor turns to where most of it is.
        share = math.sqrt(share)
    return share * (_PICTURE_WORK if problem.model.takes_picture(sensor_type) else 1)


def _round_work(problem: Problem, sampler: Sampler, sensor_count: int) -> float:
    """To find the rows of the sites round each sensor of one layout."""
    site_work = _site_work(problem, sampler, fine_stride(sampler), each_alone=True)
    return _REFINING_SITES * sensor_count * site_work


def _site_work(
    problem: Problem, sampler: Sampler, target_stride: int, each_alone: bool = False
) -> float:
    """For the rows of all types, or else of the one that sees furthest.

    A row follows rays to its targets or sweeps every cell, whichever is less work.
    """
    work, longest_by_mount = float(_SITE_WORK), {}
    by_range = sorted(problem.catalogue.sensor_kinds, key=sampler.range_cells_of)
    for sensor_type in by_range[-1:] if each_alone else by_range:
        range_cells = sampler.range_cells_of(sensor_type)
        targets = sampler.cells_within(range_cells) / target_stride**2
        work += _TARGET_WORK * targets
        sight_work = range_cells * min(_RAY_WORK * targets, _SWEEP_WORK * range_cells)
        longest_by_mount[sensor_type.height_m, sensor_type.target_height_m] = sight_work
    return work + sum(longest_by_mount.values())
