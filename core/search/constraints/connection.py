"""Every new sensor reaches a gateway, within the most hops that are allowed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.candidates import mounting_heights_m
from ...domain.problem import Problem
from ...domain.radio import Links
from ...network.links import ANTENNA, LinkRule, antennas_of, is_linked, link_between
from ...runtime.jit import inner_kernel, kernel
from ...visibility.radio.profile import Profile
from ...visibility.scene import Scene
from ..layout import VACANT, Layout, Pose, sensors_of
from .scope import Scope

_NODE = np.dtype(
    [
        ("antenna", ANTENNA),
        ("role", np.int64),
        ("hops", np.int64),  # without the sensor that is lifted out
        ("orphans_without", np.int64),  # while this one is lifted out
        # Scratch: the last search's hops, its queue, and links to a node on trial.
        ("trial_hops", np.int64),
        ("queued", np.int64),
        ("trial_link", np.bool_),
    ],
    align=True,
)
_ABSENT, _GATEWAY, _EXISTING, _NEW = range(4)
_UNREACHED, _NOWHERE = 2**30, -1


class LinkTester(NamedTuple):
    """What decides whether two antennas are linked."""

    scene: Scene
    rule: LinkRule
    profile: Profile

    @classmethod
    def of(cls, problem: Problem, links: Links) -> LinkTester:
        scene = Scene.of(problem.terrain, problem.model)
        kinds = [*problem.catalogue.kinds, *(each.kind for each in problem.existing)]
        radios = [kind.radio for kind in kinds]
        return cls(scene, LinkRule.of(links, problem.model, radios), Profile.for_scene(scene))

    def for_one_task(self) -> LinkTester:
        return self._replace(profile=Profile.for_scene(self.scene))

    def links_between(self, these: NDArray, those: NDArray) -> NDArray[np.bool_]:
        linked = np.empty((len(these), len(those)), bool)
        _link_all(self.for_one_task(), these, those, linked)
        return linked


class Connection(NamedTuple):
    """The nodes that never move come first, and then one for each slot of the layout."""

    tester: LinkTester
    max_hops: int
    antennas: NDArray  # by site and type
    fixed_count: int
    nodes: NDArray
    linked: NDArray[np.bool_]

    def emptied(self, slots: int) -> Connection:
        fixed = self.fixed_count
        nodes, linked = np.zeros(fixed + slots, _NODE), np.zeros((fixed + slots,) * 2, bool)
        nodes["antenna"]["row"] = _NOWHERE
        nodes[:fixed], linked[:fixed, :fixed] = self.nodes[:fixed], self.linked[:fixed, :fixed]
        return self._replace(tester=self.tester.for_one_task(), nodes=nodes, linked=linked)

    def reached(self) -> tuple[NDArray, NDArray[np.int64]]:
        """The antennas of the nodes that reach a gateway, and their hops."""
        self.orphan_count()
        nodes = self.nodes[self.nodes["trial_hops"] < _UNREACHED]
        return nodes["antenna"].copy(), nodes["trial_hops"]

    def remove_if_spare(self, sensor: int) -> bool:
        """Whether the sensor in that slot could go, as no other needs it to reach a gateway."""
        node, before = self.nodes[self.fixed_count + sensor], self.orphan_count()
        node["role"] = _ABSENT
        is_spare = self.orphan_count() <= before
        node["role"] = _ABSENT if is_spare else _NEW
        return is_spare

    def orphan_count(self) -> int:
        return _spread_from_gateways(self.nodes, self.linked, self.max_hops)


def state_for(scope: Scope) -> Connection | None:
    """None without links, which spares other jobs the time to compile the radio's kernels."""
    problem, links = scope.problem, scope.problem.links
    if links is None:
        return None
    existing, fixed = problem.existing_on_terrain, sensors_of(problem, scope.fixed)
    antennas = np.roll(antennas_of(existing + fixed, links), len(links.gateways))
    tester, counts = LinkTester.of(problem, links), (len(links.gateways), len(existing), len(fixed))
    nodes = np.zeros(len(antennas), _NODE)
    nodes["antenna"], nodes["role"] = antennas, np.repeat([_GATEWAY, _EXISTING, _NEW], counts)
    return Connection(
        tester,
        int(links.max_hops or _UNREACHED - 1),
        _antennas_on(problem, links, scope.sites),
        len(nodes),
        nodes,
        tester.links_between(antennas, antennas),
    )


def _antennas_on(problem: Problem, links: Links, sites: NDArray) -> NDArray:
    antennas: NDArray = np.empty((len(sites), len(problem.catalogue)), ANTENNA)
    antennas["row"], antennas["col"] = sites["row"][:, None], sites["col"][:, None]
    antennas["height_m"] = mounting_heights_m(problem, sites)
    leads_db = [links.lead_db(kind.radio) for kind in problem.catalogue.kinds]
    antennas["send_db"], antennas["hear_db"] = np.transpose(leads_db)
    return antennas


@inner_kernel
def violation(
    state: Connection | None, sites: NDArray, poses: Layout, sensor: int, pose: Pose
) -> float:
    """The number of new sensors that would reach no gateway."""
    if state is None:
        return 0
    nodes, node = state.nodes, state.fixed_count + sensor
    orphans = nodes[node]["orphans_without"]
    if pose.type_id == VACANT:
        return orphans
    # Most moves are settled by the first link to a node that has a hop to spare.
    is_reached, own = False, state.antennas[pose.site, pose.type_id]
    for other in nodes:
        other["trial_link"] = other["role"] != _ABSENT and _reaches(
            state.tester, own, other["antenna"]
        )
        is_reached |= other["trial_link"] and other["hops"] < state.max_hops
        if is_reached and orphans == 0:
            return 0
    if not is_reached:
        return orphans + 1
    _swap_links(nodes, state.linked, node)
    nodes[node]["role"] = _NEW
    orphans = _spread_from_gateways(nodes, state.linked, state.max_hops)
    nodes[node]["role"] = _ABSENT
    _swap_links(nodes, state.linked, node)
    return orphans


@inner_kernel
def lift(state: Connection | None, sites: NDArray, poses: Layout, sensor: int) -> None:
    if state is None:
        return
    own = state.nodes[state.fixed_count + sensor]
    own["role"] = _ABSENT
    own["orphans_without"] = _spread_from_gateways(state.nodes, state.linked, state.max_hops)
    for node in state.nodes:
        node["hops"] = node["trial_hops"]


@inner_kernel
def put(state: Connection | None, sites: NDArray, poses: Layout, sensor: int) -> None:
    if state is None:
        return
    site, type_id, node = poses[sensor]["site"], poses[sensor]["type"], state.fixed_count + sensor
    if type_id == VACANT:
        return
    own, new = state.nodes[node]["antenna"], state.antennas[site, type_id]
    is_moved = own["row"] != new["row"] or own["col"] != new["col"]
    is_other = own["send_db"] != new["send_db"] or own["hear_db"] != new["hear_db"]
    if is_moved or is_other or own["height_m"] != new["height_m"]:
        own["row"], own["col"], own["height_m"] = new["row"], new["col"], new["height_m"]
        own["send_db"], own["hear_db"] = new["send_db"], new["hear_db"]
        # Also to absent nodes, which may be put back where they stood.
        for other in state.nodes:
            is_placed = other["antenna"]["row"] != _NOWHERE
            other["trial_link"] = is_placed and _reaches(state.tester, new, other["antenna"])
        _swap_links(state.nodes, state.linked, node)
    state.nodes[node]["role"] = _NEW


@inner_kernel
def _swap_links(nodes: NDArray, linked: NDArray[np.bool_], node: int) -> None:
    """Exchange a node's links with the trial ones."""
    for other in range(len(nodes)):
        before = linked[node, other]
        linked[node, other] = linked[other, node] = nodes[other]["trial_link"]
        nodes[other]["trial_link"] = before


@kernel
def _spread_from_gateways(nodes: NDArray, linked: NDArray[np.bool_], max_hops: int) -> int:
    """A breadth-first search, into `trial_hops`. Returns how many new sensors it does not reach."""
    reached = present = 0
    for node in range(len(nodes)):
        role = nodes[node]["role"]
        nodes[node]["trial_hops"] = 0 if role == _GATEWAY else _UNREACHED
        if role != _ABSENT:
            nodes[present]["queued"] = node
            present, reached = present + 1, reached + (role == _GATEWAY)
    # The queue holds the reached nodes, and after them those that wait to be.
    head = 0
    while head < reached and nodes[nodes[head]["queued"]]["trial_hops"] < max_hops:
        node, head = nodes[head]["queued"], head + 1
        for place in range(reached, present):
            waiting = nodes[place]["queued"]
            if linked[node, waiting]:
                nodes[waiting]["trial_hops"] = nodes[node]["trial_hops"] + 1
                nodes[place]["queued"], nodes[reached]["queued"] = nodes[reached]["queued"], waiting
                reached += 1
    orphans = 0
    for place in range(reached, present):
        orphans += nodes[nodes[place]["queued"]]["role"] == _NEW
    return orphans


@inner_kernel
def _reaches(tester: LinkTester, own: np.void, other: np.void) -> bool:
    return is_linked(tester.scene, tester.rule, link_between(own, other), tester.profile)


@kernel
def _link_all(
    tester: LinkTester, these: NDArray, those: NDArray, linked: NDArray[np.bool_]
) -> None:
    for index in range(len(these)):
        own = these[index]
        for other in range(len(those)):
            linked[index, other] = _reaches(tester, own, those[other])
