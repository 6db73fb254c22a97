"""All that the map of a plan shows, as plain data. Import it late: it brings SciPy."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle
from qgis.PyQt.QtGui import QColor
from scipy import ndimage

from ...geo.grid import Grid
from ...geo.map_image import coverage_image, map_image, map_keys, ramp_colours, relief_image
from ...geo.presentation import Presentation
from ...geo.result import Overview, Result
from ...geo.words import words_for
from ...parameters.presentation import PAPERS_MM
from . import themes
from .projection import Projection
from .themes import Theme

_KEYED_PROBABILITIES = (1.0, 0.5)
# For the mark of a sensor that stands at the very edge.
_ROOM = 1.04


class Picture(NamedTuple):
    """`keys` explain its colours."""

    image: NDArray
    grid: Grid
    keys: Sequence[tuple[QColor, str]] = ()


class PlanMap(NamedTuple):
    """From the top down: `marks`, the user's drawings, `areas`, `picture`, and base maps.

    The themes and `extent` are in the projection's CRS.
    """

    projection: Projection
    extent: QgsRectangle
    marks: Sequence[Theme]
    areas: Sequence[Theme]
    picture: Picture | None
    presentation: Presentation
    sensors_beyond: int = 0


def plan_map(
    result: Result,
    overview: Overview,
    paper: str = "A4",
    letters: Sequence[tuple[str, QgsPointXY]] = (),
) -> PlanMap:
    """Cameras are drawn in lines and levels of detail, and other sensors on a picture."""
    outline = overview.grid.outline(overview.grid.window)
    projection = Projection(result.grid, result.cell, outline.boundingBox().center())
    marks = [
        *themes.letters(letters, result.grid),
        themes.sensors(
            result.deployment.sensors, result.grid, projection, math.prod(PAPERS_MM[paper]) / 2
        ),
        *themes.names(result),
        *themes.network(result),
        *themes.cables(result),
        *themes.private(result),
    ]
    areas = []
    if result.linework.views:
        marks += [*themes.gaps(overview), *themes.targets(result)]
        areas += [*themes.obstacles(result), themes.view_edges(result)]
        areas.append(themes.levels(result.linework.views, result.grid))
    points = (QgsGeometry(each.point.clone()) for each in result.deployment.sensors)
    return PlanMap(
        projection,
        projection.extent(outline).scaled(_ROOM),
        projected(marks, projection),
        projected(areas, projection),
        _picture(result, overview),
        result.record.presentation,
        sum(not outline.intersects(point) for point in points),
    )


def projected(in_job: Sequence[Theme], projection: Projection) -> list[Theme]:
    """Those that hold anything."""
    return [each._replace(table=projection.table(each.table)) for each in in_job if len(each.table)]


def relief_picture(result: Result, overview: Overview) -> Picture | None:
    """None where it would show no more than the linework does."""
    heights_m = overview.surface_m
    if overview.obstacles is not None and result.linework.obstacles:
        # The drawn ones are sharper, and their cells would show round them.
        is_near = ndimage.maximum_filter(overview.obstacles, 3)
        nearest = ndimage.distance_transform_edt(is_near, None, False, True)
        heights_m = heights_m[tuple(nearest)]
        overview = replace(overview, surface_m=heights_m, obstacles=None)
    known_m = heights_m[np.isfinite(heights_m)]
    is_flat = not known_m.size or np.ptp(known_m) == 0
    return None if is_flat else Picture(relief_image(overview), overview.grid)


def _picture(result: Result, overview: Overview) -> Picture | None:
    has_base_map = result.record.presentation.has_base_map
    if result.linework.views:
        return None if has_base_map else relief_picture(result, overview)
    probabilities = _KEYED_PROBABILITIES if overview.is_graded else ()
    label = "{:.0%} " + words_for(result.model).chance
    keys = [
        (QColor.fromRgbF(*shade), label.format(probability))
        for shade, probability in zip(ramp_colours(np.array(probabilities)), probabilities)
    ]
    keys += [(QColor(colour), text) for colour, text in map_keys(overview, not has_base_map)]
    return Picture((coverage_image if has_base_map else map_image)(overview), overview.grid, keys)
