"""Every new sensor reaches a gateway, within the most hops that are allowed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...network.links import LinkRule, is_linked, path_between
from ...runtime.jit import as_int, inner_kernel, kernel
from ...visibility.radio.profile import Profile
from ...visibility.scene import Scene, scene_of
from ..layout import VACANT, Layout, sensors_of
from .mounting import mounting_heights_m
from .scope import Scope

ANTENNA = np.dtype([("row", np.int64), ("col", np.int64), ("height_m", np.float64)])
_ABSENT, _GATEWAY, _EXISTING, _NEW = range(4)
UNREACHED = 2**30


class Radio(NamedTuple):
    """What decides whether two antennas are linked."""

    scene: Scene
    rule: LinkRule
    profile: Profile

    @classmethod
    def of(cls, problem: Problem) -> Radio:
        assert problem.links is not None  # nosec B101
        scene = scene_of(problem)
        return cls(scene, LinkRule.of(problem.links, problem.model), Profile.for_scene(scene))

    def for_one_task(self) -> Radio:
        return self._replace(profile=Profile.for_scene(self.scene))

    def links_between(self, these: NDArray, those: NDArray) -> NDArray[np.bool_]:
        linked = np.empty((len(these), len(those)), bool)
        _link_all(self.for_one_task(), these, those, linked)
        return linked


class Connection(NamedTuple):
    """The nodes that never move come first, and then one for each slot of the layout."""

    radio: Radio
    max_hops: int
    heights_m: NDArray[np.float64]  # by site and offer
    fixed_count: int
    antennas: NDArray
    roles: NDArray[np.int8]
    linked: NDArray[np.bool_]
    hops: NDArray[np.int64]  # without the sensor that is lifted out
    trial_hops: NDArray[np.int64]
    trial_links: NDArray[np.bool_]
    queue: NDArray[np.int64]
    orphans: NDArray[np.int64]  # one number: the new sensors that `hops` leaves unreached

    def emptied(self, slots: int) -> Connection:
        fixed, count = self.fixed_count, self.fixed_count + slots
        antennas: NDArray = np.full(count, np.array((-1, -1, math.nan), ANTENNA))
        roles, linked = np.zeros(count, np.int8), np.zeros((count, count), bool)
        antennas[:fixed], roles[:fixed] = self.antennas[:fixed], self.roles[:fixed]
        linked[:fixed, :fixed] = self.linked[:fixed, :fixed]
        hops, trial_hops, queue = np.zeros((3, count), np.int64)
        return Connection(
            self.radio.for_one_task(), self.max_hops, self.heights_m, fixed, antennas, roles,
            linked, hops, trial_hops, np.zeros(count, bool), queue, np.zeros(1, np.int64),
        )  # fmt: skip

    def hops_now(self) -> NDArray[np.int64]:
        """Of each node, with no sensor lifted out."""
        hops = np.empty_like(self.hops)
        _spread_from_gateways(self, hops)
        return hops

    def orphan_count(self) -> int:
        return _spread_from_gateways(self, np.empty_like(self.hops))


def state_for(scope: Scope) -> Connection | None:
    problem, links = scope.problem, scope.problem.links
    if links is None:
        return None
    existing, fixed = problem.existing_on_terrain, sensors_of(problem, scope.fixed)
    nodes = [*links.gateways, *((s.row, s.col, s.kind.height_m) for s in existing + fixed)]
    antennas, radio = np.array(list(map(tuple, nodes)), ANTENNA), Radio.of(problem)
    counts = len(links.gateways), len(existing), len(fixed)
    roles = np.repeat(np.array([_GATEWAY, _EXISTING, _NEW], np.int8), counts)
    heights_m, none = mounting_heights_m(problem, scope.sites), np.empty(0, np.int64)
    return Connection(
        radio, int(links.max_hops or UNREACHED - 1), heights_m, len(nodes), antennas, roles,
        radio.links_between(antennas, antennas), none, none, np.empty(0, bool), none, none,
    )  # fmt: skip


def antennas_on(sites: NDArray, heights_m: NDArray[np.float64]) -> NDArray:
    antennas: NDArray = np.empty(len(sites), ANTENNA)
    antennas["row"], antennas["col"], antennas["height_m"] = sites["row"], sites["col"], heights_m
    return antennas


@inner_kernel
def violation(
    state: Connection, sites: NDArray, poses: Layout, sensor: int, site: int, offer: int
) -> float:
    """The number of new sensors that would reach no gateway."""
    orphans, node = state.orphans[0], state.fixed_count + sensor
    if offer == VACANT:
        return orphans
    row, col, height_m = sites[site]["row"], sites[site]["col"], state.heights_m[site, offer]
    is_reached = False
    for other in range(len(state.roles)):
        if state.hops[other] < state.max_hops and not is_reached:
            is_reached = _reaches(state.radio, row, col, height_m, state.antennas[other])
    if not is_reached or orphans == 0:
        return orphans + (not is_reached)

    _link_node(state, row, col, height_m, state.trial_links)
    _swap_links(state, node)
    state.roles[node] = _NEW
    orphans = _spread_from_gateways(state, state.trial_hops)
    state.roles[node] = _ABSENT
    _swap_links(state, node)
    return orphans


@inner_kernel
def lift(state: Connection, sites: NDArray, poses: Layout, sensor: int) -> None:
    state.roles[state.fixed_count + sensor] = _ABSENT
    state.orphans[0] = _spread_from_gateways(state, state.hops)


@inner_kernel
def put(state: Connection, sites: NDArray, poses: Layout, sensor: int) -> None:
    site, offer, node = poses[sensor]["site"], poses[sensor]["offer"], state.fixed_count + sensor
    if offer == VACANT:
        return
    own = state.antennas[node]
    row, col, height_m = sites[site]["row"], sites[site]["col"], state.heights_m[site, offer]
    if own["row"] != row or own["col"] != col or own["height_m"] != height_m:
        own["row"], own["col"], own["height_m"] = row, col, height_m
        _link_node(state, row, col, height_m, state.trial_links)
        _swap_links(state, node)
    state.roles[node] = _NEW


@inner_kernel
def _link_node(
    state: Connection, row: int, col: int, height_m: float, links: NDArray[np.bool_]
) -> None:
    """Also to absent nodes, which may be put back where they stood."""
    for other in range(len(links)):
        antenna = state.antennas[other]
        links[other] = antenna["row"] >= 0 and _reaches(state.radio, row, col, height_m, antenna)


@inner_kernel
def _swap_links(state: Connection, node: int) -> None:
    """Exchange a node's links with `trial_links`."""
    for other in range(len(state.roles)):
        before = state.linked[node, other]
        state.linked[node, other] = state.linked[other, node] = state.trial_links[other]
        state.trial_links[other] = before


@kernel
def _spread_from_gateways(state: Connection, hops: NDArray[np.int64]) -> int:
    """A breadth-first search. Returns the number of new sensors that it does not reach."""
    # The queue holds the reached nodes, and after them those that wait to be.
    queue, reached, present = state.queue, 0, 0
    for node in range(len(hops)):
        hops[node] = 0 if state.roles[node] == _GATEWAY else UNREACHED
        if state.roles[node] != _ABSENT:
            queue[present], present = node, present + 1
            reached += state.roles[node] == _GATEWAY
    head = 0
    while head < reached and hops[queue[head]] < state.max_hops:
        node, head = queue[head], head + 1
        for place in range(reached, present):
            if state.linked[node, queue[place]]:
                hops[queue[place]] = hops[node] + 1
                queue[reached], queue[place] = queue[place], queue[reached]
                reached += 1
    orphans = 0
    for place in range(reached, present):
        orphans += state.roles[queue[place]] == _NEW
    return orphans


@kernel
def _reaches(radio: Radio, row: int, col: int, height_m: float, other: np.void) -> bool:
    path = path_between(
        as_int(row), as_int(col), height_m, other["row"], other["col"], other["height_m"]
    )
    return is_linked(radio.scene, radio.rule, path, radio.profile)


@kernel
def _link_all(radio: Radio, these: NDArray, those: NDArray, linked: NDArray[np.bool_]) -> None:
    for index in range(len(these)):
        own = these[index]
        for other in range(len(those)):
            linked[index, other] = _reaches(
                radio, own["row"], own["col"], own["height_m"], those[other]
            )
