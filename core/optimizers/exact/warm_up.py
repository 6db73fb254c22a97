"""Tiny jobs that call the kernels of a proof. Only a job that gets one compiles them all."""

from __future__ import annotations

import functools
from typing import Callable

import numpy as np

from ...bounds.branching import Tree
from ...bounds.candidates import CandidateList
from ...bounds.demand_points import DemandPoints
from ...bounds.limits import limits_of
from ...bounds.reachable import reachable_cells
from ...bounds.work_limit import WorkLimit
from ...bounds.workload import workloads_within
from ...domain.model import Model
from ...domain.problem import Problem
from ...domain.radio import Signal
from ...domain.sensor import SensorType
from ...domain.sites import SitePoints
from ...domain.terrain import Terrain
from ...runtime.monitor import SilentMonitor
from ...runtime.workers import Workers
from .method import places_on

_WORK = 1e9


def warm_up_of_reach(problem: Problem) -> Callable[[], None]:
    """For what every job needs."""
    return _warm_up(_reach, problem.model.signal is not None, False)


def warm_up_of_tree(problem: Problem) -> Callable[[], None]:
    return _warm_up(_grow_tree, problem.model.signal is not None, problem.catalogue.has_aims)


@functools.lru_cache(None)
def _warm_up(run: Callable[[Problem], None], by_signal: bool, is_aimed: bool) -> Callable[[], None]:
    """The same function each time, which is how it is known to have been run."""
    sensor_type = SensorType() if is_aimed else SensorType(hfov_deg=360, vfov_deg=180)
    model = Model(crisp=True, signal=Signal(1000, 100) if by_signal else None)
    problem = Problem(Terrain(np.zeros((2, 2))), 1, sensor_type, model, sites=SitePoints([0], [0]))
    return functools.partial(run, problem)


def _reach(problem: Problem) -> None:
    reachable_cells(problem, Workers(), SilentMonitor())
    workloads_within(problem, _WORK)


def _grow_tree(problem: Problem) -> None:
    monitor, places = SilentMonitor(), functools.partial(places_on, problem)
    workloads = workloads_within(problem, _WORK)
    candidates = CandidateList(
        DemandPoints(problem, monitor), workloads, places, Workers(), monitor
    )
    Tree(candidates, limits_of(problem), [], 0.0, WorkLimit(_WORK, monitor))
