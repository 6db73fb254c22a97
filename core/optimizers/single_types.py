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
from ..search.context import Journal, SearchContext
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
    offers = [number for number, offer in enumerate(catalogue) if offer in catalogue.sensor_offers]
    if len(offers) < 2:
        return mixed
    existing_percent, aside = context.journal.existing_percent, context.part(0, 0)

    def gain_of(layout: Layout) -> float:
        return exact_percent(problem, layout, aside) - existing_percent

    best, best_gain = mixed, gain_of(mixed)
    if covers_all(problem, existing_percent + best_gain):
        return mixed
    context.journal.keep(mixed)
    glance = replace(context.part(0, _GLANCING).at(Effort.QUICK), work_share=_GLANCE)
    gains = [gain_of(_alone(problem, offer, place, glance)) for offer in offers]
    for rank, index in enumerate(np.argsort(gains, kind="stable")[::-1]):
        if gains[index] * (1 + _BEYOND_GLANCE) <= best_gain:
            break
        part = context.part(_GLANCING, 1).part(1 - 0.5**rank, 1 - 0.5 ** (rank + 1))
        part = part.with_clock(context.clock)
        single = _alone(problem, offers[index], place, part.part(0, 0.1).at(Effort.QUICK))
        if context.options.effort != Effort.QUICK:
            if gain_of(single) * (1 + _BEYOND_QUICK) <= best_gain:
                continue
            single = _alone(problem, offers[index], place, part.part(0.1, 1))
        gain = gain_of(single)
        best, best_gain = (single, gain) if gain > best_gain else (best, best_gain)
        context.journal.keep(best)
    return best


def _alone(problem: Problem, offer: int, place: Place, context: SearchContext) -> Layout:
    """The very layout that a catalogue of that type and the relays would give."""
    offers = np.array([offer, *np.flatnonzero([kind.relay for kind in problem.catalogue.kinds])])
    own = replace(context.part(0, 1, quiet=True), journal=Journal(context.journal.existing_percent))
    layout = NO_POSES.copy()
    # A low type may have no site, or none that reaches a gateway.
    with suppress(InputError):
        if not context.is_out_of_time():
            single = problem.with_offers(offers.tolist())
            layout = place(single, Sampler(single), own).copy()
    context.journal.count(own.journal.evaluations, own.journal.was_hurried)
    layout["offer"] = offers[layout["offer"]]
    return layout
