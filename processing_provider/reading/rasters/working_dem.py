"""The heights that a run works on: the DEM's own cells, cells of another size, or flat ground."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsRectangle

from ....core.domain.window import Window
from ....core.runtime.errors import InputError, require_between
from ....core.runtime.memory import LIMIT_VARIABLE, most_cells_to_optimize
from ...geo.crs import degrees_crs, metres_per_unit, name_of
from ...geo.date_line import full_turn
from ...geo.grid import Grid, window_touching
from ...geo.ruler import Ruler
from ...host.log import Log
from ...parameters.inputs import Inputs
from ...parameters.layers import VectorLayer
from ...parameters.terrain import (
    AREA,
    BAND,
    CELL_SIZE,
    DEM,
    EXTENT,
    FINEST_CELL_M,
    TARGETS,
    WATER_LEVEL,
)
from ...translation import tr
from ..cells.shapes import to_cells
from ..tables.features import Features
from ..tables.reprojection import extent_on
from .band import Band
from .cell_size import TRUE_TO_SCALE, measure_cells
from .flat import FlatGround, fitting_cell_m, utm_zone_at
from .heights import Dem, open_dem
from .regridded import RegriddedHeights, grid_with_cells

# A DEM with cells of a metre keeps them, even where its CRS makes them a little larger.
_FINE_ENOUGH_M = 1.05


def open_working_dem(inputs: Inputs) -> Dem:
    """From DEM and CELL_SIZE. Without a DEM, which only a planner allows, the ground is flat."""
    size_m = inputs.optional_number(CELL_SIZE)
    if size_m is not None:
        require_between(tr("The cell size"), size_m, FINEST_CELL_M)
    if not inputs.is_set(DEM):
        return _flat_ground(inputs, size_m)
    dem = open_dem(inputs)
    if size_m is None:
        return dem
    near = _roughly_watched(inputs, dem.grid)
    cell = measure_cells(dem.grid, near, dem.name, inputs.log)
    if np.allclose((cell.width_m, cell.height_m), size_m, 1e-9, 0):
        return dem
    grid = grid_with_cells(dem.grid, cell, size_m)
    near = window_touching(to_cells(dem.grid.outline(near), grid).boundingBox())
    inputs.log.log(tr("The DEM is resampled to cells of {:g} m, where it is read.").format(size_m))
    level_m = inputs.optional_number(WATER_LEVEL)
    return RegriddedHeights(dem, grid, near, -math.inf if level_m is None else level_m, inputs.log)


def finer_cell_m(inputs: Inputs) -> float | None:
    """The size of cells that shows a site's walls and doors, if those of its DEM are too large."""
    if not inputs.is_set(DEM):
        return None
    grid = Band(inputs.raster(DEM), inputs.whole(BAND), inputs.log).grid
    site = _roughly_watched(inputs, grid)
    width_m, height_m, _ = Ruler(grid).cell_at(site.top + 0.5, site.left + 0.5)
    fitting_m = fitting_cell_m(site.cell_count * width_m * height_m)
    return fitting_m if max(width_m, height_m) > max(fitting_m, _FINE_ENOUGH_M) else None


def require_room_for_cells(inputs: Inputs, cell_count: float) -> None:
    """Refuse a CELL_SIZE that makes too many cells, and name one that does not."""
    size_m = inputs.optional_number(CELL_SIZE)
    excess = cell_count / most_cells_to_optimize(has_bare_earth=True)
    if size_m and excess > 1:
        least_m = size_m * math.sqrt(excess)
        step_m = 10 ** math.floor(math.log10(least_m)) / 10
        message = tr(
            "Cells of {size:g} m (CELL_SIZE) would cut the job into {count:,.0f} cells, which is "
            "more than the limit on memory allows. Use cells of {least:.2g} m or more, or watch "
            "less. If the computer has more memory, raise the limit with the environment variable "
            "{variable}."
        )
        raise InputError(
            message.format(
                size=size_m,
                count=cell_count,
                least=math.ceil(least_m / step_m) * step_m,
                variable=LIMIT_VARIABLE,
            )
        )


def _roughly_watched(inputs: Inputs, grid: Grid) -> Window:
    """Where cells are to have their size, as a degree is not equally long everywhere."""
    boxes = [_box_round(inputs.vectors(name), grid, inputs.log) for name in (AREA, TARGETS)]
    boxes.append(extent_on(grid, inputs, EXTENT))
    window = grid.window
    for box in (box for box in boxes if box is not None and box.isFinite()):
        in_cells = grid.map_to_cells().mapRect(box.toRectF())
        narrowed = window.intersection(window_touching(QgsRectangle(in_cells)))
        window = narrowed if narrowed.cell_count else window
    return window


def _flat_ground(inputs: Inputs, size_m: float | None) -> FlatGround:
    """It depends on what is watched alone, so a plan that is read again gets the same cells."""
    layers = inputs.vectors(TARGETS) + inputs.vectors(AREA)
    if not layers:
        raise InputError(tr("There is nothing to watch. Choose a layer of targets, or a DEM."))
    crs = next((layer.crs for layer in layers if layer.crs.isValid()), layers[0].crs)
    site = _site_in(crs, layers, inputs.log)
    if crs.isValid() and not is_true_to_scale(crs, site):
        degrees = degrees_crs(crs)
        crs = utm_zone_at(_site_in(degrees, layers, inputs.log).center())
        site = _site_in(crs, layers, inputs.log)
    ground = FlatGround(site, crs, size_m)
    message = tr("There is no DEM, so the ground is taken to be flat: cells of {size:g} m, {crs}.")
    inputs.log.note(message.format(size=ground.cell_m, crs=name_of(crs)))
    return ground


def _site_in(
    crs: QgsCoordinateReferenceSystem, layers: list[VectorLayer], log: Log
) -> QgsRectangle:
    box = _box_round(layers, Grid((0, 1, 0, 0, 0, -1), (1, 1), crs), log)
    if box is None:
        message = tr('"{layer}" has no features with a place on the map. Check it, and its CRS.')
        raise InputError(message.format(layer=layers[0].name))
    turn = full_turn(crs)
    if turn and box.width() > turn / 2:
        # A site on the date line is in one piece when it is seen from the far side of the globe.
        far_side = Grid((turn * 3 / 8, turn / 4, 0, 0, 0, -1), (1, 1), crs)
        return min(box, _box_round(layers, far_side, log) or box, key=QgsRectangle.width)
    return box


def is_true_to_scale(crs: QgsCoordinateReferenceSystem, site: QgsRectangle) -> bool:
    if crs.isGeographic():
        return False
    unit_cell = Grid((site.center().x(), 1, 0, site.center().y(), 0, -1), (1, 1), crs)
    sides_m = Ruler(unit_cell).cell_at(0, 0)[:2]
    return bool(np.allclose(sides_m, metres_per_unit(crs), TRUE_TO_SCALE, 0))


def _box_round(layers: list[VectorLayer], grid: Grid, log: Log) -> QgsRectangle | None:
    """In the grid's CRS. None if they hold nothing."""
    parts = []
    for features in (Features(layer, grid, log) for layer in layers):
        parts += [part for feature in features.read() for part in features.parts(feature)]
    corners = [QgsGeometry.fromRect(part.boundingBox()) for part in parts]
    return QgsGeometry.collectGeometry(corners).boundingBox() if parts else None
