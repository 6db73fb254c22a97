"""Gateways on the map, and the routes that lead to them."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsPointXY

from ...core.domain.network import Network
from ...core.domain.radio import Links

# About the spread of the loss from place to place.
WEAK_MARGIN_DB = 6


class Gateways(NamedTuple):
    """`links` counts cells on the DEM's grid. The lists are in the order of its gateways."""

    links: Links
    points: list[QgsPointXY]
    names: list[str]  # empty where a gateway has none


class MappedNetwork(NamedTuple):
    """The lists are in the order of the nodes: the deployment's sensors, then the gateways."""

    on_grid: Network
    ids: list[int]  # a sensor's own; -1, -2 and so on for the gateways
    points: list[QgsPointXY]
    names: list[str]  # for messages and the report
