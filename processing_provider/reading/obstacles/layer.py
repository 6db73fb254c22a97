"""Reads the obstacles of a vector layer."""

from __future__ import annotations

from qgis.core import QgsFeature

from ....core.runtime.errors import require_between
from ...log import listed
from ...mapped.grid import Grid
from ...parameters.obstacles import TALLEST_M
from ...translation import tr
from ..shapes import POINT, in_cells
from ..tables.features import Features
from ..tables.units import METRES
from .shape import ObstacleShape
from .surface import Obstacle


def read_obstacles(features: Features, grid: Grid, field: str, height_m: float) -> list[Obstacle]:
    """One for each part on the DEM. `height_m` holds where `field` is empty, or is not given."""
    if field:
        features.require_field(field)
    obstacles, without_height = [], 0
    for feature in features.read(grid.window):
        features.log.stop_if_cancelled()
        shapes = _shapes(features, feature, grid)
        if shapes:
            own_m = _own_height_m(features, feature, field) if field else None
            without_height += own_m is None
            in_force_m, label = height_m if own_m is None else own_m, features.label(feature)
            obstacles += [Obstacle(shape, in_force_m, label) for shape in shapes]
    features.warn_of_skipped()
    if not obstacles:
        raise features.none_inside(tr("No line or polygon lies on the DEM."), grid.window)

    if field and without_height:
        message = tr("Obstacles with no value in {field}, which get {height:g} m: {count:,}.")
        source = features.field_label(field)
        features.log.warn(message.format(field=source, height=height_m, count=without_height))
    widened = [obstacle.label for obstacle in obstacles if obstacle.shape.is_widened]
    if widened:
        message = tr(
            'Polygons of "{layer}" that are only about two cells wide, or less, were widened so '
            "that they block the view: {features}. A finer DEM keeps their size."
        )
        features.log.warn(message.format(layer=features.layer.name, features=listed(widened)))
    return obstacles


def _shapes(features: Features, feature: QgsFeature, grid: Grid) -> list[ObstacleShape]:
    parts = features.parts(feature)
    if any(part.type() == POINT for part in parts):
        features.skip(feature, tr("a point has no width; buffer it first"))
        return []
    shapes = [shape for part in parts for shape in in_cells(part, grid, grid.window)]
    return [ObstacleShape(shape) for shape in shapes if shape.type() != POINT]


def _own_height_m(features: Features, feature: QgsFeature, field: str) -> float | None:
    height_m = features.number(feature, field, METRES)
    if height_m is not None:
        with features.blaming(feature, features.field_label(field)):
            require_between(tr("The height"), height_m, 0, TALLEST_M)
    return height_m
