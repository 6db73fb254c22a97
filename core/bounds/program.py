"""The covering program over some columns, in which sensors may be fractions.

    maximise  Σ values · min(1, shares @ x)   with  rules @ x ≤ caps  and  0 ≤ x ≤ most

x holds the number of sensors on each column, and then whether each site with a rule is in use.
"""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .candidates import CandidateList, ProgramColumn
from .demand_points import DemandPoints
from .limits import Limit
from .merging import equal_marks

UNSEEN = -1


class Program(NamedTuple):
    """Targets that the columns detect alike share a row."""

    values: NDArray[np.float64]
    demands: NDArray[np.float64]
    shares: sparse.csc_matrix  # of a row's demand, that a column meets
    row_of_target: NDArray[np.int64]  # or UNSEEN
    rules: sparse.csc_matrix  # the limits, then one for each site, then some for candidates
    caps: NDArray[np.float64]
    most: NDArray[np.float64]
    site_keys: NDArray[np.int64]


def program_of(
    candidates: CandidateList, columns: Sequence[ProgramColumn], limits: Sequence[Limit]
) -> Program:
    """Only sites that have a fee, or that could be full, have a rule."""
    chosen = np.array([column.candidate for column in columns], np.int64)
    records = candidates.records[chosen]
    has_fee = (records["fee"] > 0) & any(limit.by_fee for limit in limits)
    per_site = candidates.demand_points.problem.sensors_per_site
    is_ruled = has_fee | (per_site is not None)
    keys, firsts = np.unique(records["key"][is_ruled], return_index=True)
    sites = records[is_ruled][firsts]
    linked, firsts = np.unique(chosen[has_fee], return_index=True)
    links = records[has_fee][firsts]

    rules = sparse.csc_matrix(
        np.array([np.r_[limit.use(records), limit.site_use(sites)] for limit in limits])
    )
    if len(keys):
        # A site holds its places, and a candidate its copies, only as far as the site is in use.
        sums = sparse.vstack([_matches(keys, records["key"]), _matches(linked, chosen)])
        room = sparse.diags(np.r_[sites["places"], links["copies"]].astype(float))
        of_site = _matches(keys, np.r_[keys, links["key"]]).T
        rules = sparse.vstack([rules, sparse.hstack([sums, -room @ of_site])], "csc")
    caps = np.r_[[limit.cap for limit in limits], np.zeros(len(keys) + len(linked))]
    most = np.r_[records["copies"], np.ones(len(keys))]
    rows = _merged_rows(candidates.demand_points, columns, len(most))
    return Program(*rows, rules, caps, most, keys)


def _matches(sorted_keys: NDArray[np.int64], keys: NDArray[np.int64]) -> sparse.coo_matrix:
    """1 where the two are equal."""
    (found,) = np.nonzero(np.isin(keys, sorted_keys))
    entries = np.ones(len(found)), (sorted_keys.searchsorted(keys[found]), found)
    return sparse.coo_matrix(entries, (len(sorted_keys), len(keys)))


def _merged_rows(
    demand_points: DemandPoints, columns: Sequence[ProgramColumn], width: int
) -> tuple[NDArray, NDArray, sparse.csc_matrix, NDArray[np.int64]]:
    counts = [len(column.footprint.cells) for column in columns] + [0] * (width - len(columns))
    targets = np.concatenate([np.empty(0, np.uint32), *(c.footprint.cells for c in columns)])
    chances = np.concatenate([np.empty(0), *(column.footprint.chances for column in columns)])
    entries = chances, targets.view(np.int32), np.cumsum([0, *counts])
    detections = sparse.csc_matrix(entries, (len(demand_points), width))
    # Equal sums of random numbers mean equal rows. A mistake could only loosen the bound.
    marks = detections @ np.random.default_rng(0).uniform(1, 2, width)
    seen = np.flatnonzero((marks > 0) & (demand_points.values > 0))
    firsts, groups = equal_marks(marks[seen] + np.pi * demand_points.demands[seen])
    row_of_target, kept = np.full(len(demand_points), UNSEEN), seen[firsts]
    row_of_target[seen] = groups
    values = np.bincount(row_of_target[seen], demand_points.values[seen], len(kept))
    shares, demands = detections[kept], demand_points.demands[kept]
    shares.data /= demands[shares.indices]
    return values, demands, shares, row_of_target
