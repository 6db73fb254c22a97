"""What all the plugin's algorithms do alike."""

from __future__ import annotations

import traceback
import weakref
from pathlib import Path
from typing import Any, ClassVar, Iterable

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFileDestination,
    QgsProcessingProvider,
    QgsProcessingUtils,
)
from qgis.PyQt import sip

from ...core.runtime.errors import CancelledError, InputError
from ..engine.draft import DraftedError
from ..host.log import Log
from ..host.packages.dependencies import require_packages
from ..host.scheduler import chosen_computers
from ..outputs.base import Output
from ..outputs.files.destinations import Destinations
from ..outputs.sensors.output import SensorLayer
from ..outputs.styles.style import Style
from ..parameters.inputs import Inputs
from ..parameters.layers import complaints_of_layers, load_archived, members, take_layers
from ..reading.drawings.opening import open_drawings
from ..translation import tr
from ..window.draft import offer_draft
from ..window.loading import Delivery, deliver_on_load
from ..window.manual import manual_url
from .toolbox import Group

# The algorithms that dialogs, models and runs hold.
_copies: weakref.WeakSet[Algorithm] = weakref.WeakSet()


def detach_from(provider: QgsProcessingProvider) -> None:
    """A dialog that stays open while the plugin is reloaded would crash on the deleted provider."""
    for algorithm in list(_copies):
        if not sip.isdeleted(algorithm) and algorithm.provider() is provider:
            algorithm.setProvider(None)


class Algorithm(QgsProcessingAlgorithm):
    """Subclasses declare their parameters and implement `execute`.

    QGIS lists the algorithms as it starts, so what needs Numba is imported in the run.
    """

    GROUP: ClassVar[Group | None] = Group.TOOLS

    def outputs(self) -> list[Output]:
        """The outputs that show a layout of sensors, in the order of the dialog."""
        return []

    def styles(self) -> dict[str, Style]:
        """By the name of an output: how it looks when QGIS loads it."""
        return {each.name: each.style for each in self.outputs() if each.style}

    def group_name(self, inputs: Inputs, addresses: dict[str, str]) -> str:
        """Of the results in the layer tree: after the file of sensors, or else the first input."""
        path = Path(addresses.get(SensorLayer.name, "").split("|")[0])
        is_saved = path.is_file() and Path(QgsProcessingUtils.tempFolder()) not in path.parents
        subject = (
            path.stem if is_saved else next((each.name for each in inputs.layers.values()), "")
        )
        return f"{self.displayName()}: {subject}"

    def gathered(self, inputs: Inputs) -> Inputs:
        """With the layers and the settings that come from elsewhere, such as a stored plan."""
        return inputs

    def completed(self, inputs: Inputs) -> Inputs:
        """With the values that follow from the others, such as presets."""
        return inputs

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        """Do the work, write to `outputs`, and return the results that are not outputs."""
        raise NotImplementedError

    def add_parameters(self, parameters: Iterable[QgsProcessingParameterDefinition]) -> None:
        """These, and then the outputs."""
        for parameter in (*parameters, *(each.parameter() for each in self.outputs())):
            self.addParameter(parameter)

    def add_results(self, results: Iterable[QgsProcessingOutputDefinition]) -> None:
        for result in results:
            self.addOutput(result)

    def wanted_outputs(self, destinations: Destinations, needs_cma: bool = False) -> list[Output]:
        """Refuses the run if it lacks a package, so call it before importing the engine."""
        wanted = [each for each in self.outputs() if destinations.wants(each.name)]
        needs_matplotlib = any(each.needs_matplotlib for each in wanted)
        require_packages(needs_cma=needs_cma, needs_report=needs_matplotlib)
        return wanted

    def createInstance(self) -> Algorithm:
        copy = type(self)()
        _copies.add(copy)
        return copy

    def group(self) -> str:
        return self.GROUP.label if self.GROUP else ""

    def groupId(self) -> str:
        return self.GROUP.value if self.GROUP else ""

    def helpUrl(self) -> str:
        return manual_url(self.name())

    def icon(self) -> Any:
        return self.provider().icon() if self.provider() else super().icon()

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        load_archived(self, parameters, context)
        complaint = next(complaints_of_layers(self, parameters, context), None)
        return (
            (False, complaint) if complaint else super().checkParameterValues(parameters, context)
        )

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> bool:
        """The one step that QGIS runs in the thread that owns the layers."""
        self._layers = take_layers(self, parameters, context)
        return True

    def inputs_of(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> Inputs:
        """As they are given. Prepare the algorithm first."""
        definitions = {each.name(): each for each in self.parameterDefinitions()}
        log = Log(feedback or QgsProcessingFeedback())
        return Inputs(self, definitions, parameters, context, self._layers, log)

    def ready(self, given: Inputs) -> Inputs:
        """All that the engine reads."""
        inputs = self.gathered(given)
        inputs.require_numbers()
        open_drawings(inputs)
        return self.completed(inputs)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> dict[str, Any]:
        inputs = self.inputs_of(parameters, context, feedback)
        try:
            return self._process(self.ready(inputs))
        except DraftedError as error:
            message = tr(
                "Cancelled. No output was written. The best layout so far is kept in {path} until "
                'QGIS closes: "Update a plan" works out its results.'
            )
            inputs.log.log(message.format(path=error.path))
            offer_draft(error.path)
            return {}
        except CancelledError:
            inputs.log.log(tr("Cancelled. No output was written."))
            return {}
        except InputError as error:
            message = str(error)
            traceback.clear_frames(error.__traceback__)
        except MemoryError:
            message = tr("The computer ran out of memory. Use a smaller area or a coarser DEM.")
        finally:
            # Left to the garbage collector, files would stay locked, or outlive QGIS and crash it.
            for layer in inputs.layers.values():
                layer.close()
        # Out here it has no cause attached. QGIS never frees it, nor the arrays that one holds.
        raise QgsProcessingException(message)

    def _process(self, inputs: Inputs) -> dict[str, Any]:
        with Destinations(inputs, self.styles()) as destinations, chosen_computers(inputs.log):
            results = self.execute(inputs, destinations)
            addresses = destinations.commit()
        input_ids = [layer.id for given in inputs.layers.values() for layer in members(given)]
        files = {
            name: address
            for name, address in addresses.items()
            if isinstance(inputs.definitions[name], QgsProcessingParameterFileDestination)
        }
        group = self.group_name(inputs, addresses)
        delivery = Delivery(group, input_ids, files, inputs.log.is_batch)
        deliver_on_load(inputs.context, addresses, self.styles(), delivery)
        inputs.log.report(1)
        return {**results, **addresses}
