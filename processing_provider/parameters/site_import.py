"""The parameters of "Import a site drawing"."""

from __future__ import annotations

from enum import Enum

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterPoint,
)

from ..translation import tr
from .declare import Parameter, advanced, explained
from .drawings import drawing_unit

INPUT, ROLES, CRS, OUTPUT = "INPUT", "ROLES", "CRS", "OUTPUT"
DRAWING_POINTS = ("DRAWING_POINT_1", "DRAWING_POINT_2")
MAP_POINTS = ("MAP_POINT_1", "MAP_POINT_2")


class Role(Enum):
    """Users type these words."""

    WALL = "wall"
    WINDOW = "window"
    DOOR = "door"
    OPENING = "opening"
    BUILDING = "building"
    FENCE = "fence"
    GATE = "gate"
    ROOF = "roof"
    TREE = "tree"
    POLE = "pole"
    AREA = "area"
    BOUNDARY = "boundary"
    BACKGROUND = "background"
    IGNORE = "ignore"


def declared() -> list[Parameter]:
    kinds = tr("Drawings and extracts (*.dxf *.DXF *.osm *.pbf *.geojson *.json);;All files (*.*)")
    roles = tr(
        "Overrides the roles that are guessed, which the log states. A row has a CAD layer, which "
        "may hold *, or a tag such as landuse=grass, and one of: {}."
    )
    crs = tr("For a drawing in map coordinates; or that of the known points, if they name none.")
    return [
        explained(
            QgsProcessingParameterFile(INPUT, tr("Drawing or extract"), fileFilter=kinds),
            tr("A DXF file, or OpenStreetMap's .osm, .osm.pbf or GeoJSON from Overpass."),
        ),
        drawing_unit(),
        explained(
            QgsProcessingParameterMatrix(
                ROLES, tr("Roles"), 1, False, [tr("Layer"), tr("Role")], optional=True
            ),
            roles.format(", ".join(role.value for role in Role)),
        ),
        *(each for number in (1, 2) for each in _known_point(number)),
        *advanced(explained(QgsProcessingParameterCrs(CRS, tr("CRS"), optional=True), crs)),
        explained(
            QgsProcessingParameterFileDestination(OUTPUT, tr("Site"), tr("GeoPackage (*.gpkg)")),
            tr("In metres, with the layers obstacles, areas, doors, mounts and background."),
        ),
    ]


def _known_point(number: int) -> list[Parameter]:
    drawn = tr("Known point {}, in the drawing").format(number)
    mapped = tr("Known point {}, on the Earth").format(number)
    return [
        explained(
            QgsProcessingParameterPoint(DRAWING_POINTS[number - 1], drawn, optional=True),
            tr("As x,y in the drawing's own unit. Two points that lie far apart place it."),
        ),
        explained(
            QgsProcessingParameterPoint(MAP_POINTS[number - 1], mapped, optional=True),
            tr("Picked on a base map, or as longitude,latitude."),
        ),
    ]
