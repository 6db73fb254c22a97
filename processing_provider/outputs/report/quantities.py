"""Areas and positions as text."""

from __future__ import annotations

import math

from ...geo.grid import CellSize, Grid


def area(area_m2: float) -> str:
    if area_m2 >= 1e6:
        return f"{area_m2 / 1e6:,.2f} km²"
    return f"{area_m2:,.0f} m²"


def coordinates(x: float, y: float, grid: Grid, cell: CellSize) -> tuple[str, str]:
    """To about a tenth of a metre, whatever the unit of the CRS."""
    units_per_m = math.hypot(grid.transform[1], grid.transform[4]) / cell.width_m
    decimals = max(0, round(1 - math.log10(units_per_m)))
    return f"{x:.{decimals}f}", f"{y:.{decimals}f}"
