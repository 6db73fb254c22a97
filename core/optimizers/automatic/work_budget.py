"""How much the Automatic method does at each effort.

Amounts depend on the problem alone, never on the clock or the number of cores, so that a seed
always gives the same layout. A unit of work is very roughly a nanosecond.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...domain.options import Effort
from ...domain.problem import Problem
from ...search.ranking import fine_stride
from ...search.sampling import Sampler
from ...search.subproblem import MOST_TARGETS, Subproblem

_FEW_SITES, _MOST_SITES = 1000, 150_000
# Each round of refining takes sites this many times closer together.
_ZOOM = 3
# Where one layout costs this many times what a round should, refining looks at fewer sites.
_DEAR = 40


class WorkBudget(NamedTuple):
    """Large layouts get the amounts for each sensor, and small ones the totals."""

    sites_per_sensor: int
    least_sites: int
    matrix_work: float
    moves_per_sensor: int
    search_work: float
    least_restarts: int
    most_restarts: int
    refining_work: float = 0.0  # in one round, over all finalists
    finest_rounds: int = 0
    refining_moves_per_sensor: int = 0
    target_density: float = 1.0

    def target_stride(self, problem: Problem, sampler: Sampler) -> int:
        """A longer range meets more detail, and a narrow field of view holds fewer targets."""
        density = self.target_density * np.clip(120 / problem.kind.hfov_deg, 1, 8)
        return sampler.stride_for(np.clip(12 * sampler.range_cells, 400, 4000) * density)

    def site_count(self, problem: Problem, sampler: Sampler, target_stride: int) -> int:
        affordable = self.matrix_work / _site_work(sampler, target_stride)
        if sampler.watched_cells > MOST_TARGETS * target_stride**2:
            affordable = min(affordable, MOST_TARGETS / sampler.count_near(1, target_stride))
        wanted = max(self.sites_per_sensor * problem.sensor_count, self.least_sites, affordable)
        return int(min(wanted, _MOST_SITES))

    def runs(self, problem: Problem, subproblem: Subproblem) -> tuple[int, int]:
        """The number of restarts, and the moves of each sensor in one."""
        kind, count = problem.kind, problem.sensor_count
        # With no azimuth to find, a search needs far fewer moves.
        need = 1.0 if kind.pans else 0.25
        entries = len(subproblem.matrix.entries) / len(subproblem.sites) * kind.hfov_deg / 360
        # Few sites are soon surveyed, which leaves the time for more restarts.
        work = self.search_work * (1.0 if len(subproblem.sites) < _FEW_SITES else need)
        moves = work / (2.5 * entries + 600) / count
        # Past this, a small layout gains more from another start than from a longer run.
        enough = min(
            need * self.moves_per_sensor * (1 + count / 8), 400 * need**2 * len(subproblem.sites)
        )
        per_sensor = min(max(moves / self.least_restarts, need * self.moves_per_sensor), enough)
        restarts = np.clip(moves / per_sensor, self.least_restarts, self.most_restarts)
        # Even, which suits any even number of cores.
        return max(int(restarts) // 2 * 2, 1), int(per_sensor) + 1

    def finalists(self, problem: Problem, sampler: Sampler) -> int:
        """How many layouts are refined."""
        affordable = self.refining_work / _round_work(problem, sampler)
        return int(np.clip(affordable, 1, max(self.most_restarts // 4, 1)))

    def rounds(self, problem: Problem, sampler: Sampler, site_stride: int) -> list[tuple[int, int]]:
        """For each round of refining, the stride of its sites and how many strides it reaches."""
        is_dear = _round_work(problem, sampler) > _DEAR * self.refining_work
        rounds = []
        while site_stride > _ZOOM:
            site_stride = math.ceil(site_stride / _ZOOM)
            rounds.append((site_stride, 1 if is_dear else 2))
        return rounds + ([(1, 2)] if is_dear else [(1, 3)] * self.finest_rounds)


DRAFT = WorkBudget(30, 300, 0, 2000, 0, 1, 1)
BUDGETS = {
    Effort.QUICK: WorkBudget(60, 1200, 2e8, 3000, 3e8, 1, 4, 2e7, 1, 600),
    Effort.STANDARD: WorkBudget(150, 3000, 1.6e9, 16_000, 4e9, 2, 24, 6e8, 3, 2000),
    Effort.THOROUGH: WorkBudget(700, 12_000, 1e10, 150_000, 4e10, 2, 48, 3e9, 6, 15_000, 2.0),
}


def _round_work(problem: Problem, sampler: Sampler) -> float:
    """To survey the sites round each sensor of one layout."""
    return 50 * problem.sensor_count * _site_work(sampler, fine_stride(sampler))


def _site_work(sampler: Sampler, target_stride: int) -> float:
    """A survey follows rays to the targets or sweeps every cell, whichever is less work."""
    targets = sampler.cells_per_view / target_stride**2
    return 2000 + 40 * targets + sampler.range_cells * min(3 * targets, 50 * sampler.range_cells)
