"""Sites that are points, such as poles and masts."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsFeature, QgsGeometry, QgsPoint, QgsSpatialIndex

from ....core.domain.sites import SitePoints
from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid
from ...translation import tr
from ..obstacles.walls import Walls
from ..study.corridor import Corridor
from ..tables.features import Features
from .exclusion import Exclusion, all_in_water
from .terms import SiteTerms


class PointSite(NamedTuple):
    """`row` and `col` are its true position, and `cell` is from where a sensor on it sees."""

    feature: QgsFeature
    point: QgsPoint
    row: float
    col: float
    terms: SiteTerms
    cell: tuple[int, int]


def on_walls(site: PointSite, grid: Grid, walls: Walls, reach: Window) -> list[PointSite]:
    """The site, with the cell that it hangs over if it is on a wall. A line has two faces."""
    if not reach.holds(*site.cell):
        return [site]
    faces = walls.faces(np.array([[site.col, site.row]]), site.terms.lowest_m)
    cells, is_free = walls.cells(faces, site.terms.lowest_m)
    hung = []
    for (col, row), (cell_col, cell_row) in zip(faces[is_free].tolist(), cells[is_free].tolist()):
        point = QgsPoint(*grid.to_map(row, col)) if len(faces) > 1 else site.point
        hung.append(site._replace(point=point, cell=(cell_row, cell_col)))
    return hung or [site]


class PointSites:
    """`points` are in the order in which core numbers them, and `window` holds them all."""

    def __init__(
        self,
        features: Features,
        points: list[PointSite],
        excluded: Exclusion | None,
        reach: Window,
        fewest: int,
    ) -> None:
        """Points beyond `reach` stay only if there would otherwise be under `fewest`."""
        self._features = features
        self.points = self._outside(excluded, points) if excluded else points
        far = [site for site in self.points if not reach.holds(*site.cell)]
        if len(far) == len(self.points):
            raise no_site_left(features, reach)
        if far and len(self.points) - len(far) >= fewest:
            self.points = [site for site in self.points if reach.holds(*site.cell)]
            message = tr("Sites too far from what is watched are left out ({count:,}).")
            features.log.log(message.format(count=len(far)))
        self._rows, self._cols = np.array([site.cell for site in self.points]).T
        self.window = Window.around(self._rows, self._cols)

    def name_of(self, site: PointSite) -> str:
        return self._features.site_name(site.feature)

    def on(
        self, terrain: Terrain, corridor: Corridor, is_water: NDArray[np.bool_] | None
    ) -> SitePoints:
        """For the terrain that was read from the corridor. Names the points that core will drop."""
        window = corridor.window
        if is_water is not None:
            self._keep_to_land(is_water, window)
        positions = np.array([(site.row, site.col) for site in self.points])
        rows, cols = (positions - (window.top, window.left)).T
        terms = [site.terms for site in self.points]
        cells = self._rows - window.top, self._cols - window.left
        for reason, unusable in (
            (tr("on nodata"), ~terrain.has_height(cells)),
            (
                tr("inside an obstacle"),
                terrain.buries(cells, np.array([t.tallest_m for t in terms])),
            ),
        ):
            for site in itertools.compress(self.points, unusable):
                self._features.skip(site.feature, reason)
        self._features.warn_of_skipped()
        if not terrain.has_height(cells).any():
            message = tr(
                'No site is left: all those of "{layer}" stand on a void, where the DEM has no '
                'height (nodata). Move them, or fill the void with "Fill nodata".'
            )
            raise InputError(message.format(layer=self._features.layer.name))
        heights_m, costs = [each.height_m for each in terms], [each.cost for each in terms]
        spans_m = [each.span_m for each in terms]
        return SitePoints(rows, cols, heights_m, costs, cells=cells, spans_m=spans_m)

    def keep_out_of(self, polygons: list[QgsGeometry]) -> None:
        """Unless that would leave none."""
        if polygons and (left := _outside_of(polygons, self.points, self._features)):
            self.points = left
            self._rows, self._cols = np.array([site.cell for site in left]).T

    def _keep_to_land(self, is_water: NDArray[np.bool_], window: Window) -> None:
        is_wet = is_water[self._rows - window.top, self._cols - window.left]
        if is_wet.all():
            raise all_in_water()
        for site in itertools.compress(self.points, is_wet):
            self._features.skip(site.feature, tr("in the water"))
        self.points = list(itertools.compress(self.points, ~is_wet))
        self._rows, self._cols = self._rows[~is_wet], self._cols[~is_wet]

    def _outside(self, excluded: Exclusion, points: list[PointSite]) -> list[PointSite]:
        left = _outside_of(excluded.polygons, points, self._features)
        if not left:
            raise excluded.nothing_left(len(points))
        message = tr('{excluded:,} of the {count:,} sites of "{layer}" are excluded.').format(
            excluded=len(points) - len(left), count=len(points), layer=self._features.layer.name
        )
        self._features.log.log(message)
        return left


def _outside_of(
    polygons: list[QgsGeometry], points: list[PointSite], features: Features
) -> list[PointSite]:
    """By their true positions, not by their cells."""
    index = QgsSpatialIndex()
    for number, polygon in enumerate(polygons):
        index.addFeature(number, polygon.boundingBox())

    def is_inside(site: PointSite) -> bool:
        features.log.stop_if_cancelled()
        place = QgsGeometry(QgsPoint(site.col, site.row))
        return any(polygons[n].intersects(place) for n in index.intersects(place.boundingBox()))

    return list(itertools.filterfalse(is_inside, points))


def no_site_left(features: Features, reach: Window) -> InputError:
    problem = tr("No site is left: all lie outside the DEM, or out of range of what is watched.")
    return features.none_inside(problem, reach)
