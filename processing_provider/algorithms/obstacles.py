"""A surface that blocks the view, from bare earth and the outlines of buildings and walls."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from .. import styles
from ..parameters.obstacles import OUTPUT_SURFACE, OUTPUT_WEIGHTS, declared
from ..translation import tr
from .base import Algorithm

if TYPE_CHECKING:
    from ..job import Job
    from ..writing.outputs import Outputs


class Obstacles(Algorithm):
    STYLES: ClassVar = {OUTPUT_SURFACE: styles.paint_surface, OUTPUT_WEIGHTS: styles.paint_weights}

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

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        from ..writing.surface import write_rasters

        write_rasters(job, outputs)
        return {}
