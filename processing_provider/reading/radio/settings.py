"""Reads the gateways and the rule for links."""

from __future__ import annotations

from ....core.domain.radio import Links, Routing, Transceiver
from ...geo.network import Gateways
from ...parameters import radio as names
from ...parameters.inputs import Inputs
from ...parameters.sensor import SENSOR_HEIGHT
from ...translation import tr
from ..sensors.devices import Devices
from ..study.study_area import StudyArea
from ..tables.features import Features
from .budget import RadioSettings
from .gateways import standing_gateways

_LINK_SETTINGS = names.LINK_RANGE, names.LINK_MHZ, names.LINK_BUDGET_DB, names.MAX_HOPS


def read_gateways(inputs: Inputs, study: StudyArea) -> Gateways | None:
    """None where the sensors need not be connected."""
    for name in _LINK_SETTINGS:
        inputs.require_with(name, names.GATEWAYS)
    radio = RadioSettings.of(inputs)
    if radio.link_mhz is None:
        inputs.require_with(names.LINK_BUDGET_DB, names.LINK_MHZ)
    if not inputs.is_given(names.GATEWAYS):
        return None
    features = Features(inputs.vector(names.GATEWAYS), study.grid, inputs.log)
    standing = standing_gateways(features, study, inputs.number(SENSOR_HEIGHT))
    devices, routing = Devices(features, inputs), Routing(inputs.choice(names.ROUTING))
    if routing is Routing.BEST_MARGIN and radio.link_budget_db is None:
        message = tr("Without a link budget there are no margins, so routes take the fewest hops.")
        inputs.log.warn(message)
        routing = Routing.FEWEST_HOPS
    links = Links(
        [each.node for each in standing],
        inputs.optional_number(names.LINK_RANGE),
        radio.link_mhz,
        radio.link_budget_db,
        inputs.optional_whole(names.MAX_HOPS),
        routing,
        radio.kind.transceiver if radio.kind else Transceiver(),
        [devices.radio_of(each.feature) for each in standing],
    )
    if links.range_m is not None and links.range_m < min(study.cell.width_m, study.cell.height_m):
        message = tr(
            "The longest link, {range:g} m, is shorter than a cell of the DEM, so only what shares "
            "a cell is linked. Give it in metres, not kilometres."
        )
        inputs.log.warn(message.format(range=links.range_m))
    labels = [str(features.value(each.feature, "name") or "") for each in standing]
    return Gateways(links, [each.point for each in standing], labels)
