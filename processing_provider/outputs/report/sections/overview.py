"""The map, and the blind spots that are marked on it."""

from __future__ import annotations

from qgis.core import QgsPointXY

from ....geo.result import Overview, Result
from ....translation import tr
from ...drawing.plan_map import plan_map
from ..blind_spots import BlindSpot, largest_blind_spots
from ..map_picture import map_picture
from ..markup import Html, element, table
from ..quantities import area, coordinates


def section(result: Result) -> list[Html]:
    assert result.overview is not None  # nosec B101
    spots = largest_blind_spots(result.overview)
    grid = result.overview.grid
    letters = [(s.letter, QgsPointXY(*grid.to_map(s.row + 0.5, s.col + 0.5))) for s in spots]
    drawing = map_picture(plan_map(result, result.overview, letters=letters), tr("Map of coverage"))
    return [*drawing, *_blind_spots(result.overview, spots)]


def _blind_spots(overview: Overview, spots: list[BlindSpot]) -> list[Html]:
    heading = element("h2", tr("Largest blind spots"))
    if not spots:
        return [heading, element("p", tr("The map shows none."))]
    rows = []
    for spot in spots:
        x, y = overview.grid.to_map(spot.row + 0.5, spot.col + 0.5)
        place = coordinates(x, y, overview.grid, overview.cell)
        share = f"{spot.weight_percent:.2f}"
        size = tr("{:,.0f} m long").format(spot.length_m) if spot.length_m else area(spot.area_m2)
        rows.append((spot.letter, size, share, *place))
    note = tr("Connected patches that are watched but not covered, measured on the map above.")
    headings = (tr("On the map"), tr("Size"), tr("Share of importance (%)"), "X", "Y")
    return [heading, element("p", note), table(headings, rows)]
