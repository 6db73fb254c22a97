"""Gets at the inputs of a layer's plan as "Update a plan" does, for work that is no run of it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Mapping, NamedTuple, Sequence

from qgis.core import (
    QgsApplication,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication

from ..geo.result import Result
from ..host.log import Log
from ..host.packages.dependencies import require_packages
from ..outputs.base import Output
from ..outputs.files.destinations import Destinations
from ..parameters.inputs import Inputs
from ..parameters.layers import VectorLayer, members
from ..parameters.sensor import SENSORS

if TYPE_CHECKING:
    from ..engine.live_plan import LivePlan


class Updated(NamedTuple):
    """`context` holds the temporary layers among the `addresses`."""

    result: Result
    addresses: Mapping[str, str]
    context: QgsProcessingContext


def update_algorithm() -> Any:
    return QgsApplication.processingRegistry().createAlgorithmById("sensorplacement:update")


class PlanReader:
    """Make it and close it in the main thread; `open` and `update` are for one other.

    Cancelling `feedback` stops whatever it is doing, for good.
    """

    plan: LivePlan

    def __init__(self, layer: QgsVectorLayer, feedback: QgsProcessingFeedback) -> None:
        require_packages()
        self.algorithm = update_algorithm()
        self._context, self._parameters = QgsProcessingContext(), {SENSORS: layer.id()}
        self._context.setProject(QgsProject.instance())
        self.algorithm.prepareAlgorithm(self._parameters, self._context, feedback)
        self._given = self.algorithm.inputs_of(self._parameters, self._context, feedback)
        self._inputs: Inputs | None = None

    @property
    def input_ids(self) -> list[str]:
        layers = (each for name, each in self._given.layers.items() if name != SENSORS)
        return [layer.id for each in layers for layer in members(each)]

    def snapshot(self, layer: QgsVectorLayer) -> VectorLayer:
        """Of the sensors as they are now. For the main thread."""
        return self._given.vector(SENSORS).again(layer)

    def open(self) -> LivePlan:
        """Reads the plan's inputs, unless that has been done."""
        from ..engine.live_plan import LivePlan

        if self._inputs is None:
            inputs = self.algorithm.ready(self._given)
            self.plan, self._inputs = LivePlan(inputs), inputs
        return self.plan

    def update(
        self,
        sensors: VectorLayer,
        destinations: Mapping[str, Any],
        feedback: QgsProcessingFeedback,
        more: Sequence[Output] = (),
    ) -> Updated:
        """`destinations` are by the name of the output, and `more` are outputs that have none."""
        plan, opened = self.open(), self._inputs
        assert opened is not None  # nosec B101
        # A CSV file has that of its DEM, which is known only once the plan is open.
        sensors.crs = opened.vector(SENSORS).crs
        context, log = QgsProcessingContext(), Log(feedback)
        context.copyThreadSafeSettings(self._context)
        log.adopt(opened.log)
        layers = {**opened.layers, SENSORS: sensors}
        inputs = replace(opened.extended([], destinations), context=context, layers=layers, log=log)
        # A temporary layer on the map keeps the style that it has.
        styles = {
            name: style
            for name, style in self.algorithm.styles().items()
            if destinations.get(name) != QgsProcessing.TEMPORARY_OUTPUT
        }
        try:
            with Destinations(inputs, styles) as places:
                outputs = [*self.algorithm.wanted_outputs(places), *more]
                return Updated(plan.update(inputs, outputs, places), places.commit(), context)
        finally:
            sensors.close()
            context.pushToThread(QCoreApplication.instance().thread())

    def close(self) -> None:
        """Lets go of the files."""
        for layer in self._given.layers.values():
            layer.close()
        self._context.temporaryLayerStore().removeAllMapLayers()
        self._inputs = None
        vars(self).pop("plan", None)
