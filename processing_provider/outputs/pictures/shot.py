"""All that lies round one camera, read once for its picture and its side view."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry
from scipy import ndimage

from ....core.domain.model import Model
from ....core.domain.results import COVERED
from ....core.domain.sensor import Sensor
from ....core.views import view_reach_m
from ...geo.detail import levels_of
from ...geo.grid import rectangle_of
from ...reading.cells.shapes import POLYGON, segments_of
from ...reading.study.study_area import StudyArea
from ...reading.study.views import read_filmed, read_view
from .casting import Solid

# The picture goes on as far again as the camera's range, as a real one does.
_MOST_CELLS_BEYOND = 500
_NEAREST_M = 0.1


class Served(NamedTuple):
    """A target that the camera covers. A density of 0 is not known.

    `all_m` has a row for each of its covered places, and `at_m` is the one amid them.
    """

    name: str
    at_m: NDArray
    all_m: NDArray
    density_px_per_m: float


class Shot:
    """Positions are metres east and north of the camera, and heights are above its lens."""

    def __init__(self, study: StudyArea, sensor: Sensor, model: Model) -> None:
        self.sensor, self._study, self._model = sensor, study, model
        self.cell_m = np.array([study.cell.height_m, study.cell.width_m])
        self.view = read_view(study, sensor, model)
        self.levels = levels_of(self.view)
        self.reach_m = view_reach_m(sensor.kind, model, study.least_need)
        beyond = min(int(self.reach_m / self.cell_m.min()), _MOST_CELLS_BEYOND)
        self._window = self.view.window.padded(beyond, beyond).intersection(study.grid.window)
        self.horizon_m = self.reach_m + beyond * self.cell_m.min()
        self._surface_m, ground_m, _ = study.relief.read(self._window)
        self._ground_m = self._surface_m if ground_m is None else ground_m
        self.has_raised_surface = ground_m is not None
        own = sensor.cell.relative_to(self._window).slices
        self._lens_m = self._ground_m[own].item() + sensor.kind.height_m
        self.is_target = np.zeros(self.view.window.shape, bool)
        self.served = self._find_served()

    def surface(self, east_m: NDArray, north_m: NDArray) -> NDArray:
        """Without the obstacles of a drawing, which are among the solids."""
        return self._heights(self._surface_m, east_m, north_m)

    def ground(self, east_m: NDArray, north_m: NDArray) -> NDArray:
        return self._heights(self._ground_m, east_m, north_m)

    def in_view(self, values: NDArray, east_m: NDArray, north_m: NDArray) -> NDArray:
        """Of an array that lies on the view's window. 0 outside that."""
        window = self.view.window
        rows = np.rint(self.sensor.row - north_m / self.cell_m[0]).astype(np.intp)
        cols = np.rint(self.sensor.col + east_m / self.cell_m[1]).astype(np.intp)
        cells = (rows - window.top) * window.shape[1] + cols - window.left
        return values.take(cells, mode="clip") * window.holds_each(rows, cols)

    def light_at(self, east_m: NDArray, north_m: NDArray) -> NDArray:
        """On the surface: 1 where it is level, and less where it is steep or faces the east."""
        # Smoothed, or a slanting wall would be striped by the stairs of its cells.
        smooth_m = ndimage.gaussian_filter(np.pad(self._surface_m, 1, mode="edge"), 1, truncate=2)
        south, east = (np.nan_to_num(a[1:-1, 1:-1]) for a in np.gradient(smooth_m, *self.cell_m))
        light = (1 + 0.7 * (east + south)) / np.sqrt(1 + east**2 + south**2)
        lights = 1 - (0.25 * (1 - light)).clip(-0.04, 0.35)
        if np.ptp(lights) == 0:
            return np.ones(len(east_m))
        return np.nan_to_num(self._between_cells(lights, east_m, north_m), nan=1)

    def obstacle_heights_m(self) -> NDArray:
        """On the view's window."""
        terrain = self._study.read_terrain(self.view.window)
        return np.nan_to_num(terrain.surface_m - terrain.ground_m)

    def filmed_m(self) -> NDArray:
        """A row for each private place in the picture."""
        return self._offsets_m(*read_filmed(self._study, self.sensor, self._model))

    def solids(self) -> list[Solid]:
        middle = np.array([self.sensor.col, self.sensor.row]) + 0.5

        def solid(shape: QgsGeometry, base_m: float, top_m: float, opacity: float) -> Solid:
            segments_m = (segments_of([shape]) - middle) * self.cell_m[::-1] * (1, -1)
            return Solid(segments_m, shape.type() == POLYGON, base_m, top_m, opacity)

        landscape, near = self._study.landscape, rectangle_of(self._window)
        screens = (e for e in landscape.screens if e.geometry.boundingBoxIntersects(near))
        obstacles = landscape.obstacles_near(self._window)
        solids = [solid(each.shape.geometry, 0, each.height_m, 1) for each in obstacles]
        solids += [solid(e.geometry, e.base_m, e.height_m, e.opacity) for e in screens]
        return [each for each in solids if len(each.segments_m)]

    def _between_cells(self, values: NDArray, east_m: NDArray, north_m: NDArray) -> NDArray:
        rows = self.sensor.row - self._window.top - north_m / self.cell_m[0]
        cols = self.sensor.col - self._window.left + east_m / self.cell_m[1]
        return ndimage.map_coordinates(values, [rows, cols], float, order=1, cval=np.nan)

    def _heights(self, levels_m: NDArray, east_m: NDArray, north_m: NDArray) -> NDArray:
        drop_m = self._model.drop_per_m2 * (east_m**2 + north_m**2)
        return self._between_cells(levels_m, east_m, north_m) - self._lens_m - drop_m

    def _offsets_m(self, rows: NDArray, cols: NDArray, heights_m: NDArray | float) -> NDArray:
        """A row for each cell, of a point so high above its ground."""
        east_m = (cols - self.sensor.col) * self.cell_m[1]
        north_m = (self.sensor.row - rows) * self.cell_m[0]
        # Private ground may be filmed beyond the ground that has been read.
        ground_m = np.nan_to_num(self.ground(east_m, north_m), nan=-self.sensor.kind.height_m)
        return np.column_stack([east_m, north_m, ground_m + heights_m])

    def _find_served(self) -> list[Served]:
        """One for each feature; where an area is watched, one for all of it."""
        window, targets = self.view.window, self._study.targets
        is_covered, usual_m = self.view.chances >= COVERED, self.sensor.kind.target_height_m
        if targets is None:
            weights = self._study.read_weights(window)
            is_watched = self._study.watched.mask(window) & (weights is None or weights > 0)
            rows, cols = np.nonzero(is_covered & is_watched)
            all_m = self._offsets_m(rows + window.top, cols + window.left, usual_m)
            return [self._served("", all_m)] if len(all_m) else []
        found: dict[int, list[NDArray]] = defaultdict(list)
        for number, part, mask in targets.parts_in(window):
            self.is_target[part] |= mask
            rows, cols = np.nonzero(mask & is_covered[part])
            if len(rows) and not targets.all[number].stances:
                top, left = window.top + part[0].start, window.left + part[1].start
                found[number].append(self._offsets_m(rows + top, cols + left, usual_m))
        listed = self.view.listed[self.view.listed_chances >= COVERED]
        heights_m = np.nan_to_num(listed["height_m"], nan=usual_m)
        listed_m = self._offsets_m(listed["row"], listed["col"], heights_m)
        for number in np.unique(listed["feature"]).tolist():
            found[number].append(listed_m[listed["feature"] == number])
        names = {number: targets.all[number].feature.name for number in found}
        return [
            self._served(names[number].name or names[number].label, np.concatenate(parts_m))
            for number, parts_m in found.items()
        ]

    def _served(self, name: str, all_m: NDArray) -> Served:
        at_m = all_m[np.argmin(((all_m - all_m.mean(axis=0)) ** 2).sum(axis=1))]
        density = self.sensor.kind.pixels_per_m_at_1_m / max(math.hypot(*at_m), _NEAREST_M)
        return Served(name, at_m, all_m, float(density))
