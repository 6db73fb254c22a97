"""The network on the report's map."""

from __future__ import annotations

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ...geo.network import MappedNetwork
from ...geo.palette import GATEWAY, LINK
from ...translation import tr

# With more nodes than this, marks are drawn small.
_FEW_NODES = 60


def draw_network(
    axes: Axes, network: MappedNetwork, places_m: NDArray, is_near: NDArray[np.bool_]
) -> list[Artist]:
    """`places_m` has each node's position. Returns the entries for the legend.

    A link to a node that is not near runs off the map.
    """
    on_grid, size = network.on_grid, 1.0 if len(places_m) <= _FEW_NODES else 0.5
    legend: list[Artist] = []
    if on_grid.routes:
        casing = [withStroke(linewidth=3 * size, foreground="white")]
        ends = [places_m[[link.sender, link.receiver]] for link in on_grid.routes]
        lines = LineCollection(ends, colors=LINK, linewidths=1.5 * size, path_effects=casing)
        axes.add_collection(lines, autolim=False).set_zorder(0.8)
        legend.append(Line2D([], [], color=LINK, label=tr("Link")))

    is_gateway = np.arange(len(places_m)) >= on_grid.first_gateway
    is_unconnected = np.isin(np.arange(len(places_m)), on_grid.unconnected)
    square = {"marker": "s", "s": 90 * size**2, "color": GATEWAY, "edgecolor": "white"}
    ring = {"s": 190 * size**2, "facecolor": "none", "edgecolor": LINK, "linewidth": 1.5 * size}
    cross = {"marker": "x", "s": 170 * size**2, "color": "black", "linewidth": 1.5 * size}
    for chosen, look, label in (
        (is_gateway, square, tr("Gateway")),
        (~is_gateway & (on_grid.cut_off > 0), ring, tr("Others depend on it")),
        (is_unconnected, cross, tr("Reaches no gateway")),
    ):
        if (chosen & is_near).any():
            east_m, south_m = places_m[chosen & is_near].T
            marks = axes.scatter(east_m, south_m, label=label, zorder=1.5, clip_on=False, **look)
            legend.append(marks)
    if len(on_grid.links.gateways) > 1 and size == 1:
        for node in np.flatnonzero(is_gateway & is_near):
            number = {"color": "white", "fontsize": 7, "ha": "center", "va": "center_baseline"}
            axes.text(*places_m[node], -network.ids[node], zorder=1.6, **number)
    return legend
