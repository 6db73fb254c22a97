"""Reads where new sensors may stand: SITES, less EXCLUDE."""

from __future__ import annotations

from collections import defaultdict
from typing import Sequence

from qgis.core import QgsGeometry, QgsWkbTypes

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid
from ...host.log import Log
from ...parameters.costs import SITE_COST_FIELD
from ...parameters.inputs import Inputs
from ...parameters.placement import SITE_HEIGHT_FIELD, SITES
from ...translation import tr
from ..cells.shapes import LINE, POINT, Shapes, in_cells, points_of
from ..obstacles.walls import Walls
from ..price_list.catalogue import is_priced
from ..tables.features import Features
from .cells import CellSites, SiteGroup
from .exclusion import read_exclusion
from .mounts import mounts_along
from .points import PointSite, PointSites, no_site_left, on_walls
from .terms import SiteFields, SiteTerms, read_terms, warn_of_unused_cost, warn_of_unused_height


def read_sites(
    inputs: Inputs,
    grid: Grid,
    walls: Walls | None,
    reach: Window,
    heights_m: Sequence[float],
    fewest: int,
) -> tuple[PointSites | CellSites, str]:
    """The sites, and the currency of their costs if they name one.

    `reach` is from where a target could be seen. The types on offer have `heights_m`, and the
    sensors need `fewest` sites.
    """
    fields = site_fields(inputs)
    if not inputs.is_set(SITES):
        return CellSites([], read_exclusion(inputs, grid, reach), reach), ""

    features = Features(inputs.vector(SITES), grid, inputs.log)
    is_typed_as_points = QgsWkbTypes.geometryType(features.layer.wkb_type) == POINT
    chosen = features.read(None if is_typed_as_points else reach)
    terms, currency = read_terms(features, chosen, fields, heights_m)
    are_points = all(each.geometry().type() == POINT for each in chosen if each.hasGeometry())
    if not fields.height:
        features.warn_of_z(chosen)
    # The height of a line or a polygon is as likely that of its wall.
    if not fields.height and are_points:
        warn_of_unused_height(features, inputs.label(SITE_HEIGHT_FIELD))
    if not fields.cost and is_priced(inputs) and SITE_COST_FIELD in inputs.definitions:
        warn_of_unused_cost(features, inputs.label(SITE_COST_FIELD))
    if are_points:
        points = [
            PointSite(feature, point, row, col, terms[feature.id()], (int(row), int(col)))
            for feature, point, row, col in points_of(features, chosen, grid)
        ]
        if not points:
            raise no_site_left(features, grid.window)
        if walls is not None:
            points = [face for site in points for face in on_walls(site, grid, walls, reach)]
        excluded = read_exclusion(inputs, grid, grid.window)
        return PointSites(features, points, excluded, reach, fewest), currency

    alike: dict[tuple[SiteTerms, bool], list[QgsGeometry]] = defaultdict(list)
    for feature in chosen:
        for part in features.parts(feature):
            alike[terms[feature.id()], part.type() == LINE] += in_cells(part, grid, reach)
    features.warn_of_skipped()
    groups = [_group(*key, geometries, walls, inputs.log) for key, geometries in alike.items()]
    groups = [group for group in groups if group.shapes.window.intersection(reach).cell_count]
    if not groups:
        raise no_site_left(features, reach)
    return CellSites(groups, read_exclusion(inputs, grid, reach), reach), currency


def site_fields(inputs: Inputs) -> SiteFields:
    return SiteFields(_field(inputs, SITE_HEIGHT_FIELD), _field(inputs, SITE_COST_FIELD))


def _field(inputs: Inputs, name: str) -> str:
    if inputs.is_set(name) and not inputs.is_set(SITES):
        message = tr('"{field}" needs a layer for "{sites}". Choose one, or no field.')
        raise InputError(message.format(field=inputs.label(name), sites=inputs.label(SITES)))
    return inputs.text(name) if inputs.is_set(name) else ""


def _group(
    terms: SiteTerms, are_lines: bool, geometries: list[QgsGeometry], walls: Walls | None, log: Log
) -> SiteGroup:
    mounts = None
    if walls is not None:
        mounts = mounts_along(geometries, walls, terms.lowest_m, not are_lines, log)
    return SiteGroup(terms, are_lines, Shapes(geometries), mounts)
