"""Reads where new sensors may stand: SITES, less EXCLUDE."""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsFeature, QgsGeometry, QgsPoint, QgsSpatialIndex, QgsWkbTypes

from ...core.errors import InputError
from ...core.sensor import SensorType
from ...core.sites import SiteCells, SitePoints
from ...core.terrain import Terrain
from ...core.window import Window
from ..job import Job
from ..parameters.placement import EXCLUDE, SITE_HEIGHT_FIELD, SITES
from ..translation import tr
from .features import Features
from .numbers import METRES
from .sensors import points_on_dem
from .shapes import LINE, POINT, Shapes, in_cells, polygons_of
from .study import Study


class PointSite(NamedTuple):
    feature: QgsFeature
    point: QgsPoint
    row: float
    col: float
    height_m: float


class AllowedSites:
    """The sites inside `reach`, from where a sensor could see a target. `window` holds them."""

    def __init__(self, job: Job, study: Study, reach: Window, sensor_height_m: float) -> None:
        self._study, self._sensor_height_m, self._log = study, sensor_height_m, job.log
        self._height_field = job.text(SITE_HEIGHT_FIELD) if job.is_set(SITE_HEIGHT_FIELD) else ""
        self.window = reach
        self.points: list[PointSite] = []
        # By mounting height, and whether they are lines.
        self._shapes: dict[tuple[float, bool], Shapes] = {}
        self._excluded = []
        if job.is_set(EXCLUDE):
            self._excluded = list(
                polygons_of(Features(job, EXCLUDE, study.grid), study.grid, reach)
            )
            if not self._excluded:
                message = tr(
                    '"{layer}" has no polygon near the watched area, and excludes nothing.'
                )
                job.log.warn(message.format(layer=job.vector(EXCLUDE).name))
        if job.is_set(SITES):
            self._features = Features(job, SITES, study.grid)
            self._read(reach)
        elif self._height_field:
            message = tr(
                '"{field}" needs a layer for "{sites}". Choose one, or leave the field empty.'
            )
            raise InputError(
                message.format(field=job.label(SITE_HEIGHT_FIELD), sites=job.label(SITES))
            )

    def on(self, terrain: Terrain, window: Window) -> SitePoints | SiteCells | None:
        """For the terrain that was read from `window`. None where sensors may stand anywhere."""
        if self.points:
            return self._points_on(terrain, window)
        if not self._shapes and not self._excluded:
            return None
        allowed = np.full(window.shape, not self._shapes)
        heights_m = np.full(window.shape, np.nan, np.float32) if self._height_field else None
        # The highest comes last, and so holds where sites overlap.
        for (height_m, are_lines), shapes in sorted(self._shapes.items()):
            self._log.stop_if_cancelled()
            near = shapes.window.padded(1, 1).intersection(window)
            if near.cell_count:
                cells = near.relative_to(window).slices
                mask = shapes.mask(near)
                if are_lines and terrain.has_bare_earth:
                    _add_neighbours(mask, mask & terrain.buries(cells, height_m))
                allowed[cells] |= mask
                if heights_m is not None:
                    heights_m[cells][mask] = height_m
        if self._excluded:
            allowed[Shapes(self._excluded).mask(window)] = False
        return SiteCells(allowed, heights_m)

    def _read(self, reach: Window) -> None:
        features = self._features
        if self._height_field:
            features.require_field(self._height_field)
        self._null_heights = 0
        is_points = (
            QgsWkbTypes.geometryType(features.layer.wkb_type) == POINT
            or not features.layer.is_spatial
        )
        chosen = features.read(None if is_points else reach)
        if is_points or all(
            each.geometry().type() == POINT for each in chosen if each.hasGeometry()
        ):
            windows = self._read_points(chosen, reach)
        else:
            windows = self._read_shapes(chosen, reach)
        features.warn_of_skipped()
        if not windows:
            problem = tr(
                "No site is left: all lie outside the DEM, or out of range of what is watched."
            )
            raise features.none_inside(problem, reach)
        self.window = functools.reduce(Window.union, windows).intersection(reach)
        if self._null_heights:
            message = tr("{count:,} sites have NULL in the {field}, and get the sensor height.")
            self._log.log(
                message.format(
                    count=self._null_heights, field=features.field_label(self._height_field)
                )
            )
        self._leave_out_excluded_points()

    def _read_points(self, chosen: list[QgsFeature], reach: Window) -> list[Window]:
        for feature, point, row, col in points_on_dem(self._features, chosen, self._study):
            if reach.holds(row, col):
                self.points.append(PointSite(feature, point, row, col, self._height_m(feature)))
            else:
                self._features.skip(feature, tr("out of range of what is watched"))
        return [Window.of_cell(int(site.row), int(site.col)) for site in self.points]

    def _read_shapes(self, chosen: list[QgsFeature], reach: Window) -> list[Window]:
        groups = defaultdict(list)
        for feature in chosen:
            height_m = self._height_m(feature)
            for part in self._features.parts(feature):
                groups[height_m, part.type() == LINE] += in_cells(part, self._study.grid, reach)
        self._shapes = {key: Shapes(group) for key, group in groups.items() if group}
        return [shapes.window.padded(1, 1) for shapes in self._shapes.values()]

    def _height_m(self, feature: QgsFeature) -> float:
        if not self._height_field:
            return self._sensor_height_m
        height_m = self._features.number(feature, self._height_field, METRES)
        if height_m is None:
            self._null_heights += 1
            return self._sensor_height_m
        with self._features.blaming(feature, self._features.field_label(self._height_field)):
            SensorType(height_m=height_m)
        return height_m

    def _leave_out_excluded_points(self) -> None:
        """By their true positions, not by their cells."""
        if not (self.points and self._excluded):
            return
        index = QgsSpatialIndex()
        for number, polygon in enumerate(self._excluded):
            index.addFeature(number, polygon.boundingBox())

        def is_excluded(site: PointSite) -> bool:
            place = QgsGeometry(QgsPoint(site.col, site.row))
            nearby = index.intersects(place.boundingBox())
            return any(self._excluded[number].intersects(place) for number in nearby)

        count = len(self.points)
        self.points = list(itertools.filterfalse(is_excluded, self.points))
        message = tr('{excluded:,} of the {count:,} sites of "{layer}" are excluded.').format(
            excluded=count - len(self.points), count=count, layer=self._features.layer.name
        )
        if not self.points:
            raise InputError(f"{message} {tr('Allow more sites, or exclude less.')}")
        self._log.log(message)

    def _points_on(self, terrain: Terrain, window: Window) -> SitePoints:
        rows = np.array([site.row for site in self.points]) - window.top
        cols = np.array([site.col for site in self.points]) - window.left
        heights_m = np.array([site.height_m for site in self.points])
        cells = rows.astype(int), cols.astype(int)
        for reason, unusable in (
            (tr("on nodata"), ~terrain.has_height(cells)),
            (tr("inside an obstacle"), terrain.buries(cells, heights_m)),
        ):
            for site in itertools.compress(self.points, unusable):
                self._features.skip(site.feature, reason)
        self._features.warn_of_skipped()
        return SitePoints(rows, cols, heights_m)


def _add_neighbours(mask: NDArray[np.bool_], of: NDArray[np.bool_]) -> None:
    """A camera on a wall hangs over the cell next to it. core drops those that are not free."""
    rows, cols = np.nonzero(of)
    for down, right in itertools.product((-1, 0, 1), repeat=2):
        mask[
            np.clip(rows + down, 0, len(mask) - 1), np.clip(cols + right, 0, mask.shape[1] - 1)
        ] = True
