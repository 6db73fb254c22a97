"""The size of a DEM's cells on the ground, whatever its CRS."""

from __future__ import annotations

import itertools

import numpy as np

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.crs import describe_extent, is_on_earth, metres_per_unit, name_of
from ...geo.grid import CellSize, Grid
from ...geo.ruler import Ruler
from ...host.log import Log
from ...translation import tr

# A projection whose scale is this near to 1 is taken at its word.
TRUE_TO_SCALE = 0.01
_NOTABLE_VARIATION = 0.02
_NOTABLE_SKEW_DEG = 2.0


def measure_cells(
    grid: Grid, window: Window, dem_name: str, log: Log, is_in_metres: bool = False
) -> CellSize:
    """Measure at the window's centre, and warn where one size does not fit all of it."""
    ruler = Ruler(grid)
    if not (grid.crs.isValid() or is_in_metres):
        message = tr(
            '"{layer}" has no CRS, so its coordinates are taken to be metres. If they are not, '
            "set its CRS in the layer's properties."
        )
        log.warn(message.format(layer=dem_name))
    rows = np.linspace(window.top + 0.5, window.bottom - 0.5, 3)
    cols = np.linspace(window.left + 0.5, window.right - 0.5, 3)
    width_m, height_m, skew_deg = ruler.cell_at(rows[1], cols[1])
    if not (width_m > 0 and height_m > 0):
        message = (
            tr('"{layer}" spans {extent}, which is not on Earth. Set its right CRS.')
            if is_on_earth(grid.crs)
            else tr('"{layer}" spans {extent}, which is off its planet. Set its right CRS.')
        )
        extent = describe_extent(grid.extent(window), grid.crs)
        raise InputError(message.format(layer=dem_name, extent=extent))

    sizes_m = np.array([ruler.cell_at(*cell)[:2] for cell in itertools.product(rows, cols)])
    variation = np.max((np.nanmax(sizes_m, 0) - np.nanmin(sizes_m, 0)) / (width_m, height_m))
    if variation > _NOTABLE_VARIATION:
        message = tr(
            'The true size of the cells of "{layer}" varies by {variation:.1%} across the job, '
            "and so will distances. Watch a smaller area, or reproject the DEM to a local CRS."
        )
        log.warn(message.format(layer=dem_name, variation=variation))
    if skew_deg > _NOTABLE_SKEW_DEG:
        message = tr(
            'The cells of "{layer}" are skewed by {skew:.0f}° on the ground, which bends '
            "distances and directions. Reproject the DEM to a local CRS."
        )
        log.warn(message.format(layer=dem_name, skew=skew_deg))

    _, x_per_col, x_per_row, _, y_per_col, y_per_row = grid.transform
    nominal_m = np.hypot((x_per_col, x_per_row), (y_per_col, y_per_row)) * metres_per_unit(grid.crs)
    if not grid.crs.isGeographic() and np.allclose(
        (width_m, height_m), nominal_m, TRUE_TO_SCALE, 0
    ):
        width_m, height_m = map(float, nominal_m)
    message = tr('Cells of "{layer}" ({crs}) are {width:.4g} by {height:.4g} m.')
    log.log(message.format(layer=dem_name, crs=name_of(grid.crs), width=width_m, height=height_m))
    return CellSize(width_m, height_m, ruler.up_deg(rows[1], cols[1]))
