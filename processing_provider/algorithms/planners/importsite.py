"""From an architect's drawing or an extract of OpenStreetMap to the layers of a camera plan."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext

from ...outputs.files.destinations import Destinations
from ...outputs.site.styles import STYLES
from ...outputs.site.tables import tables_of
from ...parameters.inputs import Inputs
from ...parameters.site_import import INPUT, OUTPUT, declared
from ...reading.imported.reader import read_site
from ...translation import tr
from ...window.imported_site import load_site
from ..base import Algorithm


class ImportSite(Algorithm):
    GROUP = None
    # Once it has run: the addresses of the layers, and the name of their group.
    _to_load: tuple[dict[str, str], str] | None = None

    def name(self) -> str:
        return "importsite"

    def displayName(self) -> str:
        return tr("Import a site drawing")

    def tags(self) -> list[str]:
        return tr("dxf,cad,dwg,floor plan,rooms,osm,openstreetmap,overpass,import").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Sorts a DXF drawing, or an extract of OpenStreetMap, into what blocks the view, the "
            "rooms and yards to watch, doors and gates, and where cameras may hang.\n"
            "Only the file is needed. Check its size and each layer's role in the log. Two known "
            "points place a drawing on the Earth, for a base map or a KMZ.\n"
            'Delete or edit what you do not want, and open "Plan cameras for a site": it has '
            "these layers filled in."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(declared())

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        tables = tables_of(*read_site(inputs))
        path = destinations.write_layers(OUTPUT, tables, STYLES)
        addresses = {name: f"{path}|layername={name}" for name in tables if len(tables[name])}
        self._to_load = addresses, tr("Site: {}").format(Path(inputs.text(INPUT)).stem)
        return {}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> dict[str, Any]:
        if self._to_load and context.project() and not (feedback and feedback.isCanceled()):
            load_site(*self._to_load, context)
        return {}
