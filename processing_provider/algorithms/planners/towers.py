"""Lookout towers: all-round views over many kilometres."""

from __future__ import annotations

from typing import Any

from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG
from ...outputs.density import DensityRaster
from ...outputs.shared import radio_outputs
from ...outputs.sheets.output import Sheets
from ...parameters import costs, declare, placement, radio, sensor, terrain
from ...parameters.inputs import Inputs
from ...translation import tr
from .base import Planner, borrowed, optional_count, reworded

_CRISP = 1


class PlanTowers(Planner):
    UNSHOWN = (Sheets.name, DensityRaster.name, *(each.name for each in radio_outputs()))
    ADVANCED = (
        placement.TARGET_COVERAGE,
        costs.CATALOGUE,
        costs.BUDGET,
        terrain.TARGETS,
        terrain.CELL_SIZE,
        sensor.REDUNDANCY,
        placement.MIN_SPACING,
        placement.MAX_SLOPE,
        radio.LINK_RANGE,
        radio.LINK_MHZ,
        radio.LINK_BUDGET_DB,
        radio.MAX_HOPS,
        radio.ROUTING,
        radio.SURROUNDINGS,
    )

    def name(self) -> str:
        return "plantowers"

    def displayName(self) -> str:
        return tr("Plan lookout towers")

    def tags(self) -> list[str]:
        return tr("fire,wildfire,smoke,watchtower,mast,camera,viewshed,siting").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Finds where towers that look all round should stand, to see as much smoke, or "
            "anything else, as possible.\n"
            "Only the DEM is needed, in any CRS. Without a number of towers, you get the fewest "
            "that see 80% of what any allowed site could.\n"
            'To move or add towers, choose "Edit the plan on the map" in their layer\'s '
            "menu."
        )

    def sensors_label(self) -> str:
        return tr("Towers")

    def in_view(self) -> list[declare.Parameter]:
        return [
            *borrowed([terrain.DEM, terrain.AREA]),
            reworded(placement.SITES, tr("Where towers may stand")),
            reworded(placement.EXISTING, tr("Towers already built")),
            optional_count(tr("Number of new towers"), self.USUAL_PERCENT),
            reworded(
                sensor.SENSOR_HEIGHT,
                tr("Tower height (m)"),
                tr("Of the eye or the camera, above the ground."),
                25,
            ),
            reworded(
                sensor.RANGE,
                tr("Range (m)"),
                tr("The farthest at which smoke can be made out."),
                10_000,
            ),
            reworded(
                sensor.TARGET_HEIGHT,
                tr("Smoke height (m)"),
                tr(
                    "How high smoke may rise before it must be seen. 0 watches the ground itself. "
                    'For several, watch features with a field target_height_m, such as "15; 50".'
                ),
                30,
            ),
            reworded(
                sensor.MIN_CROSSING,
                tr("Least angle between two towers' bearings, for a fix (°)"),
                tr("Such as 30. Not set, it is enough that one tower sees the smoke."),
            ),
            reworded(radio.GATEWAYS, tr("Stations that the towers must reach by radio")),
        ]

    def presets(self, inputs: Inputs) -> dict[str, Any]:
        message = tr(
            "Unless it states its own values, a tower is {height:g} m high, looks all round, and "
            "sees smoke that is {smoke:g} m high and within {range:,.6g} m."
        )
        inputs.log.note(
            message.format(
                height=inputs.number(sensor.SENSOR_HEIGHT),
                smoke=inputs.number(sensor.TARGET_HEIGHT),
                range=inputs.number(sensor.RANGE),
            )
        )
        return {
            sensor.HORIZONTAL_FOV: FULL_HFOV_DEG,
            sensor.VERTICAL_FOV: FULL_VFOV_DEG,
            sensor.MEMBERSHIP: _CRISP,
            # Two on one spot would give one bearing. Types from a price list may share a tower.
            placement.SENSORS_PER_SITE: None if inputs.is_set(costs.CATALOGUE) else 1,
        }
