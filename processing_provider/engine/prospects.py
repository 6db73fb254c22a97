"""Says before the work that it will give nothing useful, or will take long."""

from __future__ import annotations

import math

import numpy as np

from ...core.domain.catalogue import Offer
from ...core.domain.goal import MAX_SENSORS, Goal
from ...core.domain.problem import Problem
from ...core.domain.sensor import FULL_HFOV_DEG, SensorType
from ...core.domain.window import Window
from ..host.log import Log
from ..translation import tr

LOW_PERCENT = 1
# Reading, summing and writing with few sensors, which more cores hardly speed up.
_CELLS_A_SECOND = 3e7
_LONG_S = 60


def warn_of_little_reach(problem: Problem, log: Log) -> None:
    """Where even open ground would leave nearly all unseen, as with 30 m of range on 30 m cells."""
    counts = [
        (_most_of(offer, problem.goal), offer.kind) for offer in problem.catalogue.sensor_offers
    ]
    count, kind = max(counts, key=lambda each: each[0] * _sector_m2(problem, each[1]))
    existing = [sensor.kind for sensor in problem.existing if not sensor.kind.relay]
    seen_m2 = count * _sector_m2(problem, kind) + sum(
        _sector_m2(problem, each) for each in existing
    )
    cell_m2, weights = problem.terrain.cell_width_m * problem.terrain.cell_height_m, problem.weights
    cells_seen = seen_m2 / cell_m2 + count + len(existing)
    if 100 * cells_seen * float(weights.max()) >= LOW_PERCENT * weights.sum(dtype=float):
        return
    watched_m2, range_m = np.count_nonzero(weights) * cell_m2, problem.targets.longest_range_m(kind)
    enough_m = range_m * math.sqrt(watched_m2 / (count * _sector_m2(problem, kind)))
    message = tr(
        "With a range of {range:,.6g} m, {count:,} sensors can cover under {low}% of the "
        "{area:,.6g} km² that are watched. To cover much of it, try a range (RANGE) of about "
        "{enough:.0f} m, and sensors well above the ground. Or watch a smaller area."
    )
    log.warn(
        message.format(
            range=range_m,
            count=math.floor(count) + len(existing),
            low=LOW_PERCENT,
            area=watched_m2 / 1e6,
            enough=float(f"{enough_m:.2g}"),
        )
    )


def warn_of_long_run(area: Window, log: Log) -> None:
    seconds = area.cell_count / _CELLS_A_SECOND
    if seconds >= _LONG_S:
        message = tr(
            "Mapping {cells:,} cells will take roughly {minutes:,.0f} minutes, and longer with "
            'many sensors or a slow disk. To be quicker, give "Area to watch" or "Rectangle to '
            'watch", or use a coarser DEM.'
        )
        log.warn(message.format(cells=area.cell_count, minutes=math.ceil(seconds / 60)))


def _most_of(offer: Offer, goal: Goal) -> float:
    """Not rounded down, so that no mix of types sees more than the best type alone."""
    affordable = goal.budget / offer.cost if goal.budget is not None and offer.cost else math.inf
    return min(goal.sensor_count or MAX_SENSORS, affordable)


def _sector_m2(problem: Problem, kind: SensorType) -> float:
    return math.pi * problem.targets.longest_range_m(kind) ** 2 * kind.hfov_deg / FULL_HFOV_DEG
