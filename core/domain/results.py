"""What core returns. Every coverage figure here is the exact model's, at full resolution."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .options import Method
from .sensor import Sensor
from .window import Window

# A cell counts as covered from this probability up.
COVERED = 0.5
NO_SENSOR = -1


def _none() -> NDArray[np.float32]:
    return np.empty(0, np.float32)


@dataclass(frozen=True)
class CoverageTile:
    """The rasters of one window. `count` and `best` are empty unless asked for `per_sensor`.

    Where a cell holds several targets, they show the one that is covered least.
    """

    window: Window
    probability: NDArray[np.float32]  # NaN on nodata
    count: NDArray[np.int32]  # sensors that each cover the cell at COVERED or more
    best: NDArray[np.int32]  # index of the sensor that covers it best, or NO_SENSOR
    weights: NDArray[np.float32]  # of all the cell's targets
    # By the number of the target: the cells' own, and then those of `listed`.
    target_probability: NDArray[np.float32]
    target_weights: NDArray[np.float32]
    listed: NDArray
    extras: dict[type, Any] = field(default_factory=dict)  # by the class that works each out


@dataclass(frozen=True)
class CoverageFigures:
    """Global coverage, and each sensor's part in it, in the order of the sensors."""

    percent: float
    watched_m2: float  # cells with weight
    covered_m2: float  # those of them at COVERED or more
    alone_percent: NDArray[np.float64]  # what the sensor detects, whatever the redundancy
    unique_percent: NDArray[np.float64]  # points lost without it
    cumulative_percent: NDArray[np.float64]  # coverage by it and all before it
    twice_percent: float | None = None  # detected by two sensors or more, if that was asked for
    # For each listed target, by row and column. NaN on nodata.
    listed_probability: NDArray[np.float32] = field(default_factory=_none, repr=False)


@dataclass(frozen=True)
class Coverage:
    """The probability that a target is detected, per cell, with its figures.

    A cell with several targets shows the lowest. Listed ones have their own, in their order.
    """

    probability: NDArray[np.float32]
    figures: CoverageFigures
    listed_probability: NDArray[np.float32] = field(default_factory=_none, repr=False)

    @property
    def percent(self) -> float:
        return self.figures.percent


@dataclass(frozen=True)
class Plan:
    """New sensors and relays that were optimized for their own cost."""

    sensors: list[Sensor]
    cost: float
    percent: float  # at the model's redundancy
    twice_percent: float  # seen by at least two sensors
    max_load: int | None = None  # with links


@dataclass(frozen=True)
class Placement:
    """The new sensors, most useful first, and how many layouts or moves were scored.

    The `front`, if it was asked for, runs from the cheapest plan to this one. The two
    percentages are None where they were not worked out. `reachable` marks the watched cells
    that some allowed site could detect, and no layout within the goal's limits passes the bound.
    """

    sensors: list[Sensor]
    evaluations: int
    cost: float = 0.0
    front: list[Plan] = field(default_factory=list)
    reachable_percent: float | None = None
    upper_bound_percent: float | None = None
    reachable: NDArray[np.bool_] | None = field(default=None, compare=False, repr=False)
    # The numbers of the listed targets that no allowed site could cover.
    unreachable_listed: NDArray[np.int32] | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Run:
    """One seeded run of one method."""

    method: Method
    seed: int
    sensors: list[Sensor]
    percent: float
    cpu_s: float
    evaluations: int
    trace: list[tuple[float, float]]  # CPU seconds, and the coverage of the best layout by then
    was_hurried: bool = False  # by the time limit


@dataclass(frozen=True)
class Summary:
    """All runs of one method."""

    method: Method
    runs: int
    mean_percent: float
    stdev_percent: float
    best_percent: float
    mean_cpu_s: float
    mean_evaluations: float


@dataclass(frozen=True)
class TTest:
    """Student's two-sided t-test between the two methods with the best means."""

    first: Method
    second: Method
    statistic: float
    p_value: float


@dataclass(frozen=True)
class Comparison:
    runs: list[Run]
    summaries: list[Summary]  # best mean first
    t_test: TTest | None  # None with one method, one run, or no spread

    @property
    def best(self) -> Run:
        return max(self.runs, key=lambda run: run.percent)
