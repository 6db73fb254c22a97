"""Where sensors should stand, and which way they should face."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import QgsProcessingOutputNumber

from ...core.domain.options import Method
from ...core.runtime.monitor import PartMonitor
from .. import styles
from ..packages.dependencies import require_packages
from ..parameters import declare, placement, results, sensor, terrain
from ..translation import tr
from .base import Algorithm

if TYPE_CHECKING:
    from ..job import Job
    from ..writing.outputs import Outputs

TARGET_COVERAGE = "TARGET_COVERAGE"
METHOD = "METHOD"
OUTPUT_CURVE = "OUTPUT_CURVE"
SENSORS_PLACED = "SENSORS_PLACED"

# The share of the progress bar that the search takes; the final coverage takes the rest.
_SEARCH = 0.9


class Optimize(Algorithm):
    STYLES: ClassVar = {
        results.OUTPUT_COVERAGE: styles.paint_coverage,
        results.OUTPUT_VIEWS: styles.paint_views,
        results.OUTPUT_SENSORS: styles.paint_sensors,
    }

    def name(self) -> str:
        return "optimize"

    def displayName(self) -> str:
        return tr("Optimize sensor placement")

    def tags(self) -> list[str]:
        return tr(
            "camera,cctv,tower,mast,sensor,viewshed,visibility,siting,location,coverage,optimise"
        ).split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Finds where cameras, towers or other sensors should stand, and which way they should "
            "face, to see as much as possible.\n"
            "Choose a DEM, the number of sensors and their range, and run. To learn how many you "
            "need, give the coverage to reach: the number of sensors is then the most allowed.\n"
            "The sensors come out most useful first, with a map of what they cover. Lengths are "
            "metres in every CRS. Hover over a setting for its help."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(
            [
                *terrain.dem(),
                placement.sensor_count(),
                declare.number(
                    TARGET_COVERAGE,
                    tr("Coverage to reach (%)"),
                    tr(
                        "Places the fewest sensors that reach this. The number of sensors is then "
                        "the most allowed; if it is too few, you get the best found and a warning."
                    ),
                    None,
                    high=100,
                ),
                *sensor.optics(),
                *terrain.targets(),
                *placement.constraints(),
                *sensor.model(),
                declare.choice(
                    METHOD,
                    tr("Method"),
                    tr(
                        "Automatic suits every job. The others are those of Akbarzadeh et al. "
                        "(2013), for comparison."
                    ),
                    placement.method_names(),
                    int(Method.AUTOMATIC),
                ),
                *placement.search(),
                declare.features_output(
                    results.OUTPUT_SENSORS,
                    tr("Sensors"),
                    tr("Points in the DEM's CRS: existing ones, then new ones, most useful first."),
                    declare.POINTS,
                    by_default=True,
                ),
                results.coverage(),
                results.views(),
                declare.features_output(
                    OUTPUT_CURVE,
                    tr("Coverage by number of sensors"),
                    tr("A table of the coverage with only the first 1, 2, 3 and more new sensors."),
                    declare.TABLE,
                ),
                results.report(),
            ]
        )
        self.addOutput(results.coverage_percent())
        self.addOutput(QgsProcessingOutputNumber(SENSORS_PLACED, tr("New sensors")))

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        method = Method(job.choice(METHOD))
        require_packages(
            needs_cma=method == Method.CMA_ES, needs_report=outputs.wants(results.OUTPUT_REPORT)
        )
        from ...core.placement import optimize
        from ..reading.settings import read_options
        from ..reading.siting import Siting
        from ..reading.study import Study
        from ..writing.coverage import write_coverage
        from ..writing.sensors import curve_table

        options = read_options(job)
        study = Study(job)
        siting = Siting(job, study)
        placed = optimize(
            siting.problem,
            method,
            options,
            target_percent=job.optional_number(TARGET_COVERAGE),
            monitor=PartMonitor(job.log, 0, _SEARCH),
        ).sensors
        network = siting.network_with(placed)
        # Frees the terrain of the search before that of the tiles is read.
        del siting
        monitor = PartMonitor(job.log, _SEARCH, 1)
        figures = write_coverage(job, outputs, study, network, monitor, most_useful_first=True)
        outputs.write_table(OUTPUT_CURVE, curve_table(network, figures))
        return {results.COVERAGE_PERCENT: float(figures.percent), SENSORS_PLACED: len(placed)}
