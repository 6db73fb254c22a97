"""A surface that blocks the view, from bare earth and the outlines of buildings and walls."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any, ClassVar

import numpy as np
from qgis.core import QgsProcessingParameterField

from ...core.errors import InputError, require_between
from .. import styles
from ..job import Job
from ..log import listed
from ..obstacles.layer import TALLEST_M, read_obstacles
from ..obstacles.surface import Surface
from ..parameters import declare, terrain
from ..reading.band import strips
from ..reading.features import Features
from ..reading.heights import Heights, open_dem
from ..reading.targets import Targets
from ..translation import tr
from ..writing.outputs import Outputs
from ..writing.raster import RasterWriter
from .base import Algorithm

OBSTACLES = "OBSTACLES"
HEIGHT = "HEIGHT"
HEIGHT_FIELD = "HEIGHT_FIELD"
FLAT_ROOFS = "FLAT_ROOFS"
OUTPUT_SURFACE = "OUTPUT_SURFACE"
OUTPUT_WEIGHTS = "OUTPUT_WEIGHTS"


class Obstacles(Algorithm):
    STYLES: ClassVar = {OUTPUT_SURFACE: styles.style_surface}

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
        self.add_parameters(
            [
                *terrain.dem(),
                declare.features(
                    OBSTACLES,
                    tr("Obstacles"),
                    tr("Polygons (buildings, woods) or lines (walls, hedges), in any CRS."),
                    [declare.POLYGONS, declare.LINES],
                    optional=False,
                ),
                declare.explained(
                    QgsProcessingParameterField(
                        HEIGHT_FIELD,
                        tr("Field with each obstacle's height (m)"),
                        None,
                        OBSTACLES,
                        optional=True,
                    ),
                    tr("Heights above the ground, not above the sea."),
                ),
                declare.number(
                    HEIGHT,
                    tr("Height (m)"),
                    tr("The height of each obstacle that gets none from the field."),
                    10,
                    high=TALLEST_M,
                ),
                declare.flag(
                    FLAT_ROOFS,
                    tr("Polygons have flat roofs"),
                    tr(
                        "A roof lies its height above the mean ground along its outline. Untick "
                        "for woods, whose top follows the ground as that of a line does."
                    ),
                    True,
                ),
                declare.raster(
                    terrain.WEIGHTS,
                    tr("Importance to start from"),
                    tr("Weights, on any grid, to keep outside the obstacles. Without it, 1."),
                ),
                declare.raster_output(
                    OUTPUT_SURFACE,
                    tr("Surface with obstacles"),
                    tr("Heights in metres, on the DEM's grid."),
                    by_default=True,
                ),
                declare.raster_output(
                    OUTPUT_WEIGHTS,
                    tr("Importance without obstacles"),
                    tr("Weights that are 0 on the obstacles."),
                    by_default=True,
                ),
            ]
        )

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        height_m = job.number(HEIGHT)
        require_between(tr("The height"), height_m, 0, TALLEST_M)
        dem = open_dem(job)
        targets, features = Targets(job, dem.grid), Features(job, OBSTACLES, dem.grid)
        obstacles = read_obstacles(features, dem.grid, job.text(HEIGHT_FIELD), height_m)
        surface = Surface(dem, obstacles, job.flag(FLAT_ROOFS), job.log)
        _write(surface, targets, dem, outputs)

        lost = [obstacle.label for obstacle in surface.without_ground()]
        if len(lost) == len(obstacles):
            message = tr('"{dem}" has only nodata under "{layer}". Use a DEM that covers it.')
            raise InputError(message.format(dem=dem.name, layer=features.layer.name))
        if lost:
            message = tr('Not raised, as "{dem}" has no height there: {features}.')
            job.log.warn(message.format(dem=dem.name, features=listed(lost)))
        job.log.log(tr("Obstacles raised: {:,}.").format(len(obstacles) - len(lost)))
        return {}


def _write(surface: Surface, targets: Targets, dem: Heights, outputs: Outputs) -> None:
    with ExitStack() as files:
        writers = {
            name: files.enter_context(RasterWriter(outputs.file(name), dem.grid, dem.grid.window))
            for name in (OUTPUT_SURFACE, OUTPUT_WEIGHTS)
            if outputs.wants(name)
        }
        if OUTPUT_SURFACE in writers:
            # Or it would be read in the unit of its CRS, which may be feet.
            writers[OUTPUT_SURFACE].dataset.GetRasterBand(1).SetUnitType("m")
        for strip in strips(dem.grid.window):
            surface_m, taken = surface.read(strip)
            given = targets.read_weights(strip)
            weights = np.where(taken, 0, 1 if given is None else given).astype(np.float32)
            values = {OUTPUT_SURFACE: surface_m, OUTPUT_WEIGHTS: weights}
            for name, writer in writers.items():
                writer.write(strip, values[name])
