"""The routes to the gateways, the nodes that others depend on, and the weakest links."""

from __future__ import annotations

import math

import numpy as np

from .....core.domain.network import Link
from .....core.domain.radio import CLEAR_SHARE, Links, Routing
from ....geo.network import MappedNetwork
from ....geo.result import Result
from ....host.log import listed
from ....translation import tr
from ...drawing.plan_map import plan_map
from ..charts import picture
from ..link_profiles import profile_chart
from ..map_picture import map_picture
from ..markup import Html, element, key_figures, table

_MOST_CUT_NODES = 20


def section(result: Result) -> list[Html]:
    network = result.network
    if network is None:
        return []
    on_grid = network.on_grid
    connected = tr("{:,} of {:,}").format(on_grid.sensors_connected, on_grid.is_sensor.sum())
    figures = {
        tr("Sensors connected"): connected,
        tr("Most hops"): str(on_grid.hops.max()),
        tr("Greatest load"): f"{on_grid.max_load:,}",
    }
    routing = tr("Each route takes the fewest hops.")
    if on_grid.links.routing == Routing.BEST_MARGIN:
        routing = tr("Each route is one whose weakest link has the most margin, up to 20 dB.")
    meaning = tr(
        "{routing} A load is the number of sensors whose data is sent, so the greatest one sets "
        "the life of the batteries."
    ).format(routing=routing)
    parts = [
        element("h2", tr("Network")),
        key_figures(figures),
        element("p", f"{_rule(on_grid.links)} {meaning}"),
    ]
    if result.network_overview is not None:
        whole = plan_map(result, result.network_overview)
        parts += map_picture(whole, tr("Map of the whole network"))
    if on_grid.unconnected:
        names = listed([network.names[node] for node in on_grid.unconnected])
        parts.append(element("p", tr("Not connected: {}.").format(names)))
    if on_grid.routes:
        parts += [_routes(network), *_cut_nodes(network), *_weakest(network)]
    return parts


def _rule(links: Links) -> str:
    if links.mhz is None:
        rule = tr("Two points are linked where they see each other.")
    elif links.budget_db is None:
        rule = tr(
            "Two points are linked where {share:.0%} of their first Fresnel zone at {mhz:,g} MHz "
            "is clear."
        )
    else:
        rule = tr("Two points are linked where at most {budget:g} dB are lost at {mhz:,g} MHz.")
    if links.range_m is not None:
        rule += " " + tr("No link is longer than {range:,.6g} m.")
    return rule.format(
        share=CLEAR_SHARE, mhz=links.mhz, budget=links.budget_db, range=links.range_m
    )


def _figures(link: Link) -> dict[str, str]:
    """Those that the link has."""
    figures = (
        (tr("Length (m)"), link.length_m, ",.0f"),
        (tr("Loss (dB)"), link.loss_db, ".1f"),
        (tr("Margin (dB)"), link.margin_db, ".1f"),
        (tr("Clearance (Fresnel radii)"), link.clearance, ".2f"),
    )
    return {name: format(value, spec) for name, value, spec in figures if not math.isnan(value)}


def _routes(network: MappedNetwork) -> Html:
    on_grid, names = network.on_grid, network.names
    figures = [_figures(link) for link in on_grid.routes]
    headings = list(dict.fromkeys(heading for own in figures for heading in own))
    rows = [
        (
            names[link.sender],
            names[link.receiver],
            on_grid.hops[link.sender],
            on_grid.load[link.sender],
            *(own.get(heading, "–") for heading in headings),
        )
        for link, own in zip(on_grid.routes, figures)
    ]
    return table([tr("From"), tr("To"), tr("Hops"), tr("Load"), *headings], rows)


def _cut_nodes(network: MappedNetwork) -> list[Html]:
    cut_off, heading = network.on_grid.cut_off, element("h2", tr("Single points of failure"))
    nodes = np.argsort(-cut_off, kind="stable")[: np.count_nonzero(cut_off)]
    if not len(nodes):
        return [heading, element("p", tr("No one failure cuts another sensor off."))]
    note = tr("If one of these fails, other sensors have no route left.")
    if len(nodes) > _MOST_CUT_NODES:
        note += " " + tr("They are the worst {} of {:,}.").format(_MOST_CUT_NODES, len(nodes))
    rows = [(network.names[node], f"{cut_off[node]:,}") for node in nodes[:_MOST_CUT_NODES]]
    return [heading, element("p", note), table([tr("If this fails"), tr("Sensors cut off")], rows)]


def _weakest(network: MappedNetwork) -> list[Html]:
    note = tr(
        "The weakest first. The terrain is raised by the curve of the Earth, so that the ray is "
        "straight. Check these on site before building."
    )
    parts = []
    for profile in network.on_grid.weakest:
        link = profile.link
        ends = network.names[link.sender], network.names[link.receiver]
        title = tr("From {} to {}").format(*ends)
        figures = "; ".join(f"{name}: {value}" for name, value in _figures(link).items())
        parts += [element("h3", title), element("p", figures)]
        parts.append(picture(profile_chart(profile), title))
    return [element("h2", tr("Weakest links")), element("p", note), *parts] if parts else []
