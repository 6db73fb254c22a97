"""What a given set of sensors covers."""

from __future__ import annotations

from typing import Any

from ..outputs.base import Output
from ..outputs.best import BestRaster
from ..outputs.count import CountRaster
from ..outputs.coverage import CoverageRaster
from ..outputs.files.destinations import Destinations
from ..outputs.height_needed import HeightNeededRaster
from ..outputs.sensor_rasters import SensorRasters
from ..outputs.sensors.output import SensorLayer
from ..outputs.shared import shared_outputs
from ..parameters import (
    cabling,
    declare,
    obstacles,
    presentation,
    privacy,
    radio,
    results,
    sensor,
    terrain,
)
from ..parameters.inputs import Inputs
from ..parameters.sensor import SENSORS
from ..reading.radio.budget import with_reach_of_radio
from ..translation import tr
from .base import Algorithm

USE_FIELDS = "USE_FIELDS"


class ComputeCoverage(Algorithm):
    def name(self) -> str:
        return "coverage"

    def displayName(self) -> str:
        return tr("Compute viewshed coverage")

    def tags(self) -> list[str]:
        return tr(
            "viewshed,visibility,line of sight,camera,cctv,tower,sensor,blind spot,siting"
        ).split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Maps what a set of cameras, towers or other sensors can see, and gives the share of "
            "the area that they cover.\n"
            "Each sensor takes its values from a data-defined override, else from a field, else "
            "from this dialog. The fields azimuth, tilt, height_m, range_m, hfov and vfov are "
            "recognised, and so are those of ArcGIS (OFFSETA, AZIMUTH1 and so on) and of the "
            "Visibility Analysis plugin. The log says where each value came from.\n"
            "A sensor with no direction looks all round. Lengths are metres in every CRS."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(coverage_parameters())
        self.add_results(results.of_layout())

    def outputs(self) -> list[Output]:
        sensors = SensorLayer(
            tr("Sensors and what each covers"),
            tr("The sensors in the DEM's CRS, with the values used and each one's part."),
            by_default=False,
        )
        return [
            CoverageRaster(),
            sensors,
            CountRaster(),
            BestRaster(),
            HeightNeededRaster(),
            *shared_outputs(),
            SensorRasters(),
        ]

    def completed(self, inputs: Inputs) -> Inputs:
        return with_reach_of_radio(inputs)

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        outputs = self.wanted_outputs(destinations)
        from ..engine.layouts import check_layout

        return check_layout(inputs, SENSORS, outputs, destinations, inputs.flag(USE_FIELDS))


def coverage_parameters() -> list[declare.Parameter]:
    return [
        *terrain.dem(),
        declare.features(
            SENSORS,
            tr("Sensors"),
            tr("Points, in any CRS. Each stands at the centre of the cell that holds it."),
            [declare.POINTS, declare.TABLE],
            optional=False,
        ),
        *declare.data_defined(sensor.aim() + sensor.optics(), SENSORS),
        *declare.advanced(
            declare.flag(
                USE_FIELDS,
                tr("Take each sensor's values from its fields"),
                tr("Untick to ignore the recognised fields, and use this dialog's values."),
                True,
            )
        ),
        *terrain.targets(),
        *obstacles.on_the_dem(),
        *sensor.model(),
        *cabling.runs(),
        *cabling.retention(),
        *privacy.privacy(),
        *radio.signal(),
        *radio.links(),
        *presentation.presentation(),
    ]
