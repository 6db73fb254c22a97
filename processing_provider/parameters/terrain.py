"""The terrain, and the part of it to watch."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterBand, QgsProcessingParameterExtent

from ..translation import tr
from .declare import (
    POLYGONS,
    Parameter,
    advanced,
    choice,
    explained,
    features,
    flag,
    number,
    raster,
    several_layers,
)

DEM = "DEM"
BAND = "BAND"
ELEVATION_UNIT = "ELEVATION_UNIT"
GROUND = "GROUND"
AREA = "AREA"
WEIGHTS = "WEIGHTS"
EXTENT = "EXTENT"
WATER_LEVEL = "WATER_LEVEL"
SKIP_BURIED = "SKIP_BURIED"
TARGETS = "TARGETS"
CELL_SIZE = "CELL_SIZE"

FINEST_CELL_M = 0.01

# From the datum, up or down.
FARTHEST_WATER_M = 100_000


def dem() -> list[Parameter]:
    """The raster, and how to read it."""
    return [
        raster(
            DEM,
            tr("Elevation (DEM)"),
            tr(
                "The heights that block the view, in any CRS. Use a surface model if buildings "
                "and trees should block it too."
            ),
            optional=False,
        ),
        *advanced(
            explained(
                # Optional, or QGIS 3.22 would demand it of scripts in spite of its default.
                QgsProcessingParameterBand(BAND, tr("Band of the DEM"), 1, DEM, optional=True),
                tr("The band that holds the heights."),
            ),
            choice(
                ELEVATION_UNIT,
                tr("Unit of heights"),
                tr(
                    "The unit of the DEM's values. From the raster means the unit that its band "
                    "or vertical CRS declares, or else that of its CRS; the log says which."
                ),
                [tr("From the raster"), tr("Metres"), tr("Feet"), tr("US survey feet")],
                0,
            ),
        ),
    ]


def targets() -> list[Parameter]:
    return [
        several_layers(
            TARGETS,
            tr("Features to watch"),
            tr(
                "Layers of points, lines or polygons, such as gates, a fence and a car park. Each "
                "layer has an equal share. The fields weight, density (pixels a metre, or a word "
                "such as identify) and name are read."
            ),
        ),
        features(
            AREA,
            tr("Area to watch"),
            tr(
                "Polygons around what should be seen; without them, the whole DEM. Sensors may "
                "stand outside the area. The coverage raster is cut to it."
            ),
            [POLYGONS],
        ),
        raster(
            WEIGHTS,
            tr("Importance of each place"),
            tr(
                "A raster of weights, 0 or more, on any grid: a cell of weight 2 counts twice. "
                "Nodata and cells outside it count 0. Without it, all cells count alike."
            ),
        ),
        *advanced(
            explained(
                QgsProcessingParameterExtent(EXTENT, tr("Rectangle to watch"), optional=True),
                tr(
                    "Watch only this part of the DEM, which is quick on a raster of any size. "
                    "Sensors may stand outside it. The coverage raster is cut to it."
                ),
            ),
            raster(
                GROUND,
                tr("Bare earth"),
                tr(
                    "Heights without buildings and trees, on any grid. Sensors and targets stand "
                    "on these, while the DEM blocks the view. Without it, they stand on the DEM. "
                    "Ground under roofs is watched too, unless it is left out."
                ),
            ),
            flag(
                SKIP_BURIED,
                tr("Leave out targets inside obstacles"),
                tr(
                    "With bare earth: do not watch places where the DEM stands higher than the "
                    "target, such as the ground under a roof."
                ),
                False,
            ),
            number(
                CELL_SIZE,
                tr("Cell size (m)"),
                tr(
                    "Work on cells finer or coarser than the DEM's, such as 0.5 for cameras among "
                    "obstacles. Only the part within reach is resampled."
                ),
                None,
                FINEST_CELL_M,
                100_000,
            ),
            number(
                WATER_LEVEL,
                tr("Water level (m)"),
                tr(
                    "Lower heights, and nodata, are water at this level. It is watched, and holds "
                    "no new sensor. Give 0 for the sea."
                ),
                None,
                -FARTHEST_WATER_M,
                FARTHEST_WATER_M,
            ),
        ),
    ]
