"""Works out a deployment's routes, and says where radio fails or its model does not hold."""

from __future__ import annotations

import math

from qgis.core import QgsPointXY

from ...core.connection import connect_on_part
from ...core.domain.radio import HIGHEST_MHZ, SHORTEST_PATH_M
from ...core.runtime.monitor import Monitor
from ..geo.network import WEAK_MARGIN_DB, MappedNetwork
from ..host.log import Log, listed
from ..outputs.base import Subject
from ..translation import tr
from .sea import warn_of_links_through_sea


def route_to_gateways(subject: Subject, monitor: Monitor) -> MappedNetwork | None:
    """None without gateways."""
    study, deployment, model, log = subject
    sensors, gateways = deployment.sensors, deployment.gateways
    if gateways is None:
        return None
    on_grid = connect_on_part(
        study.read_terrain, deployment.on_grid, gateways.links, model, monitor
    )
    numbers = range(1, len(gateways.points) + 1)
    names = [
        (tr("relay {}") if each.sensor.kind.relay else tr("sensor {}")).format(each.sensor_id)
        for each in sensors
    ] + [
        tr("gateway {}").format(number) + (f" ({name})" if name else "")
        for number, name in zip(numbers, gateways.names)
    ]
    network = MappedNetwork(
        on_grid,
        [each.sensor_id for each in sensors] + [-number for number in numbers],
        [QgsPointXY(each.point.x(), each.point.y()) for each in sensors] + gateways.points,
        names,
    )
    message = tr("Sensors that reach a gateway: {connected:,} of {count:,}.")
    log.log(message.format(connected=on_grid.sensors_connected, count=on_grid.is_sensor.sum()))
    _name_unconnected(network, log)
    _qualify_links(network, log)
    warn_of_links_through_sea(network, study, model, log)
    return network


def qualify_signal(subject: Subject) -> None:
    study, deployment, model, log = subject
    if model.signal is None:
        return
    message = tr(
        "Radio takes the place of sight: free space and diffraction at {mhz:g} MHz, within "
        "{budget:g} dB. The model holds from {shortest:g} m, and leaves out reflections, scatter "
        "and loss in foliage. Each sensor's range and field of view still apply."
    )
    log.note(
        message.format(
            mhz=model.signal.mhz, budget=model.signal.budget_db, shortest=SHORTEST_PATH_M
        )
    )
    window, sensors = study.watched.window, deployment.on_grid
    for sensor in sensors:
        window = window.union(sensor.cell)
    rows, cols = window.shape
    span_m = math.hypot(rows * study.cell.height_m, cols * study.cell.width_m)
    longest_m = min(span_m, max((sensor.kind.range_m for sensor in sensors), default=span_m))
    if longest_m < SHORTEST_PATH_M:
        message = tr(
            "The range or the area ends within {longest:,.0f} m, and the radio model holds from "
            "{shortest:g} m. Give a longer range, or take the signal as a rough guide."
        )
        log.warn(message.format(longest=longest_m, shortest=SHORTEST_PATH_M))


def _name_unconnected(network: MappedNetwork, log: Log) -> None:
    on_grid, links = network.on_grid, network.on_grid.links
    too_far = [network.names[node] for node in on_grid.unconnected if on_grid.too_many_hops[node]]
    apart = [network.names[node] for node in on_grid.unconnected if not on_grid.too_many_hops[node]]
    if apart:
        message = tr(
            "No link leads to a gateway from: {nodes}. What they cover still counts. Mount them "
            "higher, add a relay or a gateway, or allow longer links."
        )
        log.warn(message.format(nodes=listed(apart)))
    if too_far:
        message = tr(
            "More hops from a gateway than the {most:,} allowed: {nodes}. What they cover still "
            "counts. Allow more hops, or add a gateway nearer to them."
        )
        log.warn(message.format(most=links.max_hops, nodes=listed(too_far)))


def _qualify_links(network: MappedNetwork, log: Log) -> None:
    links, routes = network.on_grid.links, network.on_grid.routes
    over_voids = [network.names[link.sender] for link in routes if link.nodata_m > 0]
    if over_voids:
        message = tr(
            "The links from these cross nodata, where nothing is taken to be in the way: {nodes}. "
            'If that is the sea or a lake, set "Water level" (WATER_LEVEL, Advanced), as its curve '
            "may block them. If not, fill the voids of the DEM. Then run again."
        )
        log.warn(message.format(nodes=listed(over_voids)))
    if links.mhz is None:
        return
    weak = [
        f"{network.names[r.sender]} ({r.margin_db:.0f} dB)"
        for r in routes
        if r.margin_db < WEAK_MARGIN_DB
    ]
    if weak:
        message = tr(
            "The links from these have under {least:g} dB to spare, less than the model may be out "
            "by: {nodes}. Test them before you build, or plan with a smaller budget, as a larger "
            '"Fade margin" (FADE_MARGIN_DB) gives.'
        )
        log.warn(message.format(least=WEAK_MARGIN_DB, nodes=listed(weak)))
    if links.mhz > HIGHEST_MHZ:
        message = tr(
            "At {mhz:,g} MHz the links' clearance holds, but their loss is outside the radio "
            "model, which ends at {highest:,g} MHz and leaves out rain and air. Limit their "
            "length by the maker's figures."
        )
        log.warn(message.format(mhz=links.mhz, highest=HIGHEST_MHZ))
    short = sum(0 < link.length_m < SHORTEST_PATH_M for link in routes)
    if short:
        message = tr(
            "The radio model holds from {shortest:g} m, so the loss of {short:,} of the {count:,} "
            "links is a rough guide."
        )
        decides = links.budget_db is not None and 2 * short > len(routes)
        say = log.warn if decides else log.note
        say(message.format(shortest=SHORTEST_PATH_M, short=short, count=len(routes)))
