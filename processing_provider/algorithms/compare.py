"""How the placement methods compare on the user's own terrain."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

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

METHODS = "METHODS"
RUNS = "RUNS"
OUTPUT_TABLE = "OUTPUT_TABLE"
BEST_METHOD = "BEST_METHOD"
T_STATISTIC = "T_STATISTIC"
P_VALUE = "P_VALUE"

# The share of the progress bar that the runs take; scoring the best layout takes the rest.
_SEARCH = 0.98


class Compare(Algorithm):
    STYLES: ClassVar = {results.OUTPUT_SENSORS: styles.paint_sensors}

    def name(self) -> str:
        return "compare"

    def displayName(self) -> str:
        return tr("Compare placement methods")

    def tags(self) -> list[str]:
        return tr("benchmark,cma-es,annealing,l-bfgs,lattice,t-test,sensor,camera,siting").split(
            ","
        )

    def shortHelpString(self) -> str:
        return tr(
            "Runs each chosen placement method several times on your own terrain, each time with "
            "the next seed, and tells how much they cover and how long they take.\n"
            "Student's t-test between the two best means says whether their difference is more "
            "than chance. The best single layout comes out as a layer.\n"
            'To plan an installation, use "Optimize sensor placement".'
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(
            [
                *terrain.dem(),
                placement.sensor_count(),
                declare.choice(
                    METHODS,
                    tr("Methods"),
                    tr(
                        "Automatic is the plugin's own; the rest are from Akbarzadeh et al. (2013)."
                    ),
                    placement.method_names(),
                    [int(method) for method in Method],
                ),
                declare.number(
                    RUNS,
                    tr("Runs of each method"),
                    tr("More runs make the means and the t-test surer. The paper made 30."),
                    5,
                    1,
                    1000,
                    decimals=0,
                ),
                *sensor.optics(),
                *terrain.targets(),
                *placement.constraints(),
                *sensor.model(),
                *placement.search(),
                declare.features_output(
                    OUTPUT_TABLE,
                    tr("Comparison"),
                    tr(
                        "A row for each method: mean, standard deviation and best of its coverage, "
                        "and the CPU seconds and evaluations of a run."
                    ),
                    declare.TABLE,
                    by_default=True,
                ),
                declare.features_output(
                    results.OUTPUT_SENSORS,
                    tr("Best layout"),
                    tr("The sensors of the run that covered most."),
                    declare.POINTS,
                    by_default=True,
                ),
                declare.page_output(
                    results.OUTPUT_REPORT,
                    tr("Report"),
                    tr("One page with the table, the t-test, and coverage against time."),
                    by_default=True,
                ),
            ]
        )
        self.addOutput(QgsProcessingOutputString(BEST_METHOD, tr("Method with the best mean")))
        self.addOutput(results.coverage_percent())
        self.addOutput(QgsProcessingOutputNumber(T_STATISTIC, tr("t between the two best methods")))
        self.addOutput(QgsProcessingOutputNumber(P_VALUE, tr("p of that t, two-sided")))

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        methods = [Method(index) for index in dict.fromkeys(job.choices(METHODS))]
        require_packages(
            needs_cma=Method.CMA_ES in methods, needs_report=outputs.wants(results.OUTPUT_REPORT)
        )
        from ...core.comparison import compare
        from ..reading.settings import read_options
        from ..reading.siting import Siting
        from ..reading.study import Study
        from ..writing.comparison import log_findings, page_of, summary_table
        from ..writing.coverage import write_rasters
        from ..writing.sensors import sensor_table

        options = read_options(job)
        study = Study(job)
        siting = Siting(job, study)
        monitor = PartMonitor(job.log, 0, _SEARCH)
        comparison = compare(siting.problem, methods, job.whole(RUNS), options, monitor=monitor)
        log_findings(job, comparison)

        network = siting.network_with(comparison.best.sensors)
        figures = write_rasters(job, outputs, study, network, PartMonitor(job.log, _SEARCH, 1))
        outputs.write_table(OUTPUT_TABLE, summary_table(comparison))
        outputs.write_table(results.OUTPUT_SENSORS, sensor_table(network, figures, study))
        if outputs.wants(results.OUTPUT_REPORT):
            outputs.write_text(results.OUTPUT_REPORT, page_of(job, comparison, study.dem.name))
        test = comparison.t_test
        return {
            BEST_METHOD: comparison.summaries[0].method.label,
            results.COVERAGE_PERCENT: float(figures.percent),
            T_STATISTIC: None if test is None else float(test.statistic),
            P_VALUE: None if test is None else float(test.p_value),
        }
