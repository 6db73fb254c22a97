"""Where sensors should stand, and which way they should face."""

from __future__ import annotations

from typing import Any

from ...core.domain.options import Method
from ..outputs.base import Output
from ..outputs.coverage import CoverageRaster
from ..outputs.curve import CurveTable
from ..outputs.files.destinations import Destinations
from ..outputs.front import FrontTable, PlanLayer
from ..outputs.sensors.output import SensorLayer
from ..outputs.shared import shared_outputs
from ..parameters import (
    cabling,
    costs,
    declare,
    obstacles,
    placement,
    presentation,
    privacy,
    radio,
    results,
    sensor,
    terrain,
)
from ..parameters.inputs import Inputs
from ..reading.radio.budget import with_reach_of_radio
from ..translation import tr
from .base import Algorithm


class Optimize(Algorithm):
    def name(self) -> str:
        return "optimize"

    def displayName(self) -> str:
        return tr("Optimize sensor placement")

    def tags(self) -> list[str]:
        return tr(
            "camera,cctv,tower,mast,sensor,viewshed,visibility,siting,location,coverage,optimise,"
            "budget,cost,price,catalogue"
        ).split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Finds where cameras, towers or other sensors should stand, and which way they should "
            "face, to see as much as possible.\n"
            "Choose a DEM, the number of sensors and their range, and run. To learn how many you "
            "need, give the coverage to reach: the number of sensors is then the most allowed.\n"
            "To choose among several types, give a price list and a budget.\n"
            "The sensors come out most useful first, with a map of what they cover. Lengths are "
            "metres in every CRS. Hover over a setting for its help."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(optimize_parameters())
        self.add_results(results.of_placement())

    def outputs(self) -> list[Output]:
        sensors = SensorLayer(
            tr("Sensors"),
            tr("Points in the DEM's CRS: existing ones, then new ones, most useful first."),
        )
        return [
            sensors,
            CoverageRaster(),
            CurveTable(),
            FrontTable(),
            PlanLayer(),
            *shared_outputs(),
        ]

    def completed(self, inputs: Inputs) -> Inputs:
        return with_reach_of_radio(inputs)

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        needs_cma = inputs.choice(placement.METHOD) == Method.CMA_ES
        outputs = self.wanted_outputs(destinations, needs_cma)
        from ..engine.layouts import find_layout

        return find_layout(inputs, outputs, destinations)


def optimize_parameters() -> list[declare.Parameter]:
    return [
        *terrain.dem(),
        placement.sensor_count(),
        placement.target_coverage(),
        costs.catalogue(),
        costs.budget(),
        *sensor.optics(),
        *terrain.targets(),
        *obstacles.on_the_dem(),
        *placement.constraints(),
        *costs.site_costs(),
        *cabling.runs(),
        *cabling.retention(),
        *privacy.privacy(),
        *sensor.model(),
        *radio.signal(),
        *radio.links(),
        placement.method(),
        *placement.search(),
        *presentation.presentation(),
    ]
