"""How the data of some sensors gets to the gateways, by the exact model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .radio import Links, Node

NO_ROUTE = -1


class Link(NamedTuple):
    """One hop of a route, between two of a network's nodes. What does not apply is NaN."""

    sender: int
    receiver: int
    length_m: float  # on the map
    loss_db: float
    margin_db: float
    clearance: float  # the ray's least height above the surface, in first Fresnel radii
    nodata_m: float  # of its length, where nothing is taken to obstruct


@dataclass(frozen=True)
class LinkProfile:
    """A cut through the terrain from sender to receiver, bent so that the ray is straight.

    The heights of the terrain are NaN on nodata.
    """

    link: Link
    distance_m: NDArray[np.float64]
    surface_m: NDArray[np.float64]
    ground_m: NDArray[np.float64]
    ray_m: NDArray[np.float64]
    wavelength_m: float  # 0 for a link by sight

    def fresnel_radius_m(self, distance_m: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.sqrt(self.wavelength_m * distance_m * (1 - distance_m / self.link.length_m))


@dataclass(frozen=True)
class Network:
    """The nodes are the sensors and relays in their given order, and then the gateways."""

    links: Links
    nodes: list[Node]
    is_sensor: NDArray[np.bool_]  # neither a relay nor a gateway
    hops: NDArray[np.int64]  # NO_ROUTE where no allowed route leads to a gateway
    too_many_hops: NDArray[np.bool_]  # only `max_hops` keeps the node from a gateway
    load: NDArray[np.int64]  # the sensors whose data the node sends, its own included
    cut_off: NDArray[np.int64]  # the other sensors that lose every route if the node fails
    routes: list[Link]  # one from each connected sensor or relay
    weakest: list[LinkProfile]  # of a few of those, the weakest first

    @property
    def first_gateway(self) -> int:
        return len(self.nodes) - len(self.links.gateways)

    @property
    def unconnected(self) -> list[int]:
        """The sensors and relays that reach no gateway."""
        return np.flatnonzero(self.hops == NO_ROUTE).tolist()

    @property
    def sensors_connected(self) -> int:
        return int(np.count_nonzero(self.is_sensor & (self.hops != NO_ROUTE)))

    @property
    def max_load(self) -> int:
        return int(self.load.max())
