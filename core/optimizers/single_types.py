"""Holds a plan from a catalogue against the plans of its single types.

A search that also chooses types spreads its work thinner. So where one type is nearly as good
as any mix, the search for that type alone can do better.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..domain.options import Effort
from ..domain.problem import Problem
from ..runtime.errors import InputError
from ..search.context import SearchContext, Statistics
from ..search.exact_scoring import exact_percent
from ..search.layout import NO_POSES, Layout
from ..search.sampling import Sampler
from .automatic.method import covers_all
from .optimizer import Place

# Of a quick search's work, for a first look at each type.
_GLANCE = 0.15
# A full search passes the gain of a glance, and of a quick search, by less than these shares.
_BEYOND_GLANCE, _BEYOND_QUICK = 0.1, 0.035
# Of the progress bar.
_GLANCING = 0.1


def no_worse_than_one_type(
    problem: Problem, place: Place, mixed: Layout, context: SearchContext
) -> Layout:
    """`mixed`, unless a search for one of the types alone does better."""
    catalogue = problem.catalogue
    type_ids = [
        number for number, type_id in enumerate(catalogue) if type_id in catalogue.sensor_offers
    ]
    if len(type_ids) < 2:
        return mixed
    existing_percent, aside = context.stats.existing_percent, context.part(0, 0)

    def gain_of(layout: Layout) -> float:
        return exact_percent(problem, layout, aside) - existing_percent

    best, best_gain = mixed, gain_of(mixed)
    if covers_all(problem, existing_percent + best_gain):
        return mixed
    context.stats.keep(mixed)
    glance = replace(context.part(0, _GLANCING).at(Effort.QUICK), work_share=_GLANCE)
    gains = [gain_of(_alone(problem, type_id, place, glance)) for type_id in type_ids]
    for rank, index in enumerate(np.argsort(gains, kind="stable")[::-1]):
        if gains[index] * (1 + _BEYOND_GLANCE) <= best_gain:
            break
        part = context.part(_GLANCING, 1).part(1 - 0.5**rank, 1 - 0.5 ** (rank + 1))
        part = part.with_clock(context.clock)
        single = _alone(problem, type_ids[index], place, part.part(0, 0.1).at(Effort.QUICK))
        if context.options.effort != Effort.QUICK:
            if gain_of(single) * (1 + _BEYOND_QUICK) <= best_gain:
                continue
            single = _alone(problem, type_ids[index], place, part.part(0.1, 1))
        gain = gain_of(single)
        best, best_gain = (single, gain) if gain > best_gain else (best, best_gain)
        context.stats.keep(best)
    return best


def _alone(problem: Problem, type_id: int, place: Place, context: SearchContext) -> Layout:
    """The very layout that a catalogue of that type and the relays would give."""
    type_ids = np.array(
        [type_id, *np.flatnonzero([sensor_type.relay for sensor_type in problem.catalogue.kinds])]
    )
    own = replace(context.part(0, 1, quiet=True), stats=Statistics(context.stats.existing_percent))
    layout = NO_POSES.copy()
    # A low type may have no site, or none that reaches a gateway.
    with suppress(InputError):
        if not context.is_out_of_time():
            single = problem.with_offers(type_ids.tolist())
            layout = place(single, Sampler(single), own).copy()
    context.stats.count(own.stats.evaluations, own.stats.was_hurried)
    layout["type"] = type_ids[layout["type"]]
    return layout
