"""Reads the obstacles that are given straight in the dialog."""

from __future__ import annotations

import itertools
from typing import Sequence

from qgis.core import QgsGeometry

from ....core.runtime.errors import InputError, require_between
from ...geo.fields import SITE_FIELD
from ...geo.grid import CellSize, Grid
from ...host.log import listed
from ...parameters.inputs import Inputs
from ...parameters.obstacles import (
    FILL_OUTLINES,
    OBSTACLE_HEIGHT,
    OBSTACLE_HEIGHT_FIELD,
    OBSTACLES,
    TALLEST_M,
)
from ...parameters.placement import EXISTING, SITES
from ...parameters.sensor import SENSORS
from ...parameters.terrain import AREA
from ...translation import tr
from ..cells.shapes import to_cells
from ..tables.features import Features
from .layer import DrawnObstacle, read_drawn, with_outlines_filled
from .outlines import Occupants
from .tagged import tags_if_osm
from .walls import ON_WALL_M


def read_obstacles(
    inputs: Inputs, grid: Grid, cell: CellSize, targets: Sequence[QgsGeometry]
) -> list[DrawnObstacle]:
    """Empty without OBSTACLES. `targets` are in columns and rows."""
    field, height_m = inputs.text(OBSTACLE_HEIGHT_FIELD).strip(), inputs.number(OBSTACLE_HEIGHT)
    require_between(tr("The height of obstacles"), height_m, 0, TALLEST_M)
    layers = [Features(layer, grid, inputs.log) for layer in inputs.vectors(OBSTACLES)]
    if not layers:
        return []
    drawn = read_layers(layers, grid, field, height_m)
    if not drawn:
        inputs.log.warn(nothing_blocks(layers))
    if inputs.flag(FILL_OUTLINES):
        # A sensor that was placed on a point site stands for it, so a plan reads back alike.
        placed = [_shapes_of(inputs, name, grid, SITE_FIELD) for name in (SENSORS, EXISTING)]
        sites = itertools.chain(_shapes_of(inputs, SITES, grid), *placed)
        contents = Occupants(
            [*(each.geometry for each in drawn), *sites],
            [*targets, *_shapes_of(inputs, AREA, grid)],
            ON_WALL_M / min(cell.width_m, cell.height_m),
        )
        drawn = with_outlines_filled(drawn, contents, inputs.log)
    return drawn


def read_layers(
    layers: Sequence[Features], grid: Grid, field: str, height_m: float
) -> list[DrawnObstacle]:
    lacks_field = all(each.index_of(field) is None for each in layers)
    # An extract has a field for heights only if some feature of it gives one.
    if field and lacks_field and not any(tags_if_osm(each, each.rows()) for each in layers):
        raise _no_such_field(field, layers)
    return [each for features in layers for each in read_drawn(features, grid, field, height_m)]


def nothing_blocks(layers: Sequence[Features]) -> str:
    message = tr(
        'No building or tall barrier of "{layers}" lies on the DEM, so nothing of it blocks the '
        "view. Check that it is the right extract, and the right layer of it."
    )
    return message.format(layers=listed([each.layer.name for each in layers]))


def _no_such_field(field: str, layers: Sequence[Features]) -> InputError:
    names = [name for features in layers for name in features.fields.names()]
    message = tr('No layer of obstacles has a field "{field}". Choose one of: {fields}.')
    return InputError(message.format(field=field, fields=listed(list(dict.fromkeys(names)))))


def _shapes_of(inputs: Inputs, name: str, grid: Grid, field: str = "") -> list[QgsGeometry]:
    """Given a `field`, only of the features that have a value in it."""
    shapes = []
    for features in (Features(layer, grid, inputs.log) for layer in inputs.vectors(name)):
        for feature in features.read(grid.window):
            if not field or features.value(feature, field) is not None:
                shapes += [to_cells(part, grid) for part in features.parts(feature)]
    return shapes
