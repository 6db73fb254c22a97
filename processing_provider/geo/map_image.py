"""The overview as a picture, for the report, the PDF and the KMZ alike.

Pictures are arrays of red, green, blue and opacity, each from 0 to 1. Import it late: it
brings SciPy.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from qgis.PyQt.QtGui import QColor
from scipy import ndimage

from ...core.domain.results import COVERED
from ..translation import tr
from .palette import COVERAGE_RAMP, COVERED_FEATURE, OBSTACLE, UNCOVERED_FEATURE
from .result import Overview

# East, north and up of a sun in the north-west, 45° high.
_SUN = np.array([-0.5, 0.5, math.sqrt(0.5)])
_LEVEL_GREY = 0.76
_RELIEF_CONTRAST = 0.65
_UNWATCHED_CONTRAST = 0.4
# Of what sensors see beside the features that they are there for.
_ASIDE_OPACITY = 0.4
# Half the width that a line is drawn with, as a share of the picture's longer side.
_LINE_RADIUS = 0.003
# A step that is this high, and steeper than 2 in 1, is drawn as a wall.
_WALL_M = 2.5
# On coarser cells such a step is a cliff, and would speckle the mountains.
_WALL_CELL_M = 10


def map_image(overview: Overview) -> NDArray:
    """Coverage over the terrain and its obstacles. Clear on nodata."""
    image = relief_image(overview, (overview.weights > 0) & (not overview.has_features))
    over = coverage_image(overview)
    image[..., :3] += over[..., 3:] * (over[..., :3] - image[..., :3])
    return image


def relief_image(overview: Overview, is_bold: NDArray[np.bool_] | bool = False) -> NDArray:
    """The terrain and its obstacles. Clear on nodata."""
    shade = _hillshade(overview)
    grey = np.where(is_bold, shade, _faded(shade))
    image = np.dstack([*[np.nan_to_num(grey)] * 3, np.isfinite(grey)])
    if overview.obstacles is not None:
        image[overview.obstacles] = _rgba(OBSTACLE)
    if overview.cell.width_m <= _WALL_CELL_M:
        image[_walls(overview), :3] = 0.55 * _rgba(OBSTACLE)[:3]
    return image


def coverage_image(overview: Overview) -> NDArray:
    """Clear where nothing is detected. Lines and points are made bold enough to be seen."""
    watched = overview.weights > 0
    image = ramp_colours(np.nan_to_num(overview.probability))
    image[~watched, 3] *= _ASIDE_OPACITY if overview.has_features else 0
    if overview.has_features:
        width = 2 * math.ceil(_LINE_RADIUS * max(watched.shape)) + 1
        is_thin = watched & ~ndimage.maximum_filter(ndimage.minimum_filter(watched, 3), 5)
        is_edge = watched & ~ndimage.minimum_filter(watched, 3, mode="constant")
        is_covered = overview.probability >= COVERED
        image[watched & ~is_covered] = _rgba(UNCOVERED_FEATURE, 0.45)
        for cells, colour in ((is_covered, COVERED_FEATURE), (~is_covered, UNCOVERED_FEATURE)):
            bold = ndimage.maximum_filter(is_thin & cells, width)
            image[bold | (is_edge & cells)] = _rgba(colour)
    return image


def ramp_colours(probability: NDArray) -> NDArray:
    stops = [value for value, _, _ in COVERAGE_RAMP]
    channels = np.transpose([_rgba(colour, opacity) for _, colour, opacity in COVERAGE_RAMP])
    return np.stack([np.interp(probability, stops, channel) for channel in channels], axis=-1)


def map_keys(overview: Overview, with_relief: bool = True) -> list[tuple[str, str]]:
    """The colour and the meaning of what the picture shows beside the ramp."""
    if overview.has_features:
        keys = [
            (COVERED_FEATURE, tr("Target, covered")),
            (UNCOVERED_FEATURE, tr("Target, not covered")),
        ]
    elif not with_relief:
        keys = []
    else:
        keys = [(_grey_name(_LEVEL_GREY), tr("Not covered"))]
        if ((overview.weights == 0) & np.isfinite(overview.surface_m)).any():
            keys.append((_grey_name(_faded(_LEVEL_GREY)), tr("Not watched")))
    if not overview.is_graded:
        _, colour, opacity = COVERAGE_RAMP[-1]
        on_level = _LEVEL_GREY + opacity * (_rgba(colour)[:3] - _LEVEL_GREY)
        keys.insert(0, (QColor.fromRgbF(*on_level).name(), tr("Covered")))
    if with_relief and overview.obstacles is not None and overview.obstacles.any():
        keys.append((OBSTACLE, tr("Obstacle")))
    return keys


def _rgba(name: str, opacity: float = 1.0) -> NDArray:
    return np.array([*QColor(name).getRgbF()[:3], opacity])


def _grey_name(grey: float | NDArray) -> str:
    return QColor.fromRgbF(grey, grey, grey).name()


def _faded(grey: float | NDArray) -> float | NDArray:
    return 1 - (1 - grey) * _UNWATCHED_CONTRAST


def _hillshade(overview: Overview) -> NDArray:
    """Grey levels from 0 to 1. NaN on nodata."""
    # The padding gives even a single row of cells a gradient.
    padded_m = np.pad(overview.surface_m, 1, mode="edge")
    slopes = np.gradient(padded_m, overview.cell.height_m, overview.cell.width_m)
    southward, eastward = (np.nan_to_num(slope[1:-1, 1:-1]) for slope in slopes)
    normals = np.dstack([-eastward, southward, np.ones_like(eastward)])
    light = normals @ _SUN / np.linalg.norm(normals, axis=2)
    grey = _LEVEL_GREY + _RELIEF_CONTRAST * (light.clip(0) - _SUN[2])
    if overview.obstacles is not None:
        # Their own slopes would draw a halo round them.
        grey[ndimage.maximum_filter(overview.obstacles, 3)] = _LEVEL_GREY
    return np.where(np.isnan(overview.surface_m), np.nan, grey.clip(0, 1))


def _walls(overview: Overview) -> NDArray[np.bool_]:
    """The tops of steps, which outline buildings even in a DEM that does not tell them apart."""
    heights_m = np.nan_to_num(overview.surface_m, nan=np.inf)
    lowest_m = ndimage.minimum_filter(heights_m, footprint=ndimage.generate_binary_structure(2, 1))
    return overview.surface_m - lowest_m > max(_WALL_M, 2 * overview.cell.width_m)
