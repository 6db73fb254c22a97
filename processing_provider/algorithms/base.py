"""What all the plugin's algorithms do alike."""

from __future__ import annotations

import traceback
import weakref
from typing import TYPE_CHECKING, Any, ClassVar, Iterable

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProcessingProvider,
)
from qgis.PyQt import sip

from ...core.runtime.errors import CancelledError, InputError
from ..loading import Paint, paint_on_load
from ..log import Log
from ..translation import tr

if TYPE_CHECKING:
    from ..job import Job
    from ..writing.outputs import Outputs

# The algorithms that dialogs, models and runs hold.
_copies: weakref.WeakSet[Algorithm] = weakref.WeakSet()


def detach_from(provider: QgsProcessingProvider) -> None:
    """A dialog that stays open while the plugin is reloaded would crash on the deleted provider."""
    for algorithm in list(_copies):
        if not sip.isdeleted(algorithm) and algorithm.provider() is provider:
            algorithm.setProvider(None)


class Algorithm(QgsProcessingAlgorithm):
    """Subclasses declare their parameters and implement `execute`.

    QGIS lists the algorithms as it starts, so what only a run needs is imported in the run.
    """

    # By the name of an output: what styles it when QGIS loads it.
    STYLES: ClassVar[dict[str, Paint]] = {}

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        """Do the work, write to `outputs`, and return the results that are not outputs."""
        raise NotImplementedError

    def add_parameters(self, parameters: Iterable[QgsProcessingParameterDefinition]) -> None:
        for parameter in parameters:
            self.addParameter(parameter)

    def createInstance(self) -> Algorithm:
        copy = type(self)()
        _copies.add(copy)
        return copy

    def icon(self) -> Any:
        return self.provider().icon() if self.provider() else super().icon()

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        from ..reading.layers import complaints_of_layers, load_archived

        load_archived(self, parameters, context)
        complaint = next(complaints_of_layers(self, parameters, context), None)
        return (
            (False, complaint) if complaint else super().checkParameterValues(parameters, context)
        )

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> bool:
        """The one step that QGIS runs in the thread that owns the layers."""
        from ..reading.layers import take_layers

        self._layers = take_layers(self, parameters, context)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: Any
    ) -> dict[str, Any]:
        from ..job import Job

        job = Job(self, parameters, context, self._layers, Log(feedback or QgsProcessingFeedback()))
        try:
            return self._process(job)
        except CancelledError:
            job.log.log(tr("Cancelled. No output was written."))
            return {}
        except InputError as error:
            message = str(error)
            traceback.clear_frames(error.__traceback__)
        except MemoryError:
            message = tr("The computer ran out of memory. Use a smaller area or a coarser DEM.")
        finally:
            # Left to the garbage collector, files would stay locked, or outlive QGIS and crash it.
            for layer in job.layers.values():
                layer.close()
        # Out here it has no cause attached. QGIS never frees it, nor the arrays that one holds.
        raise QgsProcessingException(message)

    def _process(self, job: Job) -> dict[str, Any]:
        from ..writing.outputs import Outputs

        with Outputs(job) as outputs:
            results = self.execute(job, outputs)
            addresses = outputs.commit()
        for name, paint in self.STYLES.items():
            paint_on_load(job.context, addresses.get(name, ""), paint)
        job.log.report(1)
        return {**results, **addresses}
