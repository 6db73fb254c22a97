"""The runs of cable, or of track, that join each new sensor to a hub, and what they cost."""

from __future__ import annotations

import copy
from typing import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, require_between, require_positive
from .segments import Feet, Segments, as_pairs

# Routes whose ends come this near to another route are joined to it.
_JOINED_M = 0.25
_DECIMALS = 4
NO_HUB = -1


class Cabling:
    """Each hub and each route is a row of (south, east) places, in metres from the top left.

    A hub of one place is a point. A run is the shortest way to a hub along the routes, which it
    joins at their nearest point, or straight without routes. Routes meet where they share a place
    or where one ends on another.

    It costs `cost_per_m` for each sensor or, `per_site`, for the highest on each site. One over
    `max_m` costs `long_cost` more; without that, no new sensor stands so far away.
    """

    def __init__(
        self,
        hubs: Sequence[ArrayLike],
        routes: Sequence[ArrayLike] = (),
        *,
        cost_per_m: float = 0.0,
        max_m: float | None = None,
        long_cost: float | None = None,
        per_site: bool = False,
    ) -> None:
        require_between("The cost of a metre of a run", cost_per_m, 0)
        if max_m is not None:
            require_positive("The longest run", max_m)
        if long_cost is not None:
            require_between("The cost of a long run", long_cost, 0)
        if len(hubs) == 0:
            raise InputError("The runs have no hub to lead to. Give at least one.")
        self.cost_per_m, self.long_cost, self.per_site = float(cost_per_m), long_cost, per_site
        self.max_m = np.inf if max_m is None else float(max_m)
        self._hubs, self._corner = Segments.along(list(map(_as_places, hubs))), 0j
        self._routes = _Routes(self._hubs, list(map(_as_places, routes))) if len(routes) else None

    @property
    def unreached_routes(self) -> list[int]:
        """The indices of those from which no way leads to a hub."""
        return self._routes.unreached if self._routes else []

    @property
    def is_priced(self) -> bool:
        return bool(self.cost_per_m or (self.long_cost and self.max_m < np.inf))

    def seen_from(self, south_m: float, east_m: float) -> Cabling:
        """For places that count from that corner."""
        other = copy.copy(self)
        other._corner = self._corner + south_m + 1j * east_m
        return other

    def ways(self, south_m: ArrayLike, east_m: ArrayLike) -> tuple[NDArray, NDArray[np.float64]]:
        """The hub of each place, or NO_HUB, and the length of the way there on the map."""
        places = np.atleast_1d(np.add(south_m, np.multiply(1j, east_m))) + self._corner
        if self._routes:
            return self._routes.ways(places)[:2]
        feet = self._hubs.nearest(places)
        return self._hubs.owners[feet.pieces], abs(feet.places - places)

    def way_from(self, south_m: float, east_m: float) -> NDArray[np.float64]:
        """Its places, up to the hub."""
        place = np.array([south_m + 1j * east_m + self._corner])
        rest = self._routes.way_from(place) if self._routes else self._hubs.nearest(place).places
        return as_pairs(np.r_[place, rest] - self._corner)

    def costs(self, runs_m: NDArray[np.float64]) -> NDArray[np.float64]:
        """Infinite for a run that is not allowed."""
        extra = np.inf if self.long_cost is None else self.long_cost
        costs = self.cost_per_m * np.nan_to_num(runs_m, posinf=0)
        return np.where(np.isinf(runs_m), np.inf, np.where(runs_m > self.max_m, extra, 0) + costs)

    def may_serve(self, sites: NDArray, lowest_m: float) -> NDArray[np.bool_]:
        """Whether each of some neighbouring `SITE` records is near enough for a sensor."""
        places = sites["south_m"] + 1j * sites["east_m"] + self._corner
        middle = places.mean(keepdims=True)
        radius_m = abs(places - middle).max()
        if self.long_cost is None and abs(self._hubs.nearest(middle).places - middle)[0] > (
            self.max_m + radius_m
        ):
            return np.zeros(len(sites), bool)
        heights_m = np.nan_to_num(sites["height_m"], nan=lowest_m)
        ways_m = self.ways(sites["south_m"], sites["east_m"])[1]
        return np.isfinite(self.costs(run_m(ways_m, heights_m)))


def run_m(way_m: ArrayLike, height_m: ArrayLike) -> NDArray[np.float64]:
    """Along the ground and up to the sensor, in whole metres. A millimetre over is rounding."""
    return np.ceil(np.add(way_m, height_m) - 1e-3) + 0.0


class _Routes:
    """The shortest ways from every end of a piece to a hub."""

    def __init__(self, hubs: Segments, lines: list[NDArray[np.complex128]]) -> None:
        from scipy.sparse import coo_matrix
        from scipy.sparse.csgraph import dijkstra

        whole = Segments.along(lines)
        plugs, plug_hubs, plug_feet = _plugs(hubs, whole)
        loose, loose_feet = _junctions(lines, whole)
        feet = Feet(*map(np.concatenate, zip(plug_feet, loose_feet)))
        pieces = self._pieces = whole.cut_at(feet)
        starts, ends = np.r_[pieces.starts, plugs, loose], np.r_[pieces.ends, feet.places]
        self._places, nodes = np.unique(np.r_[starts, ends].round(_DECIMALS), return_inverse=True)
        self._ends = nodes.reshape(2, -1)
        # Once each, as the matrix would add up the lengths of two routes that share a stretch.
        edges = np.unique(np.sort(self._ends, axis=0), axis=1)
        lengths_m = abs(self._places[edges[0]] - self._places[edges[1]])
        graph = coo_matrix((lengths_m, tuple(edges)), (len(self._places),) * 2).tocsr()
        sources = self._ends[0, len(pieces.starts) :][: len(plugs)]
        self._away_m, self._next, reached = dijkstra(graph, False, sources, True, min_only=True)
        hub_of = np.full(len(self._places) + 1, NO_HUB)
        hub_of[sources] = plug_hubs
        self._hubs = hub_of[reached.clip(-1)]
        is_cut_off = np.isinf(self._away_m[self._ends[0, : len(pieces.starts)]])
        self.unreached: list[int] = np.unique(pieces.owners[is_cut_off]).tolist()

    def ways(self, places: NDArray) -> tuple[NDArray, NDArray[np.float64], NDArray, NDArray]:
        """The hub, the length, where it joins the routes, and the first node after that."""
        feet = self._pieces.nearest(places)
        ends = self._ends[:, feet.pieces]
        along_m = np.array([feet.shares, 1 - feet.shares]) * self._pieces.lengths_m[feet.pieces]
        ways_m = along_m + self._away_m[ends]
        nodes = ends[ways_m.argmin(axis=0), np.arange(len(places))]
        return self._hubs[nodes], abs(feet.places - places) + ways_m.min(axis=0), feet.places, nodes

    def way_from(self, place: NDArray) -> NDArray[np.complex128]:
        _, _, foot, first = self.ways(place)
        nodes = first.tolist()
        while self._next[nodes[-1]] >= 0:
            nodes.append(self._next[nodes[-1]])
        return np.r_[foot, self._places[nodes]]


def _plugs(hubs: Segments, routes: Segments) -> tuple[NDArray, NDArray[np.intp], Feet]:
    """Where each hub comes nearest to the routes. A line does so wherever it meets them."""
    owners, feet = np.tile(hubs.owners, 2), routes.nearest(np.r_[hubs.starts, hubs.ends])
    places = hubs.feet(feet.places, np.tile(np.arange(len(hubs.starts)), 2)).places
    gaps_m, least_m = abs(places - feet.places), np.full(owners.max() + 1, np.inf)
    np.minimum.at(least_m, owners, gaps_m)
    is_plug = gaps_m <= np.maximum(least_m[owners], _JOINED_M)
    return places[is_plug], owners[is_plug], Feet(*(each[is_plug] for each in feet))


def _junctions(lines: list[NDArray[np.complex128]], routes: Segments) -> tuple[NDArray, Feet]:
    """The ends of routes that lie on others, and where."""
    tips = np.concatenate([line[[0, -1]] for line in lines])
    near = routes.tree.query_ball_point(as_pairs(tips), routes.lengths_m.max() / 2 + _JOINED_M)
    tips = np.repeat(tips, [len(each) for each in near])
    feet = routes.feet(tips, np.concatenate(list(near)).astype(np.intp))
    is_joined = abs(feet.places - tips) <= _JOINED_M
    return tips[is_joined], Feet(*(each[is_joined] for each in feet))


def _as_places(line: ArrayLike) -> NDArray[np.complex128]:
    pairs = np.array(line, float, ndmin=2)
    if pairs.shape[1:] != (2,) or not (pairs.size and np.isfinite(pairs).all()):
        raise InputError("A hub or a route must be pairs of metres south and east.")
    return pairs[:, 0] + 1j * pairs[:, 1]
