"""Tiny jobs that call the kernels which a problem needs, so that they are compiled up front."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from ..domain.catalogue import Catalogue, Offer
from ..domain.model import Model
from ..domain.options import Effort, Method, Options
from ..domain.problem import FEW_SITES, Problem
from ..domain.radio import Links, Node, Signal
from ..domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, SensorType
from ..domain.terrain import Terrain
from ..screening.gains import warm_up_screening
from ..search.context import SearchContext
from ..search.sampling import Sampler
from ..sensing.tiled_coverage import warm_ups_of
from .automatic.moves import shares_masts
from .automatic.shortlist import may_be_screened
from .exact.warm_up import warm_up_of_reach
from .registry import optimizer_for


def warm_ups_for(problem: Problem) -> list[Callable[[], None]]:
    buys, signal = not problem.has_fixed_count or problem.has_site_costs, problem.model.signal
    has_aims = problem.catalogue.has_aims
    is_needed = {
        warm_up_search: True,
        warm_up_of_reach(problem): True,
        warm_up_masts: shares_masts(problem),
        warm_up_gain_table: (buys or len(problem.sites) < FEW_SITES or may_be_screened(problem))
        and not has_aims
        and problem.links is None,
        warm_up_screening: may_be_screened(problem),
        warm_up_signal_search: signal is not None,
        warm_up_connection: problem.links is not None,
    }
    own = [warm_up for warm_up, needed in is_needed.items() if needed]
    return [*warm_ups_of(problem.model), *own]


def warm_up_search() -> None:
    _warm_up()


def warm_up_masts() -> None:
    _warm_up(kind=Catalogue([Offer(SensorType())] * 2), budget=3, site_cost=1)


def warm_up_gain_table() -> None:
    _warm_up(kind=SensorType(hfov_deg=FULL_HFOV_DEG, vfov_deg=FULL_VFOV_DEG), budget=1)


def warm_up_signal_search() -> None:
    _warm_up(model=Model(signal=Signal(1000, 100)))


def warm_up_connection() -> None:
    _warm_up(links=Links([Node(0, 0, 1)]))


def _warm_up(**settings: Any) -> None:
    problem = Problem(Terrain(np.zeros((2, 2))), 1, **settings)
    context = SearchContext(Options(Effort.QUICK))
    optimizer_for(Method.AUTOMATIC, problem).place(problem, Sampler(problem), context)
