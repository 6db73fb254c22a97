"""Finds the site that a given sensor stands on."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsGeometry, QgsPoint, QgsSpatialIndex
from qgis.PyQt.QtGui import QTransform

from ....core.domain.window import Window
from ...geo.grid import CellSize
from ...parameters.costs import SITE_COST
from ...parameters.inputs import Inputs
from ...parameters.placement import SITES
from ..cells.shapes import POINT, in_cells
from ..study.study_area import StudyArea
from ..tables.features import Features
from .layer import site_fields
from .terms import read_terms

# As in the search, a sensor this near to a site stands on it.
ON_SITE_M = 0.5
# The search puts a sensor at the centre of any cell that a line touches.
_ON_LINE_CELLS = 0.75
# Or, where that cell is a wall, of a free one beside it.
_BESIDE_WALL_CELLS = 2.2


class Site(NamedTuple):
    """`shape` is in metres east and south on the grid. Only points have an id and a name."""

    shape: QgsGeometry
    is_point: bool
    site_id: int | None = None
    name: str = ""
    height_m: float | None = None
    cost: float = 0.0
    # How far above that height a sensor may hang.
    span_m: float = 0.0


class SiteIndex:
    """Positions are rows and columns, with fractions."""

    def __init__(self, cell: CellSize) -> None:
        self.sites: list[Site] = []
        self._cell, self._index = cell, QgsSpatialIndex()

    def add(self, site: Site) -> None:
        self._index.addFeature(len(self.sites), site.shape.boundingBox())
        self.sites.append(site)

    def shape_at(self, row: float, col: float) -> QgsGeometry:
        return QgsGeometry(QgsPoint(col * self._cell.width_m, row * self._cell.height_m))

    def nearest(self, row: float, col: float) -> tuple[float, float] | None:
        """The nearest position on any site. None if there are none."""
        place = self.shape_at(row, col)
        # The index knows only the boxes round the sites.
        first = self._index.nearestNeighbor(place.asPoint(), 1)
        if not first:
            return None
        near = place.boundingBox().buffered(self.sites[first[0]].shape.distance(place))
        shapes = (self.sites[number].shape for number in {*first, *self._index.intersects(near)})
        found = min(shapes, key=place.distance).nearestPoint(place).asPoint()
        return found.y() / self._cell.height_m, found.x() / self._cell.width_m

    def at(self, row: float, col: float, was_placed_there: bool = False) -> list[Site]:
        """The sites there, the likeliest first."""
        cells = _BESIDE_WALL_CELLS if was_placed_there else _ON_LINE_CELLS
        reach_m = max(ON_SITE_M, cells * max(self._cell.width_m, self._cell.height_m))
        place = self.shape_at(row, col)
        ranked = []
        for number in self._index.intersects(place.boundingBox().buffered(reach_m)):
            site = self.sites[number]
            distance_m = site.shape.distance(place)
            if distance_m <= (ON_SITE_M if site.is_point else reach_m):
                # Where sites overlap the highest holds, and of equal ones the cheapest.
                ranked.append((round(distance_m, 2), -(site.height_m or 0), site.cost, number))
        return [self.sites[each[-1]] for each in sorted(ranked)]


def usual_site_cost(inputs: Inputs) -> float:
    return inputs.number(SITE_COST) if inputs.is_set(SITE_COST) else 0.0


def read_site_index(inputs: Inputs, study: StudyArea, sensors: Window) -> tuple[SiteIndex, str]:
    """Those of SITES around the sensors, and the currency of their costs if they name one."""
    grid, cell, near = study.grid, study.cell, sensors.padded(3, 3)
    features = Features(inputs.vector(SITES), grid, inputs.log)
    chosen = features.read()
    terms, currency = read_terms(features, chosen, site_fields(inputs), [0.0])
    are_points = all(each.geometry().type() == POINT for each in chosen if each.hasGeometry())
    index, usual_cost = SiteIndex(cell), usual_site_cost(inputs)
    for feature in chosen:
        own = terms[feature.id()]
        for part in features.parts(feature):
            for shape in in_cells(part, grid, grid.window if are_points else near):
                shape.transform(QTransform.fromScale(cell.width_m, cell.height_m))
                site = Site(
                    shape,
                    are_points,
                    feature.id() if are_points else None,
                    features.site_name(feature) if are_points else "",
                    own.lowest_m if own.has_height else None,
                    usual_cost if own.own_cost is None else own.own_cost,
                    own.span_m,
                )
                index.add(site)
    return index, currency
