"""Routes to sites that no node reaches yet, along sites whose links are worked out once."""

from __future__ import annotations

import math
from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ...domain.problem import Problem
from ...runtime.monitor import Monitor, checkpoint
from ...search.constraints.connection import Connection, state_for
from ...search.constraints.scope import Scope
from ...search.layout import Layout, new_layout
from .annealer import Annealer

# Links that are tested for one type of forwarder: about a tenth of a second.
_MOST_LINKS = 2e5
_MOST_SITES = 3000
# A branch leads to the best of up to this many sites.
_MOST_RIVALS = 30
# The hops to a site are only estimated, so the other branches may lead anywhere.
_WITHIN_REACH = 0.85
# Their links are tested between two looks at Cancel.
_SITES_AT_ONCE = 100


class Backbone:
    def __init__(self, problem: Problem, sites: NDArray, monitor: Monitor) -> None:
        network = cast(Connection, state_for(Scope(problem, sites)))
        self._tester, self._sites = network.tester, sites
        self._all_antennas = network.antennas
        self._members = _high_and_spread(problem, sites, self._tester.rule.reach_m)
        self._forwarders = _forwarders(problem)
        self._linked = {}
        for type_id in self._forwarders:
            antennas, rows = self._antennas(self._members, type_id), []
            for first in range(0, len(antennas), _SITES_AT_ONCE):
                checkpoint(monitor, 0.0)
                stop = first + _SITES_AT_ONCE
                row = self._tester.links_between(antennas[first:stop], antennas[:stop])
                rows.append(np.pad(row, ((0, 0), (0, len(antennas) - row.shape[1]))))
            self._linked[type_id] = np.vstack(rows) | np.vstack(rows).T
        self._hops = self._estimated_hops(network)
        self._most_hops = min(network.max_hops, _longest_affordable_route(problem))

    def branch(self, annealer: Annealer, generator: np.random.Generator) -> Layout | None:
        """A promising sensor, and the fewest forwarders that connect it to the network."""
        network: Connection = annealer.connection
        type_id = generator.choice(annealer.moves.new_types)
        end = annealer.best_pose(self._rivals(generator), type_id)
        # The cheaper of two, as a route of dear ones seldom pays.
        forwarder = min(
            generator.choice(self._forwarders, 2), key=annealer.ledger.prices.__getitem__
        )
        nodes, node_hops = network.reached()
        end_antenna = self._antennas(end["site"], type_id)
        if self._tester.links_between(end_antenna, nodes[node_hops < network.max_hops]).any():
            return end

        # Outward from the end, until a node is met that has hops to spare.
        antennas, linked = self._antennas(self._members, forwarder), self._linked[forwarder]
        rings = [np.flatnonzero(self._tester.links_between(end_antenna, antennas)[0])]
        is_met = np.isin(np.arange(len(antennas)), rings[0])
        while len(rings[-1]):
            spare = nodes[node_hops + len(rings) < network.max_hops]
            joins = self._tester.links_between(antennas[rings[-1]], spare).any(axis=1)
            if joins.any():
                route = [generator.choice(rings[-1][joins])]
                for ring in rings[-2::-1]:
                    route.append(generator.choice(ring[linked[route[-1], ring]]))
                return np.concatenate([new_layout(self._members[route], type_ids=forwarder), end])
            rings.append(np.flatnonzero(linked[rings[-1]].any(axis=0) & ~is_met))
            is_met[rings[-1]] = True
        return None

    def _rivals(self, generator: np.random.Generator) -> NDArray[np.intp]:
        """Mostly sites that a route could reach, or the best one would nearly always be too far."""
        hops = self._hops[self._hops <= self._most_hops]
        sites = np.arange(len(self._sites))
        if len(hops) and generator.random() < _WITHIN_REACH:
            sites = sites[self._hops <= generator.choice(hops, 2).max()]
        return generator.choice(sites, int(_MOST_RIVALS ** generator.random()))

    def _estimated_hops(self, network: Connection) -> NDArray[np.float64]:
        """From each site to a gateway, by the member that is nearest to it."""
        nodes, node_hops = network.reached()
        hops = np.full(len(self._members), np.inf)
        for type_id in self._forwarders:
            linked = self._tester.links_between(self._antennas(self._members, type_id), nodes)
            hops = np.minimum(hops, np.where(linked, node_hops + 1, np.inf).min(axis=1))
        linked, count = np.logical_or.reduce(list(self._linked.values())), 1
        while (np.isfinite(hops) & (hops >= count)).any():
            hops[linked[hops == count].any(axis=0) & (hops > count)] = count + 1
            count += 1
        places = np.column_stack([self._sites["south_m"], self._sites["east_m"]])
        return hops[cKDTree(places[self._members]).query(places)[1]]

    def _antennas(self, sites: NDArray, type_id: int) -> NDArray:
        return self._all_antennas[sites, type_id]


def _forwarders(problem: Problem) -> list[int]:
    """The cheapest and the tallest relay, and the same of the sensors, which forward too."""
    catalogue, chosen = problem.catalogue, set()
    for relays in True, False:
        type_ids = [
            n for n, o in enumerate(catalogue) if o.kind.relay == relays and o.max_count != 0
        ]
        if type_ids:
            chosen.add(min(type_ids, key=lambda n: catalogue[n].cost))
            chosen.add(max(type_ids, key=lambda n: catalogue[n].kind.height_m))
    return sorted(chosen)


def _longest_affordable_route(problem: Problem) -> float:
    """In hops, if all were spent on one sensor and its forwarders."""
    goal, offers = problem.goal, [offer for offer in problem.catalogue if offer.max_count != 0]
    has_relays = any(offer.kind.relay for offer in offers)
    most = math.inf if has_relays else goal.sensor_count or math.inf
    least_cost = min(offer.cost for offer in offers)
    if goal.budget is None or least_cost == 0:
        return most
    left = goal.budget - min(offer.cost for offer in problem.catalogue.sensor_offers)
    return min(most, 1 + round(left / least_cost, 6))


def _high_and_spread(problem: Problem, sites: NDArray, reach_m: float) -> NDArray[np.intp]:
    """The highest site of each block, for as many blocks as their links can be tested."""
    south_m, east_m = sites["south_m"], sites["east_m"]
    span_m = max(np.ptp(south_m), np.ptp(east_m), 1.0)
    share_in_reach = min(math.pi * (reach_m / span_m) ** 2, 1.0)
    wanted = min(math.sqrt(2 * _MOST_LINKS / share_in_reach), _MOST_SITES)
    members = np.argsort(-problem.terrain.ground_m[sites["row"], sites["col"]], kind="stable")
    side_m = span_m / wanted
    while len(members) > wanted:
        blocks = south_m[members] // side_m + 1j * (east_m[members] // side_m)
        thinned = members[np.sort(np.unique(blocks, return_index=True)[1])]
        members, side_m = thinned if len(thinned) <= wanted else members, side_m * 1.15
    return members
