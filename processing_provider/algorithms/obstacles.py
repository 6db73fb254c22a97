"""A surface that blocks the view, from bare earth and the outlines of buildings and walls."""

from __future__ import annotations

from typing import Any

from ..outputs.files.destinations import Destinations
from ..outputs.styles.rasters import paint_surface, paint_weights
from ..outputs.styles.style import Level, Style
from ..parameters.inputs import Inputs
from ..parameters.obstacles import OUTPUT_SURFACE, OUTPUT_WEIGHTS, declared
from ..translation import tr
from .base import Algorithm


class Obstacles(Algorithm):
    def name(self) -> str:
        return "obstacles"

    def displayName(self) -> str:
        return tr("Add obstacles to DEM")

    def tags(self) -> list[str]:
        return tr("building,footprint,wall,fence,forest,dsm,surface,burn,viewshed").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Raises buildings, walls, fences or woods out of a bare-earth DEM, so that they block "
            "the view. Give the surface to the other algorithms as their DEM, and the importance "
            "raster too if roofs need no watching.\n"
            "A polygon fills the cells whose centres it holds. Lines, and the narrow parts of "
            "polygons, become walls two cells thick, which no line of sight slips through."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_parameters(declared())

    def styles(self) -> dict[str, Style]:
        return {
            OUTPUT_SURFACE: Style(paint_surface, Level.TERRAIN),
            OUTPUT_WEIGHTS: Style(paint_weights, Level.WEIGHTS),
        }

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        from ..engine.surface import raise_obstacles

        raise_obstacles(inputs, destinations)
        return {}
