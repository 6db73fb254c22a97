"""Repeaters and access points: a signal that reaches a place, and links that reach a gateway."""

from __future__ import annotations

from typing import Any

from ....core.domain.radio import Routing, Surroundings
from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG
from ...outputs.density import DensityRaster
from ...outputs.sheets.output import Sheets
from ...parameters import costs, declare, placement, radio, sensor, terrain
from ...parameters.inputs import Inputs
from ...parameters.radio_kinds import radio_kinds
from ...reading.radio.budget import RadioSettings
from ...translation import tr
from .base import Planner, borrowed, optional_count, reworded


class PlanRadio(Planner):
    UNSHOWN = (Sheets.name, DensityRaster.name)
    ADVANCED = (
        placement.TARGET_COVERAGE,
        costs.CATALOGUE,
        costs.BUDGET,
        terrain.CELL_SIZE,
        sensor.REDUNDANCY,
        placement.MAX_SLOPE,
        radio.LAND_COVER,
        radio.LAND_COVER_LEGEND,
        radio.MEASUREMENTS,
        radio.FADE_MARGIN_DB,
        radio.SIGNAL_MHZ,
        radio.SIGNAL_BUDGET_DB,
        radio.LINK_RANGE,
        radio.LINK_MHZ,
        radio.LINK_BUDGET_DB,
        radio.MAX_HOPS,
    )

    def name(self) -> str:
        return "planradio"

    def displayName(self) -> str:
        return tr("Plan a radio network")

    def tags(self) -> list[str]:
        return tr("repeater,lora,meshtastic,vhf,wi-fi,antenna,mesh,gateway,siting").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Finds where repeaters should stand so that their signal reaches as much as possible, "
            "and, if you give gateways, so that each is linked to one.\n"
            "Only the DEM is needed, in any CRS. Without a number of repeaters, you get the fewest "
            "that reach 80% of what any allowed site could. The loss over terrain is that of "
            "ITU-R P.1812, with that round a low antenna by its surroundings. Under Advanced, a "
            "map of land cover or your own measurements make it truer.\n"
            'To move or add repeaters, choose "Edit the plan on the map" in their '
            "layer's menu."
        )

    def sensors_label(self) -> str:
        return tr("Repeaters")

    def in_view(self) -> list[declare.Parameter]:
        return [
            *borrowed([terrain.DEM]),
            reworded(terrain.TARGETS, tr("Places to reach (houses, trails, fields)")),
            reworded(terrain.AREA, tr("Area to reach")),
            reworded(placement.SITES, tr("Where repeaters may stand")),
            reworded(placement.EXISTING, tr("Repeaters already in place")),
            reworded(radio.GATEWAYS, tr("Gateways that the repeaters must reach")),
            optional_count(tr("Number of new repeaters"), self.USUAL_PERCENT),
            reworded(radio.RADIO, tr("Kind of radio"), default=0),
            reworded(radio.SURROUNDINGS, tr("Surroundings"), default=int(Surroundings.OPEN)),
            reworded(
                sensor.SENSOR_HEIGHT,
                tr("Height of a repeater's antenna (m)"),
                tr("Above the ground. A gateway has it too, unless it has a field height_m."),
                10,
            ),
            *declare.advanced(
                reworded(
                    sensor.TARGET_HEIGHT,
                    tr("Height of a user's antenna (m)"),
                    tr("Above the ground, such as 1.5 for a radio in the hand."),
                    1.5,
                ),
                reworded(
                    radio.ROUTING, tr("Routes to a gateway"), default=int(Routing.BEST_MARGIN)
                ),
            ),
        ]

    def presets(self, inputs: Inputs) -> dict[str, Any]:
        kind, signal = radio_kinds()[inputs.choice(radio.RADIO)], RadioSettings.of(inputs).signal
        assert signal is not None  # nosec B101
        message = tr(
            "The radios work at {mhz:g} MHz with a path loss of up to {budget:g} dB, and within "
            "{range:,.6g} m. Repeaters' antennas are {mast:g} m high, and users' {user:g} m."
        )
        inputs.log.note(
            message.format(
                mhz=signal.mhz,
                budget=signal.budget_db,
                range=kind.range_m,
                mast=inputs.number(sensor.SENSOR_HEIGHT),
                user=inputs.number(sensor.TARGET_HEIGHT),
            )
        )
        return {
            sensor.RANGE: kind.range_m,
            sensor.HORIZONTAL_FOV: FULL_HFOV_DEG,
            sensor.VERTICAL_FOV: FULL_VFOV_DEG,
            # Two on one mast would count as two chances, though they fade together.
            placement.SENSORS_PER_SITE: 1,
        }
