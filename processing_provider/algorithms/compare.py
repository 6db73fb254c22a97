"""How the placement methods compare on the user's own terrain."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ...core.domain.options import Method
from ...core.domain.results import Comparison
from ...core.runtime.monitor import PartMonitor
from ..host.log import Log
from ..outputs.base import Output, Subject
from ..outputs.comparison.output import ComparisonReport, ComparisonTable
from ..outputs.density import DensityRaster
from ..outputs.files.destinations import Destinations
from ..outputs.sensors.output import SensorLayer
from ..outputs.targets import TargetTable
from ..outputs.visible import VisibleLayer
from ..parameters import declare, obstacles, placement, results, sensor, terrain
from ..parameters.inputs import Inputs
from ..translation import tr
from .base import Algorithm
from .optimize import optimize_parameters

METHODS = "METHODS"
RUNS = "RUNS"
BEST_METHOD = "BEST_METHOD"
T_STATISTIC = "T_STATISTIC"
P_VALUE = "P_VALUE"

# The share of the progress bar that the runs take; scoring the best layout takes the rest.
_SEARCH = 0.98


class Compare(Algorithm):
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
            "than chance. The best single layout comes out as a layer, with what it sees.\n"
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
                *obstacles.on_the_dem(),
                *placement.constraints(),
                *sensor.model(),
                *placement.search(),
            ]
        )
        self.addOutput(QgsProcessingOutputString(BEST_METHOD, tr("Method with the best mean")))
        self.add_results(results.of_coverage())
        self.addOutput(QgsProcessingOutputNumber(T_STATISTIC, tr("t between the two best methods")))
        self.addOutput(QgsProcessingOutputNumber(P_VALUE, tr("p of that t, two-sided")))

    def outputs(self) -> list[Output]:
        sensors = SensorLayer(tr("Best layout"), tr("The sensors of the run that covered most."))
        of_best = [VisibleLayer(), TargetTable(), DensityRaster()]
        return [ComparisonTable(), sensors, ComparisonReport(), *of_best]

    def completed(self, inputs: Inputs) -> Inputs:
        return inputs.extended(optimize_parameters(), {})

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        methods = [Method(index) for index in dict.fromkeys(inputs.choices(METHODS))]
        outputs = self.wanted_outputs(destinations, needs_cma=Method.CMA_ES in methods)
        from ...core.comparison import compare
        from ..engine.assessment import assess
        from ..engine.prospects import warn_of_little_reach
        from ..reading.plan.record import read_record
        from ..reading.study.settings import read_options
        from ..reading.study.siting import Siting
        from ..reading.study.study_area import read_study

        options, runs, log = read_options(inputs), inputs.whole(RUNS), inputs.log
        study = read_study(inputs)
        siting = Siting(inputs, study)
        warn_of_little_reach(siting.problem, log)
        monitor = PartMonitor(log, 0, _SEARCH)
        comparison = compare(siting.problem, methods, runs, options, monitor=monitor)
        _log_findings(comparison, log)

        deployment = siting.deployment_with(comparison.best.sensors)
        subject = Subject(study, deployment, siting.problem.model, log)
        monitor = PartMonitor(log, _SEARCH, 1)
        record = read_record(inputs, destinations.wants(SensorLayer.name))
        result = assess(subject, record, outputs, destinations, monitor, comparison=comparison)
        test = comparison.t_test
        return {
            BEST_METHOD: comparison.summaries[0].method.label,
            results.COVERAGE_PERCENT: float(result.figures.percent),
            T_STATISTIC: None if test is None else float(test.statistic),
            P_VALUE: None if test is None else float(test.p_value),
        }


def _log_findings(comparison: Comparison, log: Log) -> None:
    for each in comparison.summaries:
        message = tr("{method}: mean {mean:.2f}%, best {best:.2f}%, {cpu:.3g} CPU seconds a run.")
        log.log(
            message.format(
                method=each.method.label,
                mean=each.mean_percent,
                best=each.best_percent,
                cpu=each.mean_cpu_s,
            )
        )
    test = comparison.t_test
    if test is None:
        log.log(tr("There is no t-test: it needs two methods, and runs that differ."))
    else:
        message = tr("{first} against {second}: t = {t:.3g}, p = {p:.3g}.")
        log.log(
            message.format(
                first=test.first.label, second=test.second.label, t=test.statistic, p=test.p_value
            )
        )
    message = tr("The best layout is that of {method} with seed {seed}.")
    log.log(message.format(method=comparison.best.method.label, seed=comparison.best.seed))
