"""What each type would be on each of some sites: how high, how dear, and whether it is allowed."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from .cabling import run_m

if TYPE_CHECKING:
    from .problem import Problem


class Candidates(NamedTuple):
    """Tables by site and type. A sensor pays its cost, and a site the highest of its fees once."""

    heights_m: NDArray[np.float64]
    costs: NDArray[np.float64]
    fees: NDArray[np.float64]
    is_allowed: NDArray[np.bool_]

    @classmethod
    def of(
        cls, problem: Problem, sites: NDArray, type_ids: Sequence[int] | None = None
    ) -> Candidates:
        """For `SITE` records, and for all types unless some are named."""
        catalogue, cabling = problem.catalogue, problem.cabling
        offers = list(catalogue) if type_ids is None else [catalogue[each] for each in type_ids]
        heights_m = mounting_heights_m(problem, sites, type_ids)
        costs = np.zeros(heights_m.shape) + [offer.cost for offer in offers]
        fees = np.zeros(heights_m.shape) + sites["cost"][:, None]
        if cabling is not None and len(sites):
            ways_m = cabling.ways(sites["south_m"], sites["east_m"])[1]
            runs = cabling.costs(run_m(ways_m[:, None], heights_m))
            if cabling.per_site:
                fees += np.where(problem.holds_existing(sites["key"])[:, None], 0, runs)
            else:
                costs += runs
        is_allowed = np.isfinite(costs + fees) & [offer.max_count != 0 for offer in offers]
        if problem.terrain.has_bare_earth:
            cells = sites["row"][:, None], sites["col"][:, None]
            is_allowed &= ~problem.terrain.buries(cells, heights_m)
        costs, fees = (np.nan_to_num(each, posinf=0) for each in (costs, fees))
        return cls(heights_m, costs, fees, is_allowed)


def mounting_heights_m(
    problem: Problem, sites: NDArray, type_ids: Sequence[int] | None = None
) -> NDArray[np.float64]:
    """By site and type: the site's, or else the type's own."""
    offers = [problem.catalogue[each] for each in type_ids or range(len(problem.catalogue))]
    shares = [offer.height_share for offer in offers]
    given_m = sites["height_m"][:, None] + sites["span_m"][:, None] * shares
    return np.where(np.isnan(given_m), [float(offer.kind.height_m) for offer in offers], given_m)


def sites_for(problem: Problem, type_id: int, sites: NDArray) -> NDArray:
    """The `SITE` records on which that type is allowed, each with its height and its fee there."""
    own, sites = Candidates.of(problem, sites, [type_id]), sites.copy()
    sites["height_m"], sites["cost"], sites["span_m"] = own.heights_m[:, 0], own.fees[:, 0], 0
    return sites[own.is_allowed[:, 0]]
