"""Routes to sites that no node reaches yet, along sites whose links are worked out once."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...domain.radio import Links
from ...runtime.monitor import Monitor, checkpoint
from ...search.constraints.connection import Connection, Radio, antennas_on
from ...search.constraints.mounting import mounting_heights_m
from ...search.layout import Layout, new_layout
from .chain import Chain

# Links that are tested for one type of forwarder: about a tenth of a second.
_MOST_LINKS = 2e5
_MOST_SITES = 3000
# A branch leads to the best of up to this many sites.
_MOST_RIVALS = 30
# Their links are tested between two looks at Cancel.
_SITES_AT_ONCE = 100


class Backbone:
    def __init__(self, problem: Problem, links: Links, sites: NDArray, monitor: Monitor) -> None:
        self._radio, self._sites = Radio.of(problem, links), sites
        self._heights_m = mounting_heights_m(problem, sites)
        self._members = _high_and_spread(problem, sites, self._radio.rule.reach_m)
        self._forwarders = _forwarders(problem)
        self._linked = {}
        for offer in self._forwarders:
            antennas, rows = self._antennas(self._members, offer), []
            for first in range(0, len(antennas), _SITES_AT_ONCE):
                checkpoint(monitor, 0.0)
                stop = first + _SITES_AT_ONCE
                row = self._radio.links_between(antennas[first:stop], antennas[:stop])
                rows.append(np.pad(row, ((0, 0), (0, len(antennas) - row.shape[1]))))
            self._linked[offer] = np.vstack(rows) | np.vstack(rows).T

    def branch(self, chain: Chain, generator: np.random.Generator) -> Layout | None:
        """A promising sensor, and the fewest forwarders that connect it to the chain's network."""
        network: Connection = chain.connection
        offer = generator.choice(chain.moves.new_offers)
        rivals = generator.integers(len(self._sites), size=generator.integers(1, _MOST_RIVALS))
        end = chain.best_pose(rivals, offer)
        forwarder, (nodes, node_hops) = generator.choice(self._forwarders), network.reached()
        end_antenna = self._antennas(end["site"], offer)
        if self._radio.links_between(end_antenna, nodes[node_hops < network.max_hops]).any():
            return end

        # Outward from the end, until a node is met that has hops to spare.
        antennas, linked = self._antennas(self._members, forwarder), self._linked[forwarder]
        rings = [np.flatnonzero(self._radio.links_between(end_antenna, antennas)[0])]
        is_met = np.isin(np.arange(len(antennas)), rings[0])
        while len(rings[-1]):
            spare = nodes[node_hops + len(rings) < network.max_hops]
            joins = self._radio.links_between(antennas[rings[-1]], spare).any(axis=1)
            if joins.any():
                route = [generator.choice(rings[-1][joins])]
                for ring in rings[-2::-1]:
                    route.append(generator.choice(ring[linked[route[-1], ring]]))
                return np.concatenate([new_layout(self._members[route], offers=forwarder), end])
            rings.append(np.flatnonzero(linked[rings[-1]].any(axis=0) & ~is_met))
            is_met[rings[-1]] = True
        return None

    def _antennas(self, sites: NDArray, offer: int) -> NDArray:
        return antennas_on(self._sites[sites], self._heights_m[sites, offer])


def _forwarders(problem: Problem) -> list[int]:
    """The cheapest and the tallest relay, and the same of the sensors, which forward too."""
    catalogue, chosen = problem.catalogue, set()
    for relays in True, False:
        offers = [n for n, o in enumerate(catalogue) if o.kind.relay == relays and o.max_count != 0]
        if offers:
            chosen.add(min(offers, key=lambda n: catalogue[n].cost))
            chosen.add(max(offers, key=lambda n: catalogue[n].kind.height_m))
    return sorted(chosen)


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
