"""Reads where new sensors may stand: SITES, less EXCLUDE."""

from __future__ import annotations

from collections import defaultdict

from qgis.core import QgsGeometry, QgsWkbTypes

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...inputs import Inputs
from ...log import Log
from ...mapped.grid import Grid
from ...parameters.placement import SITE_HEIGHT_FIELD, SITES
from ...translation import tr
from ..obstacles.walls import Walls
from ..shapes import LINE, POINT, Shapes, in_cells, points_of
from ..tables.features import Features
from .cells import CellSites, SiteGroup
from .exclusion import read_exclusion
from .heights import site_heights_m
from .mounts import mounts_along
from .points import PointSite, PointSites, no_site_left, on_walls


def read_sites(
    inputs: Inputs,
    grid: Grid,
    walls: Walls | None,
    reach: Window,
    sensor_height_m: float,
    fewest: int,
) -> PointSites | CellSites:
    """`reach` is from where a target could be seen. The sensors need `fewest` sites."""
    field = inputs.text(SITE_HEIGHT_FIELD) if inputs.is_set(SITE_HEIGHT_FIELD) else ""
    if not inputs.is_set(SITES):
        if field:
            message = tr('"{field}" needs a layer for "{sites}". Choose one, or no field.')
            raise InputError(
                message.format(field=inputs.label(SITE_HEIGHT_FIELD), sites=inputs.label(SITES))
            )
        return CellSites([], read_exclusion(inputs, grid, reach), reach, has_heights=False)

    features = Features(inputs.vector(SITES), grid, inputs.log)
    is_typed_as_points = QgsWkbTypes.geometryType(features.layer.wkb_type) == POINT
    chosen = features.read(None if is_typed_as_points else reach)
    heights_m = site_heights_m(features, chosen, field, sensor_height_m)
    if not field:
        features.warn_of_z(chosen)
    if all(each.geometry().type() == POINT for each in chosen if each.hasGeometry()):
        points = [
            PointSite(feature, point, row, col, heights_m[feature.id()], (int(row), int(col)))
            for feature, point, row, col in points_of(features, chosen, grid)
        ]
        if not points:
            raise no_site_left(features, grid.window)
        if walls is not None:
            points = [face for site in points for face in on_walls(site, grid, walls, reach)]
        return PointSites(
            features, points, read_exclusion(inputs, grid, grid.window), reach, fewest
        )

    alike: dict[tuple[float, bool], list[QgsGeometry]] = defaultdict(list)
    for feature in chosen:
        for part in features.parts(feature):
            alike[heights_m[feature.id()], part.type() == LINE] += in_cells(part, grid, reach)
    features.warn_of_skipped()
    groups = [_group(*key, geometries, walls, inputs.log) for key, geometries in alike.items()]
    groups = [group for group in groups if group.shapes.window.intersection(reach).cell_count]
    if not groups:
        raise no_site_left(features, reach)
    return CellSites(groups, read_exclusion(inputs, grid, reach), reach, has_heights=bool(field))


def _group(
    height_m: float, are_lines: bool, geometries: list[QgsGeometry], walls: Walls | None, log: Log
) -> SiteGroup:
    mounts = None
    if walls is not None:
        mounts = mounts_along(geometries, walls, height_m, not are_lines, log)
    return SiteGroup(height_m, are_lines, Shapes(geometries), mounts)
