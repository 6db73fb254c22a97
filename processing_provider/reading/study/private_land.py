"""Reads the ground that should not be filmed."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from qgis.core import QgsGeometry

from ....core.domain.privacy import PrivateGround, filming_type
from ....core.domain.sensor import SensorType
from ....core.domain.terrain import reach_window
from ....core.domain.window import Window
from ...geo.grid import CellSize, Grid, rectangle_of
from ...parameters import privacy as names
from ...parameters.inputs import Inputs
from ...translation import tr
from ..cells.shapes import Shapes, polygons_of
from ..tables.features import Features


class PrivateLand(NamedTuple):
    """The cells of `shapes` or, if it `is_outside`, all others. `window` holds them."""

    shapes: Shapes
    is_outside: bool
    is_avoided: bool
    px_per_m: float
    window: Window
    cell: CellSize
    polygons: Sequence[QgsGeometry]

    def reach_from(self, sites: Window, kind: SensorType) -> Window:
        """All that a sensor there could film, whether or not it is private or on the DEM."""
        reach_m = filming_type(kind, self.px_per_m).reach_m(crisp=True)
        return reach_window(sites, reach_m, self.cell.width_m, self.cell.height_m)

    def near(self, sites: Window, kind: SensorType) -> Window:
        """Holds the private cells in its reach, and the buildings beside them. It may be empty."""
        return self.reach_from(sites, kind).padded(1, 1).intersection(self.window)

    def on(self, window: Window) -> PrivateGround:
        return PrivateGround(self.shapes.mask(window) != self.is_outside, self.px_per_m)


def read_private_land(inputs: Inputs, grid: Grid, cell: CellSize) -> PrivateLand | None:
    if not inputs.is_given(names.PRIVATE):
        if inputs.is_given(names.PRIVATE_OUTSIDE) and inputs.flag(names.PRIVATE_OUTSIDE):
            inputs.require_with(names.PRIVATE_OUTSIDE, names.PRIVATE)
        return None
    features = Features(inputs.vector(names.PRIVATE), grid, inputs.log)
    polygons = list(polygons_of(features, grid, grid.window))
    if not polygons:
        raise features.none_inside(tr("No polygon of private ground is on the DEM."), grid.window)
    is_outside, edge = inputs.flag(names.PRIVATE_OUTSIDE), rectangle_of(grid.window)
    if not is_outside and not all(edge.contains(each.boundingBox()) for each in polygons):
        message = tr(
            '"{layer}" runs off the DEM, and what lies beyond is not checked for being filmed. '
            "Use a DEM that reaches as far as the cameras see."
        )
        inputs.log.warn(message.format(layer=features.layer.name))
    shapes, is_avoided = Shapes(polygons), inputs.choice(names.PRIVATE_RULE) == names.AVOID
    window = grid.window if is_outside else shapes.window.intersection(grid.window)
    px_per_m = inputs.number(names.PRIVATE_DENSITY)
    return PrivateLand(shapes, is_outside, is_avoided, px_per_m, window, cell, polygons)
