"""Turns fractions of sensors into a layout, by placing the surest and solving for the rest."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...bounds.candidates import CandidateList, ProgramColumn
from ...bounds.limits import Limit, distances_m
from ...bounds.relaxation import Relaxation, Stop, tighten
from ...bounds.work_limit import WorkLimit

# Columns with this much of a sensor are placed together.
_SURE, _SLIVER = 0.85, 1e-6
_TOLERANCE, _ROUNDS = 0.05, 3
# A dive may finish after the work limit is spent, as all the work so far was for its sake.
_OVERDRAFT = 1.25


def dive(
    candidates: CandidateList, start: Relaxation, to_beat: float, work_limit: WorkLimit
) -> list[ProgramColumn] | None:
    """A column for each sensor, within the limits and the spacing. None if it falls short."""
    placed: list[ProgramColumn] = []
    part = start._replace(active=start.shortlist)
    stop = Stop(to_beat, _TOLERANCE, _ROUNDS, drops_candidates=False)
    while part.in_use:
        fresh, part = _place_surest(candidates, part)
        candidates, placed = candidates.after(fresh), placed + fresh
        if len(part.active):
            part = tighten(candidates, part, stop, work_limit)
            if part.bound < to_beat or work_limit.spent > _OVERDRAFT * work_limit.work:
                return None
    return placed if candidates.demand_points.percent >= to_beat else None


def _place_surest(
    candidates: CandidateList, part: Relaxation
) -> tuple[list[ProgramColumn], Relaxation]:
    """Also returns what is left to decide."""
    records, limits = candidates.records[part.active], part.limits
    spacing_m = candidates.demand_points.problem.min_spacing_m
    amounts = part.amounts.copy()
    placed: list[ProgramColumn] = []
    places = part.active.searchsorted([column.candidate for column in part.columns])
    is_open = _fits(records, limits)
    while is_open[places].any():
        surest = np.where(is_open[places], amounts, -np.inf).argmax()
        if amounts[surest] < (_SURE if placed else _SLIVER):
            break
        placed.append(part.columns[surest])
        amounts[surest] -= 1
        record = records[places[surest], None].copy()
        limits = [limit._replace(cap=limit.cap - _use(limit, record)[0]) for limit in limits]
        on_site = records["key"] == record["key"]
        records["fee"][on_site] = 0.0
        records["places"][on_site] -= 1
        is_open &= _fits(records, limits)
        if spacing_m:
            away_m = distances_m(records, record["south_m"][0], record["east_m"][0])
            is_open &= on_site | (away_m >= spacing_m)
    active, is_kept = part.active[is_open], is_open[places]
    return placed, part._replace(
        limits=limits,
        active=active,
        shortlist=active,
        bound=math.inf,
        columns=[column for column, kept in zip(part.columns, is_kept) if kept],
        amounts=amounts[is_kept].clip(0),
    )


def _use(limit: Limit, records: NDArray) -> NDArray[np.float64]:
    return limit.use(records) + limit.site_use(records)


def _fits(records: NDArray, limits: list[Limit]) -> NDArray[np.bool_]:
    """A least number of sensors, whose uses are negative, bars nothing."""
    fits = records["places"] > 0
    for limit in limits:
        fits &= _use(limit, records) <= max(limit.cap, 0)
    return fits
