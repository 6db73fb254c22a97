"""Data to try the plugin on."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsProcessingContext,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...core.runtime.errors import InputError
from ..geo.palette import OBSTACLE
from ..outputs.files.destinations import Destinations
from ..outputs.styles.rasters import paint_surface
from ..outputs.styles.style import Level, Style
from ..parameters import declare
from ..parameters.inputs import Inputs
from ..translation import tr
from ..window.loading import Delivery, deliver_on_load
from .base import Algorithm
from .toolbox import Group

SITE = "SITE"
OUTPUT_FOLDER = "OUTPUT_FOLDER"


def _painting(make_symbol: Callable[[dict[str, str]], Any], level: Level, **look: str) -> Style:
    def paint(layer: QgsVectorLayer) -> None:
        layer.setRenderer(QgsSingleSymbolRenderer(make_symbol(look)))

    return Style(paint, level)


def _area(colour: str) -> Style:
    return _painting(QgsFillSymbol.createSimple, Level.WEIGHTS, color=colour, outline_color="gray")


def _line(colour: str, width_mm: float, level: Level) -> Style:
    return _painting(QgsLineSymbol.createSimple, level, color=colour, width=str(width_mm))


_TERRAIN = Style(paint_surface, Level.TERRAIN)
# For each choice of site: the files to load, and how they look.
_LOADED: tuple[dict[str, Style], ...] = (
    {
        "prices.xlsx": Style(lambda _: None, Level.TERRAIN),
        "sheds.gpkg": _area(OBSTACLE),
        "car_park.gpkg": _area("#dddddd"),
        "garden.gpkg": _area("#bfe3b4"),
        "hubs.gpkg": Style(lambda _: None, Level.POINTS),
        "mounts.gpkg": _line("#888888", 0.3, Level.CLASSES),
        "fence.gpkg": _line("#222222", 0.5, Level.AMOUNTS),
        "gates.gpkg": _line("#e69f00", 1.6, Level.LINES),
    },
    {"ground.tif": _TERRAIN, "streets.gpkg": _area("#dddddd"), "buildings.gpkg": _area(OBSTACLE)},
    {
        "mountains.tif": _TERRAIN,
        "forest.gpkg": _area("0,122,90,60"),
        "towers.gpkg": Style(lambda _: None, Level.POINTS),
        "station.gpkg": Style(lambda _: None, Level.POINTS),
    },
)


class SampleSite(Algorithm):
    GROUP = Group.START

    def name(self) -> str:
        return "samplesite"

    def displayName(self) -> str:
        return tr("Load a sample site")

    def tags(self) -> list[str]:
        return tr("sample,example,demo,tutorial,test data,try").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the made-up data of the manual to a folder, and loads one of its sites: a "
            "depot to plan cameras for, a village, or mountains for towers and radios.\n"
            'Then open "Plan cameras for a site". Watch the gates, the fence and the car park; '
            "the sheds block the view, and cameras may hang on the mounts. Under Advanced, the "
            "garden is private ground, and the cables lead to the hubs."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        sites = [tr("A fenced depot"), tr("A village"), tr("Mountains")]
        folder = declare.folder_output(
            OUTPUT_FOLDER, tr("Folder"), tr("It gets the files of all three sites, about 2 MB.")
        )
        folder.setFlags(folder.flags() & ~declare.Parameter.Flag.FlagOptional)
        folder.setCreateByDefault(True)
        site = declare.choice(
            SITE, tr("Site to load"), tr("The others are only written."), sites, 0
        )
        self.add_parameters([site, folder])

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        from ..sample.site import write_sample_site

        staged = destinations.folder(OUTPUT_FOLDER)
        write_sample_site(staged.path.parent)
        for file in staged.path.parent.iterdir():
            if (staged.folder / file.name).exists():
                message = tr("{path} is already there, and may be yours. Choose an empty folder.")
                raise InputError(message.format(path=staged.folder / file.name))
        loaded = _LOADED[inputs.choice(SITE)]
        self._load(staged.folder, loaded, inputs.context)
        return {}

    def _load(self, folder: Path, styles: dict[str, Style], context: QgsProcessingContext) -> None:
        addresses = {name: str(folder / name) for name in styles}
        for name, address in addresses.items():
            details = QgsProcessingContext.LayerDetails(Path(name).stem, context.project(), name)
            context.addLayerToLoadOnCompletion(address, details)
        deliver_on_load(context, addresses, styles, Delivery(tr("Sample site"), [], {}, True))
