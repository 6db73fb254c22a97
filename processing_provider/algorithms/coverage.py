"""What a given set of sensors covers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from .. import styles
from ..packages.dependencies import require_packages
from ..parameters import declare, results, sensor, terrain
from ..translation import tr
from .base import Algorithm

if TYPE_CHECKING:
    from ..job import Job
    from ..writing.outputs import Outputs

SENSORS = "SENSORS"
USE_FIELDS = "USE_FIELDS"


class Coverage(Algorithm):
    STYLES: ClassVar = {
        results.OUTPUT_BEST: styles.paint_best,
        results.OUTPUT_COUNT: styles.paint_count,
        results.OUTPUT_COVERAGE: styles.paint_coverage,
        results.OUTPUT_VIEWS: styles.paint_views,
        results.OUTPUT_SENSORS: styles.paint_sensors,
    }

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
        self.add_parameters(
            [
                *terrain.dem(),
                declare.features(
                    SENSORS,
                    tr("Sensors"),
                    tr("Points, in any CRS. Each stands at the centre of the cell that holds it."),
                    [declare.POINTS],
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
                *sensor.model(),
                results.coverage(),
                declare.features_output(
                    results.OUTPUT_SENSORS,
                    tr("Sensors and what each covers"),
                    tr("The sensors in the DEM's CRS, with the values used and each one's part."),
                    declare.POINTS,
                ),
                results.views(),
                declare.raster_output(
                    results.OUTPUT_COUNT,
                    tr("Number of sensors that see each place"),
                    tr("For each cell, the sensors that each cover it at 0.5 or more."),
                ),
                declare.raster_output(
                    results.OUTPUT_BEST,
                    tr("Best sensor for each place"),
                    tr("For each cell, the sensor_id of the one that covers it best, if any does."),
                ),
                results.report(),
            ]
        )
        self.addOutput(results.coverage_percent())

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        require_packages(needs_report=outputs.wants(results.OUTPUT_REPORT))
        from ..reading.sensors.layer import read_sensors
        from ..reading.study import Study
        from ..writing.coverage import write_coverage

        study = Study(job)
        network = read_sensors(job, SENSORS, study, use_fields=job.flag(USE_FIELDS))
        figures = write_coverage(job, outputs, study, network, job.log)
        return {results.COVERAGE_PERCENT: float(figures.percent)}
