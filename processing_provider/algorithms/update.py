"""The results of a plan again, after its sensors were edited."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext

from ...core.domain.options import Method
from ...core.domain.radio import Surroundings
from ...core.runtime.errors import InputError
from ..outputs.base import Output
from ..outputs.best import BestRaster
from ..outputs.count import CountRaster
from ..outputs.coverage import CoverageRaster
from ..outputs.curve import CurveTable
from ..outputs.files.destinations import Destinations
from ..outputs.sensors.output import SensorLayer
from ..outputs.shared import shared_outputs
from ..parameters import declare, placement, presentation, radio, results
from ..parameters.inputs import Inputs
from ..parameters.layers import VectorLayer, whole_layer
from ..parameters.sensor import SENSORS
from ..parameters.terrain import DEM
from ..reading.plan.restore import PlanInputs, Restored, restore_plan
from ..translation import tr
from ..window.groups import group_of
from ..window.saved_plan import SavedPlan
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
                *presentation.presentation(default_paper=None),
                *declare.advanced(*declare.added(radio.surroundings(None))),
            ]
        )
        self.add_results(results.of_placement())

    def outputs(self) -> list[Output]:
        help_text = tr(
            "A copy of the sensors, with their new figures. If it is temporary and the plan is a "
            "saved layer, QGIS's window shows the figures in that layer instead, as unsaved edits."
        )
        sensors = SensorLayer(tr("Sensors"), help_text)
        rasters = [CountRaster(), BestRaster()]
        return [sensors, CoverageRaster(), *shared_outputs(), CurveTable(), *rasters]

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> bool:
        super().prepareAlgorithm(parameters, context, feedback)
        self._template = _Template().create()
        self._restored, self._refusal, self._group = Restored({}, {}, {}, {}, []), "", ""
        self._saved: SavedPlan | None = None
        self._fresh_address = ""
        layer = whole_layer(self, parameters, SENSORS, context)
        if layer is not None:
            self._group = group_of(layer)
            try:
                self._restored = restore_plan(layer, self._template, context)
            except InputError as error:
                # QGIS would swallow an error from here.
                self._refusal = str(error)
            self._layers = {**self._restored.layers, **self._layers}
            sensors = self._layers.get(SENSORS)
            if isinstance(sensors, VectorLayer) and sensors.only_ids is None:
                self._saved = SavedPlan.of(layer)
        return True

    def gathered(self, inputs: Inputs) -> Inputs:
        sensors = inputs.vector(SENSORS)
        if self._refusal:
            raise InputError(self._refusal)
        stored = [
            each for each in self._template.parameterDefinitions() if not each.isDestination()
        ]
        inputs = PlanInputs(**vars(inputs), missing=self._restored.missing)
        given = {
            name: inputs.parameters[name]
            for name in (*presentation.NAMES, radio.SURROUNDINGS)
            if inputs.is_set(name)
        }
        inputs = inputs.extended(
            stored,
            {radio.SURROUNDINGS: int(Surroundings.NONE), **self._restored.parameters, **given},
        )
        for note in self._restored.notes:
            inputs.log.note(note)
        if not sensors.crs.isValid() and DEM in inputs.layers:
            # A CSV file keeps none, but was written in the DEM's.
            sensors.crs = inputs.raster(DEM).crs
        needed = {each.name() for each in coverage_parameters()}
        message = tr(
            'The plan needs {layers}, for "{label}" ({name}), which cannot be found. Put it back '
            "there, or where it lay relative to the sensors."
        )
        for name, layers in self._restored.lost_in_words.items():
            complaint = message.format(layers=layers, label=inputs.label(name), name=name)
            if name in needed or inputs.flag(PLACE_AGAIN):
                raise InputError(complaint)
            meanwhile = tr("Until then the sensors are not checked against it, nor placed again.")
            inputs.log.warn(f"{complaint} {meanwhile}")
        return inputs

    def group_name(self, inputs: Inputs, addresses: dict[str, str]) -> str:
        self._group = self._group or super().group_name(inputs, addresses)
        self._fresh_address = addresses.get(SensorLayer.name, "")
        return self._group

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> dict[str, Any]:
        if self._saved and self._fresh_address:
            self._saved.take_over(self._fresh_address, context, self._group, self._searches)
        # Empty, so that the results of the run stand.
        return {}

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        searches = self._searches = inputs.flag(PLACE_AGAIN)
        needs_cma = searches and inputs.choice(placement.METHOD) == Method.CMA_ES
        outputs = self.wanted_outputs(destinations, needs_cma)
        from ..engine.layouts import check_layout
        from ..engine.replanning import place_again

        return (place_again if searches else check_layout)(inputs, SENSORS, outputs, destinations)


class _Template(Optimize):
    """Declares every parameter that a plan may hold."""

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        for parameter in (*coverage_parameters(), placement.of_reachable(), radio.one_radio()):
            if self.parameterDefinition(parameter.name()) is None:
                self.addParameter(parameter)
        for name in (SENSORS, placement.EXISTING):
            self.removeParameter(name)
