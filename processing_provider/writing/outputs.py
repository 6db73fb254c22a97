"""The outputs of a run: checked before the work, and put in place only once all are complete."""

from __future__ import annotations

import re
from contextlib import ExitStack
from pathlib import Path

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterRasterDestination,
    QgsProperty,
    QgsProviderRegistry,
)

from ...core.runtime.errors import InputError
from ..inputs import Inputs
from ..translation import tr
from .clashes import Clashes
from .formats import RASTER_EXTENSIONS, TABLE_EXTENSIONS, VECTOR_EXTENSIONS
from .staging import StagedFile, require_writable, unwritable
from .table import Table, write_file, write_sink

# Such as "memory:", "ogr:" and "postgres:", but no Windows drive.
_PROVIDER_PREFIX = re.compile(r"\w{3,}:")


class Outputs:
    """Leaving the `with` block without `commit` leaves every destination as it was."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._files: dict[str, StagedFile] = {}
        self._addresses: dict[str, str] = {}
        # Temporary layers and database tables, which QGIS writes at the very end.
        self._sinks: dict[str, Table | None] = {}
        self._to_load_before = inputs.context.layersToLoadOnCompletion()
        self._is_committed = False

    def __enter__(self) -> Outputs:
        clashes = Clashes(self._inputs.layers, self._inputs.label)
        with ExitStack() as on_failure:
            on_failure.callback(self.__exit__)
            for definition in self._inputs.algorithm.destinationParameterDefinitions():
                self._reserve(definition, clashes)
            on_failure.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        for file in self._files.values():
            file.discard()
        if not self._is_committed:
            # Or QGIS would load an earlier run's file as if it were this one's result.
            self._inputs.context.setLayersToLoadOnCompletion(self._to_load_before)

    def wants(self, name: str) -> bool:
        return name in self._files or name in self._sinks

    def file(self, name: str) -> StagedFile:
        return self._files[name]

    def write_table(self, name: str, table: Table) -> None:
        if name in self._files:
            transforms = self._inputs.context.transformContext()
            write_file(table, self._files[name], transforms, self._inputs.log)
        elif name in self._sinks:
            self._sinks[name] = table

    def write_text(self, name: str, text: str) -> None:
        try:
            self._files[name].path.write_text(text, encoding="utf-8")
        except OSError as error:
            raise unwritable(self._files[name].destination, error.strerror) from None

    def commit(self) -> dict[str, str]:
        """Put everything in place, and return where each output is."""
        self._inputs.log.stop_if_cancelled()
        with ExitStack() as undo:
            for file in self._files.values():
                file.move_into_place(undo)
            for name, table in self._sinks.items():
                if table is not None:
                    self._addresses[name] = write_sink(table, name, self._inputs)
            undo.pop_all()
        self._is_committed = True
        for file in self._files.values():
            file.forget_replaced()
        return self._addresses

    def _reserve(self, definition: QgsProcessingParameterDefinition, clashes: Clashes) -> None:
        inputs, name = self._inputs, definition.name()
        address, appends = self._as_given(name)
        if not address:
            return
        is_sink = isinstance(definition, QgsProcessingParameterFeatureSink)
        if is_sink and (
            appends or address == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER_PREFIX.match(address)
        ):
            path, table = _file_and_table(address, appends)
            if path:
                clashes.claim(name, Path(path), table)
                require_writable(Path(path))
            self._sinks[name] = None
            return

        if is_sink or isinstance(definition, QgsProcessingParameterRasterDestination):
            address = inputs.algorithm.parameterAsOutputLayer(
                inputs.parameters, name, inputs.context
            )
            vector_extensions = (
                VECTOR_EXTENSIONS if is_sink and definition.hasGeometry() else TABLE_EXTENSIONS
            )
            self._require_format(name, address, vector_extensions if is_sink else RASTER_EXTENSIONS)
        else:
            address = inputs.algorithm.parameterAsFileOutput(
                inputs.parameters, name, inputs.context
            )
        destination = Path(address).resolve()
        clashes.claim(name, destination)
        self._files[name] = StagedFile(destination)
        self._addresses[name] = address

    def _as_given(self, name: str) -> tuple[str, bool]:
        """The destination as the user put it, and whether features are appended to it."""
        if not self._inputs.is_set(name):
            return "", False
        value, appends = self._inputs.parameters[name], False
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value, appends = value.sink, value.useRemapping()
        if isinstance(value, QgsProperty):
            value, _ = value.valueAsString(self._inputs.context.expressionContext())
        return str(value), appends

    def _require_format(self, name: str, address: str, extensions: list[str]) -> None:
        if Path(address).suffix[1:].lower() not in extensions:
            message = tr('"{label}" cannot be saved as {path}. End its name in one of: {endings}.')
            endings = ", ".join(f".{extension}" for extension in extensions)
            raise InputError(
                message.format(label=self._inputs.label(name), path=address, endings=endings)
            )


def _file_and_table(address: str, appends: bool) -> tuple[str, str]:
    """Where QGIS will write in place. Both are empty if that is no file."""
    if address.startswith("ogr:"):
        uri = QgsDataSourceUri(address[len("ogr:") :])
        return uri.database(), uri.table()
    if appends and not _PROVIDER_PREFIX.match(address):
        parts = QgsProviderRegistry.instance().decodeUri("ogr", address)
        return parts.get("path") or "", parts.get("layerName") or ""
    return "", ""
