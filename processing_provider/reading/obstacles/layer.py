"""Reads the obstacles of vector layers."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from qgis.core import QgsFeature, QgsGeometry

from ....core.runtime.errors import require_between
from ...geo.grid import Grid
from ...host.log import Log, listed
from ...parameters.obstacles import TALLEST_M
from ...translation import tr
from ..cells.shapes import POINT, near_window, to_cells
from ..tables.features import Features
from .heights import height_fields, own_height_m, warn_of_unused_heights
from .outlines import Contents, enclosed_by
from .shape import ObstacleShape
from .surface import Obstacle


class DrawnObstacle(NamedTuple):
    """A single line or polygon, in columns and rows, and not yet cut to the DEM."""

    geometry: QgsGeometry
    height_m: float
    layer: str
    label: str


def read_drawn(features: Features, grid: Grid, field: str, height_m: float) -> list[DrawnObstacle]:
    """One for each part on the DEM. `height_m` holds where `field` is empty, or is not given."""
    require_between(tr("The height"), height_m, 0, TALLEST_M)
    fields = height_fields(features, field)
    if not field:
        warn_of_unused_heights(features, height_m)
    drawn, without_height = [], 0
    rows = features.read(grid.window)
    for feature in rows:
        features.log.stop_if_cancelled()
        parts = _parts(features, feature, grid)
        if parts:
            own_m = own_height_m(features, feature, fields)
            without_height += own_m is None
            in_force_m, label = height_m if own_m is None else own_m, features.label(feature)
            drawn += [DrawnObstacle(part, in_force_m, features.layer.name, label) for part in parts]
    features.warn_of_skipped()
    if not field:
        features.warn_of_z(rows)
    if not drawn:
        raise features.none_inside(tr("No line or polygon lies on the DEM."), grid.window)
    if field and without_height:
        message = tr("Obstacles with no value in {field}, which get {height:g} m: {count:,}.")
        source = features.field_label(field)
        features.log.warn(message.format(field=source, height=height_m, count=without_height))
    return drawn


def with_outlines_filled(
    drawn: Sequence[DrawnObstacle], contents: Contents, log: Log
) -> list[DrawnObstacle]:
    """Each closed line becomes a polygon, unless it has contents, as a fence does."""
    obstacles, hollow, filled_count = [], [], 0
    for each in drawn:
        log.stop_if_cancelled()
        polygon = enclosed_by(each.geometry)
        if polygon is None:
            obstacles.append(each)
        elif contents.lie_in(polygon):
            obstacles.append(each)
            hollow.append(tr('{label} of "{layer}"').format(label=each.label, layer=each.layer))
        else:
            obstacles.append(each._replace(geometry=polygon))
            filled_count += 1
    log.log(tr("Closed lines that are filled as buildings: {:,}.").format(filled_count))
    if hollow:
        message = tr("Closed lines that stay walls, as something lies inside them: {features}.")
        log.note(message.format(features=listed(hollow)))
    return obstacles


def shaped(drawn: Sequence[DrawnObstacle], grid: Grid, log: Log) -> list[Obstacle]:
    """With the cells that they fill."""
    obstacles: list[Obstacle] = []
    widened: dict[str, list[str]] = {}
    for each in drawn:
        log.stop_if_cancelled()
        for shape in map(ObstacleShape, _on_grid(each.geometry, grid)):
            obstacles.append(Obstacle(shape, each.height_m, each.label))
            if shape.is_widened:
                widened.setdefault(each.layer, []).append(each.label)
    for layer, labels in widened.items():
        message = tr(
            'Polygons of "{layer}" that are only about two cells wide, or less, were widened so '
            "that they block the view: {features}. Finer cells keep their size."
        )
        log.warn(message.format(layer=layer, features=listed(labels)))
    return obstacles


def _parts(features: Features, feature: QgsFeature, grid: Grid) -> list[QgsGeometry]:
    parts = features.parts(feature)
    if any(part.type() == POINT for part in parts):
        features.skip(feature, tr("a point has no width; buffer it first"))
        return []
    moved = [to_cells(part, grid) for part in parts]
    return [part for part in moved if _on_grid(part, grid)]


def _on_grid(geometry: QgsGeometry, grid: Grid) -> list[QgsGeometry]:
    return [part for part in near_window(geometry, grid.window) if part.type() != POINT]
