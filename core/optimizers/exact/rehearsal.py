"""Tiny jobs that call the kernels of a proof. Only a job that gets one compiles them all."""

from __future__ import annotations

import functools
from typing import Callable

import numpy as np

from ...domain.model import Model
from ...domain.problem import Problem
from ...domain.radio import Signal
from ...domain.sensor import SensorType
from ...domain.sites import SitePoints
from ...domain.terrain import Terrain
from ...proof.allowance import Allowance
from ...proof.branching import Tree
from ...proof.candidates import Candidates, has_aims
from ...proof.limits import limits_of
from ...proof.reachable import reachable_cells
from ...proof.watchlist import Watchlist
from ...proof.workload import workloads_within
from ...runtime.monitor import SilentMonitor
from ...runtime.workers import Workers
from .method import places_on

_WORK = 1e9


def rehearsal_of_reach(problem: Problem) -> Callable[[], None]:
    """For what every job needs."""
    return _rehearsal(_reach, problem.model.signal is not None, False)


def rehearsal_of_tree(problem: Problem) -> Callable[[], None]:
    return _rehearsal(_grow_tree, problem.model.signal is not None, has_aims(problem))


@functools.lru_cache(None)
def _rehearsal(
    run: Callable[[Problem], None], by_signal: bool, is_aimed: bool
) -> Callable[[], None]:
    """The same function each time, which is how it is known to have been run."""
    kind = SensorType() if is_aimed else SensorType(hfov_deg=360, vfov_deg=180)
    model = Model(crisp=True, signal=Signal(1000, 100) if by_signal else None)
    problem = Problem(Terrain(np.zeros((2, 2))), 1, kind, model, sites=SitePoints([0], [0]))
    return functools.partial(run, problem)


def _reach(problem: Problem) -> None:
    reachable_cells(problem, Workers(), SilentMonitor())
    workloads_within(problem, _WORK)


def _grow_tree(problem: Problem) -> None:
    monitor, places = SilentMonitor(), functools.partial(places_on, problem)
    workloads = workloads_within(problem, _WORK)
    candidates = Candidates(Watchlist(problem, monitor), workloads, places, Workers(), monitor)
    Tree(candidates, limits_of(problem), [], 0.0, Allowance(_WORK, monitor))
