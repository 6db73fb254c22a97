"""The parameters of "Add obstacles to DEM"."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterField

from ..translation import tr
from . import declare, terrain

OBSTACLES = "OBSTACLES"
HEIGHT = "HEIGHT"
HEIGHT_FIELD = "HEIGHT_FIELD"
FLAT_ROOFS = "FLAT_ROOFS"
OUTPUT_SURFACE = "OUTPUT_SURFACE"
OUTPUT_WEIGHTS = "OUTPUT_WEIGHTS"

# Above any structure, and below the 9999 that tables use for "unknown".
TALLEST_M = 2000


def declared() -> list[declare.Parameter]:
    return [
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
        ),
    ]
