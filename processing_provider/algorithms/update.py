"""The results of a plan again, after its sensors were edited."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext

from ...core.domain.options import Method
from ...core.runtime.errors import InputError
from ..outputs.base import Output
from ..outputs.best import BestRaster
from ..outputs.count import CountRaster
from ..outputs.coverage import CoverageRaster
from ..outputs.curve import CurveTable
from ..outputs.files.destinations import Destinations
from ..outputs.sensors.output import SensorLayer
from ..outputs.shared import shared_outputs
from ..parameters import declare, placement, results
from ..parameters.inputs import Inputs
from ..parameters.layers import whole_layer
from ..parameters.sensor import SENSORS
from ..parameters.terrain import DEM
from ..reading.plan.restore import Restored, restore_plan
from ..translation import tr
from ..window.groups import group_of
from .base import Algorithm
from .coverage import coverage_parameters
from .optimize import Optimize

PLACE_AGAIN = "PLACE_AGAIN"


class Update(Algorithm):
    GROUP = None

    def name(self) -> str:
        return "update"

    def displayName(self) -> str:
        return tr("Update a plan")

    def tags(self) -> list[str]:
        return tr("refresh,edit,recompute,locked,camera,tower,sensor,siting").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Works out the results of a plan again after you have moved, turned, added or deleted "
            "sensors. The layer remembers its inputs and settings, so nothing is typed twice. "
            "Unsaved edits count.\n"
            'To refresh only what is on the map, right-click the layer and choose "Refresh the '
            'plan". Use this dialog for a new report or files for the installer, or to keep '
            "the sensors whose field locked is true and have the others placed again."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(
            [
                declare.features(
                    SENSORS,
                    tr("Sensors of the plan"),
                    tr("A layer of sensors that any of this plugin's algorithms wrote."),
                    [declare.POINTS, declare.TABLE],
                    optional=False,
                ),
                declare.flag(
                    PLACE_AGAIN,
                    tr("Place the sensors that are not locked again"),
                    tr(
                        "Existing sensors stay, and so do those whose field locked is true. The "
                        "rest are replaced, within the plan's number, budget or coverage to reach."
                    ),
                    False,
                ),
            ]
        )
        self.add_results(results.of_placement())

    def outputs(self) -> list[Output]:
        sensors = SensorLayer(tr("Sensors"), tr("A copy of the sensors, with their new figures."))
        rasters = [CountRaster(), BestRaster()]
        return [sensors, CoverageRaster(), *shared_outputs(), CurveTable(), *rasters]

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> bool:
        super().prepareAlgorithm(parameters, context, feedback)
        self._template = _Template().create()
        self._restored, self._refusal, self._group = Restored({}, {}, {}), "", ""
        layer = whole_layer(self, parameters, SENSORS, context)
        if layer is not None:
            self._group = group_of(layer)
            try:
                self._restored = restore_plan(layer, self._template, context)
            except InputError as error:
                # QGIS would swallow an error from here.
                self._refusal = str(error)
            self._layers.update(self._restored.layers)
        return True

    def completed(self, inputs: Inputs) -> Inputs:
        sensors = inputs.vector(SENSORS)
        if self._refusal:
            raise InputError(self._refusal)
        stored = [
            each for each in self._template.parameterDefinitions() if not each.isDestination()
        ]
        inputs = inputs.extended(stored, self._restored.parameters)
        if not sensors.crs.isValid() and DEM in inputs.layers:
            # A CSV file keeps none, but was written in the DEM's.
            sensors.crs = inputs.raster(DEM).crs
        needed = {each.name() for each in coverage_parameters()}
        message = tr(
            'The plan needs {layers}, for "{label}" ({name}), which cannot be found. Put it back '
            "there, or where it lay relative to the sensors."
        )
        for name, layers in self._restored.missing.items():
            complaint = message.format(layers=layers, label=inputs.label(name), name=name)
            if name in needed or inputs.flag(PLACE_AGAIN):
                raise InputError(complaint)
            inputs.log.warn(f"{complaint} {tr('It matters only for placing sensors again.')}")
        return inputs

    def group_name(self, inputs: Inputs, addresses: dict[str, str]) -> str:
        return self._group or super().group_name(inputs, addresses)

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        searches = inputs.flag(PLACE_AGAIN)
        needs_cma = searches and inputs.choice(placement.METHOD) == Method.CMA_ES
        outputs = self.wanted_outputs(destinations, needs_cma)
        from ..engine.layouts import check_layout
        from ..engine.replanning import place_again

        return (place_again if searches else check_layout)(inputs, SENSORS, outputs, destinations)


class _Template(Optimize):
    """Declares every parameter that a plan may hold."""

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        for parameter in (*coverage_parameters(), placement.of_reachable()):
            if self.parameterDefinition(parameter.name()) is None:
                self.addParameter(parameter)
        for name in (SENSORS, placement.EXISTING):
            self.removeParameter(name)
