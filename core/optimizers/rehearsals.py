"""Tiny jobs that call the kernels which a problem needs, so that they are compiled up front."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ..domain.catalogue import Catalogue, Offer
from ..domain.model import Model
from ..domain.options import Effort, Method, Options
from ..domain.problem import Problem
from ..domain.radio import Links, Node, Signal
from ..domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, SensorType
from ..domain.terrain import Terrain
from ..screening.gains import rehearse_screening
from ..search.context import SearchContext
from ..search.sampling import Sampler
from ..sensing.tiled_coverage import rehearse_coverage, rehearse_signal
from .automatic.crossover import rehearse_crossover
from .automatic.moves import shares_masts
from .automatic.shortlist import may_be_screened
from .exact.rehearsal import rehearsal_of_reach
from .registry import placer_for


def rehearsals_for(problem: Problem) -> list[Callable[[], None]]:
    buys, signal = not problem.has_fixed_count or problem.has_site_costs, problem.model.signal
    has_aims = any(kind.pans or kind.tilts for kind in problem.catalogue.sensor_kinds)
    is_needed = {
        rehearse_coverage: True,
        rehearse_search: True,
        rehearse_crossover: True,
        rehearsal_of_reach(problem): True,
        rehearse_purchases: buys or shares_masts(problem),
        rehearse_exchanges: buys and not has_aims and problem.links is None,
        rehearse_screening: may_be_screened(problem),
        rehearse_signal: signal is not None,
        rehearse_signal_search: signal is not None,
        rehearse_connection: problem.links is not None,
    }
    return [rehearsal for rehearsal, needed in is_needed.items() if needed]


def rehearse_search() -> None:
    for method in Method.AUTOMATIC, Method.ANNEALING:
        _rehearse(method)


def rehearse_purchases() -> None:
    _rehearse(kind=Catalogue([Offer(SensorType())] * 2), budget=3, site_cost=1)


def rehearse_exchanges() -> None:
    _rehearse(kind=SensorType(hfov_deg=FULL_HFOV_DEG, vfov_deg=FULL_VFOV_DEG), budget=1)


def rehearse_signal_search() -> None:
    _rehearse(model=Model(signal=Signal(1000, 100)))


def rehearse_connection() -> None:
    _rehearse(links=Links([Node(0, 0, 1)]))


def _rehearse(method: Method = Method.AUTOMATIC, **settings: Any) -> None:
    problem = Problem(Terrain(np.zeros((2, 2))), 1, **settings)
    context = SearchContext(Options(Effort.QUICK, iterations=1))
    placer_for(method, problem)(problem, Sampler(problem), context)
