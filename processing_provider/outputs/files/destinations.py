"""The outputs of a run: checked before the work, and put in place only once all are complete."""

from __future__ import annotations

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Mapping

from qgis.core import (
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterDestination,
)

from ...parameters.inputs import Inputs
from ..styles.style import Style
from . import geopackage
from .clashes import Clashes
from .destination import Destination, as_given, features_destination
from .folder import StagedFolder
from .formats import extensions_for, require_format
from .shown_layers import files_released
from .sink import write_sink
from .staging import StagedFile, require_writable
from .stored_style import may_store_beside, raster_style, table_style
from .table import Table, write_file


class Destinations:
    """Leaving the `with` block without `commit` leaves every destination as it was.

    `styles` are stored with the files, by the name of their output.
    """

    def __init__(self, inputs: Inputs, styles: Mapping[str, Style]) -> None:
        self._inputs, self._styles = inputs, styles
        self.log = inputs.log
        self._files: dict[str, StagedFile] = {}
        # Those of the files that are layers of a GeoPackage.
        self._layers: dict[str, Destination] = {}
        # Destinations that QGIS writes, at the very end.
        self._sinks: dict[str, Destination] = {}
        self._tables: dict[str, Table] = {}
        # By output and layer, for those that `write_layers` wrote.
        self._layer_styles: dict[str, dict[str, str]] = {}
        self._addresses: dict[str, str] = {}
        self._to_load_before = inputs.context.layersToLoadOnCompletion()
        self._is_committed = False

    def __enter__(self) -> Destinations:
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

    def folder(self, name: str) -> StagedFolder:
        folder = self._files[name]
        assert isinstance(folder, StagedFolder)  # nosec B101
        return folder

    def write_table(self, name: str, table: Table) -> None:
        self._tables[name] = table
        if name in self._files:
            transforms = self._inputs.context.transformContext()
            layer = self._layers.get(name)
            write_file(table, self._files[name], layer, transforms, self._inputs.log)

    def write_layers(
        self, name: str, tables: Mapping[str, Table], styles: Mapping[str, Style]
    ) -> Path:
        """For a GeoPackage of several layers, whose path is returned. Its other layers stay."""
        transforms, file = self._inputs.context.transformContext(), self._files[name]
        for layer, table in tables.items():
            write_file(table, file, Destination(file.path, layer), transforms, self._inputs.log)
        self._layer_styles[name] = {
            layer: table_style(table, styles[layer]) for layer, table in tables.items()
        }
        return file.destination

    def write_text(self, name: str, text: str) -> None:
        self._files[name].write_text(text)

    def commit(self) -> dict[str, str]:
        """Put everything in place, and return where each output is."""
        written = {name: file for name, file in self._files.items() if file.is_written}
        styles = {name: self._qml(name) for name in written if name in self._styles}
        self._inputs.log.stop_if_cancelled()
        with files_released(self._outdated_by(written)), ExitStack() as undo:
            changes = geopackage.Changes(undo)
            for name, file in written.items():
                if name in self._layers:
                    own = {self._layers[name].layer: styles[name]} if name in styles else {}
                    changes.put(file, self._layer_styles.get(name, own))
                    continue
                if name in styles and may_store_beside(file.destination):
                    file.write_text(styles[name], ".qml")
                file.move_into_place(undo)
            for name, destination in self._sinks.items():
                if destination.path and geopackage.is_geopackage(destination.path):
                    # QGIS would wait for the lock that a transaction holds.
                    changes.commit()
                if name in self._tables:
                    table = self._tables[name]
                    self._addresses[name] = write_sink(table, name, destination, self._inputs)
            changes.commit()
            undo.pop_all()
        self._is_committed = True
        for name, file in self._files.items():
            file.forget_replaced()
            if name not in written:
                self._readdress(name, None)
            elif name in self._layers and name not in self._layer_styles:
                self._readdress(name, self._layer_address(name))
        return self._addresses

    def _reserve(self, definition: QgsProcessingParameterDefinition, clashes: Clashes) -> None:
        inputs, name = self._inputs, definition.name()
        if not inputs.is_set(name):
            return
        address, appends = as_given(inputs.parameters[name], inputs.context)
        if not address:
            return
        is_sink = isinstance(definition, QgsProcessingParameterFeatureSink)
        destination = features_destination(address, appends) if is_sink else Destination(None)
        if destination.is_left_to_qgis:
            if destination.path:
                clashes.claim(name, destination.path, destination.layer)
                require_writable(destination.path)
            self._sinks[name] = destination
            return

        is_layer = is_sink or isinstance(definition, QgsProcessingParameterRasterDestination)
        algorithm = inputs.algorithm
        resolve = algorithm.parameterAsOutputLayer if is_layer else algorithm.parameterAsFileOutput
        self._addresses[name] = resolve(inputs.parameters, name, inputs.context)
        path = (destination.layer and destination.path) or Path(self._addresses[name])
        if isinstance(definition, QgsProcessingParameterFolderDestination):
            self._files[name] = StagedFolder(path.resolve(), partial(clashes.require_free, name))
            return
        require_format(inputs.label(name), path, extensions_for(definition))
        layer = (destination.layer or path.stem) if path.suffix.lower() == ".gpkg" else ""
        clashes.claim(name, path.resolve(), layer)
        is_added_to = bool(layer) and geopackage.is_geopackage(path)
        # GDAL spares the locks on an open GeoPackage only if its path is spelt as it was then.
        self._files[name] = StagedFile(path if is_added_to else path.resolve(), is_added_to)
        if is_added_to:
            geopackage.require_replaceable(path, layer)
        if layer:
            self._layers[name] = destination._replace(path=path, layer=layer)

    def _outdated_by(self, written: Mapping[str, StagedFile]) -> list[Path]:
        """A GeoPackage that gets a layer stays in its place."""
        return [
            old
            for name, file in written.items()
            if not (name in self._layers and geopackage.is_geopackage(file.destination))
            for old in file.outdated()
        ]

    def _qml(self, name: str) -> str:
        if name in self._tables:
            return table_style(self._tables[name], self._styles[name])
        return raster_style(self._files[name].path, self._styles[name])

    def _layer_address(self, name: str) -> str:
        """The bare path, if it was given so and can only mean this layer."""
        path, layer, *_ = self._layers[name]
        is_bare = Path(self._addresses[name]) == path
        if is_bare and geopackage.layer_names(self._files[name].destination) == [layer]:
            return self._addresses[name]
        return f"{path}|layername={layer}"

    def _readdress(self, name: str, address: str | None) -> None:
        """None is for an output that turned out to have nothing in it."""
        to_load = self._inputs.context.layersToLoadOnCompletion()
        details = to_load.pop(self._addresses.pop(name), None)
        if address:
            self._addresses[name] = address
            if details is not None:
                to_load[address] = details
        self._inputs.context.setLayersToLoadOnCompletion(to_load)
