"""Buildings, walls and woods: in "Add obstacles to DEM", and straight in the other dialogs."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterField, QgsProcessingParameterString

from ..translation import tr
from . import declare, terrain
from .drawings import drawing_unit

OBSTACLES = "OBSTACLES"
HEIGHT = "HEIGHT"
HEIGHT_FIELD = "HEIGHT_FIELD"
FLAT_ROOFS = "FLAT_ROOFS"
FILL_OUTLINES = "FILL_OUTLINES"
OBSTACLE_HEIGHT = "OBSTACLE_HEIGHT"
OBSTACLE_HEIGHT_FIELD = "OBSTACLE_HEIGHT_FIELD"
OUTPUT_SURFACE = "OUTPUT_SURFACE"
OUTPUT_WEIGHTS = "OUTPUT_WEIGHTS"

# Above any structure, and below the 9999 that tables use for "unknown".
TALLEST_M = 2000
_USUAL_M = 10


def on_the_dem() -> list[declare.Parameter]:
    """For the algorithms that raise the obstacles themselves."""
    return [
        declare.several_layers(
            OBSTACLES,
            tr("Obstacles"),
            tr(
                "Layers of polygons (buildings) or lines (walls, fences) that stand on the DEM and "
                "block the view. What lies inside them is not watched. A sensor on a wall hangs "
                "on its outside. One with a field base_m above 0, or opacity under 1, is seen "
                "under or through."
            ),
        ),
        *declare.advanced(
            declare.explained(
                QgsProcessingParameterString(
                    OBSTACLE_HEIGHT_FIELD, tr("Field with each obstacle's height"), optional=True
                ),
                tr("Its name, such as height. Heights are above the ground, not above the sea."),
            ),
            *declare.added(_height(OBSTACLE_HEIGHT, tr("Height of obstacles (m)"))),
            _fill_outlines(),
            drawing_unit(),
        ),
    ]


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
        _height(HEIGHT, tr("Height (m)")),
        declare.flag(
            FLAT_ROOFS,
            tr("Polygons have flat roofs"),
            tr(
                "A roof lies its height above the mean ground along its outline. Untick "
                "for woods, whose top follows the ground as that of a line does."
            ),
            True,
        ),
        *declare.advanced(_fill_outlines(), drawing_unit()),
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


def _height(name: str, label: str) -> declare.Parameter:
    help_text = tr("The height of each obstacle that gets none from the field.")
    return declare.number(name, label, help_text, _USUAL_M, high=TALLEST_M)


def _fill_outlines() -> declare.Parameter:
    return declare.flag(
        FILL_OUTLINES,
        tr("Closed lines are buildings"),
        tr(
            "Fills each closed line among the obstacles, as CAD drawings show buildings. One with "
            "another obstacle, a target or a site wholly inside it stays a wall, like a fence."
        ),
        False,
    )
