"""The sites that a network needs, whether or not they see a target: those on the way home."""

from __future__ import annotations

import math
from typing import Sequence, cast

import numpy as np

from ..domain.problem import Problem
from ..domain.radio import Node
from ..domain.sites import NO_KEYS, Keys
from ..domain.window import Window
from ..runtime.errors import InputError
from ..runtime.monitor import Monitor, checkpoint
from .constraints.connection import Connection, state_for
from .constraints.scope import Scope
from .site_selection import sites_in

# Sites along the way, as a share of those of the whole search.
_SHARE_ON_THE_WAY = 0.25
# Round each node that is in place, so many sites are tried at each scale.
_SIDE_SITES = 8
# Of the sites that link to it, the search takes so many.
_FIRST_HOPS = 40
_SITES_AT_ONCE = 20_000
_MOST_SITES_TO_TRY = 2 * 10**6


def network_sites(problem: Problem, site_count: int, monitor: Monitor) -> Keys:
    """Some that link to a gateway, and some all over the terrain. None without links."""
    if problem.links is None:
        return NO_KEYS
    stride = math.ceil(math.sqrt(2 * len(problem.sites) / (_SHARE_ON_THE_WAY * site_count)))
    stride = 1 if len(problem.sites) <= site_count else stride
    on_the_way = sites_in(problem, problem.terrain.window, stride)
    while len(on_the_way) > site_count:
        stride *= 2
        on_the_way = sites_in(problem, problem.terrain.window, stride)
    return np.union1d(on_the_way, _first_hops(problem, problem.links.gateways, on_the_way, monitor))


def _first_hops(problem: Problem, gateways: Sequence[Node], spread: Keys, monitor: Monitor) -> Keys:
    """Sites are tried at ever larger scales round each gateway, and only then all of them."""
    terrain, found = problem.terrain, []
    for gateway in gateways:
        cell, stride, near = Window.of_cell(gateway.row, gateway.col), 1, [spread]
        while stride * _SIDE_SITES < 2 * max(terrain.shape):
            half = stride * _SIDE_SITES // 2
            near.append(sites_in(problem, cell.padded(half, half), stride))
            stride *= 3
        linked = _linked(problem, np.setdiff1d(np.concatenate(near), spread), monitor)
        found.append(linked[:: len(linked) // _FIRST_HOPS + 1])
    keys = np.concatenate([*found, _linked(problem, spread, monitor)[:1]])
    if len(keys) == 0:
        stride = math.ceil(math.sqrt(len(problem.sites) / _MOST_SITES_TO_TRY))
        keys = _linked(problem, sites_in(problem, terrain.window, stride), monitor)
        keys = keys[:: len(keys) // _FIRST_HOPS + 1]
    if len(keys) == 0:
        raise InputError(
            f"None of the {len(problem.sites):,} usable sites is within a gateway's reach, so no "
            "sensor could report. Mount the gateways or the sensors higher, allow sites nearer "
            "to a gateway, or give a longer link range (LINK_RANGE) or a larger link budget."
        )
    return keys


def _linked(problem: Problem, keys: Keys, monitor: Monitor) -> Keys:
    """Those on which some type may link to a gateway, or to an existing sensor that does."""
    sites = problem.site_records(keys)
    network = cast(Connection, state_for(Scope(problem, sites)))
    nodes, hops = network.reached()
    # The best of every type's height and radio.
    nodes, antennas = nodes[hops < network.max_hops], network.antennas[:, 0].copy()
    for field in "height_m", "send_db", "hear_db":
        antennas[field] = network.antennas[field].max(axis=1)
    is_linked = np.zeros(len(keys), bool)
    for first in range(0, len(keys), _SITES_AT_ONCE):
        checkpoint(monitor, 0.0)
        some = slice(first, first + _SITES_AT_ONCE)
        is_linked[some] = network.tester.links_between(antennas[some], nodes).any(axis=1)
    return keys[is_linked]
