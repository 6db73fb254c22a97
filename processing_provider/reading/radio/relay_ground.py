"""How much of the DEM a search for a connected layout reads."""

from __future__ import annotations

from ....core.domain.model import Model
from ....core.domain.radio import Links
from ....core.domain.sensor import LONGEST_M
from ....core.domain.terrain import reach_window
from ....core.domain.window import Window
from ....core.network.links import LinkRule
from ...geo.grid import CellSize

# A route may go round a mountain, by up to this many of the longest links.
_DETOUR_LINKS = 3
# Room for detours may grow a window to this many cells, or by this share if it is larger already.
_MOST_CELLS, _MOST_GROWTH = 4_000_000, 0.25


def relay_ground(near: Window, links: Links, model: Model, cell: CellSize, dem: Window) -> Window:
    """`near`, from where targets can be seen, with the gateways and room to forward round both."""
    needed = near.union(links.window)
    if links.max_hops == 1:
        return needed
    most_cells = max(_MOST_CELLS, (1 + _MOST_GROWTH) * needed.cell_count)
    margin_m = min(_DETOUR_LINKS * LinkRule.of(links, model).reach_m, LONGEST_M)
    while True:
        grown = reach_window(needed, margin_m, cell.width_m, cell.height_m).intersection(dem)
        if grown.cell_count <= most_cells:
            return grown
        margin_m *= 0.8
