"""Turns the features to watch into a weight and a need for each cell."""

from __future__ import annotations

import functools
from dataclasses import replace
from typing import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ....core.domain.sensor import SensorType
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid, window_touching
from ...geo.ruler import Ruler
from ...host.log import Log, as_percent, listed
from ...translation import tr
from ..cells.patches import PATCH_SIDE, cells_of, patches_of
from ..cells.shapes import POINT
from ..rasters.landscape import Landscape
from .cells import BESIDE_CELLS, WatchedCells, watched_cells
from .facings import Facings
from .features import TargetFeature
from .listing import ReadWeights, WatchedFeature, listed_targets, require_few_enough
from .viewing import Relative

Layers = Sequence[Sequence[TargetFeature]]
# From this density up, people are to be told apart, which takes a view from the front.
FACES_PX_PER_M = 125.0
# A door's target may stand this far before it.
_MOST_SHIFT_M = 3.5


def window_of(layers: Layers, grid: Grid) -> Window:
    """Holds every cell at which one of the features could be watched."""
    boxes = (part.boundingBox() for layer in layers for each in layer for part in each.parts)
    window = functools.reduce(Window.union, map(window_touching, boxes))
    may_shift = any(Relative.IN in each.viewing.facings for layer in layers for each in layer)
    margin = BESIDE_CELLS + 1
    if may_shift:
        margin += int(_MOST_SHIFT_M / min(Ruler(grid).cell_at(window.top, window.left)[:2]))
    return window.padded(margin, margin)


def cell_count_of(layers: Layers) -> float:
    """About as many cells as the features take."""
    parts = (part for layer in layers for each in layer for part in each.parts)
    return sum(part.area() + part.length() for part in parts if part.type() != POINT)


class WatchedFeatures:
    """Each layer weighs 1 in all, before obstacles, the area and the importance take their part.

    Plain features merge into rasters of weight and need. The targets of the others are `listed`.
    """

    def __init__(
        self, layers: Layers, landscape: Landscape, read_factors: ReadWeights, log: Log
    ) -> None:
        self.read_factors, self.facings = read_factors, Facings(landscape)
        self.all = [each for layer in layers for each in _weigh(layer, landscape, log)]
        self._take_stances(log)
        self.listed = listed_targets(self.all, read_factors, self._probes())
        self._patches = [(n, patch) for n, each in enumerate(self.all) for patch in each.patches]
        self.windows = np.array([patch.window for _, patch in self._patches]).reshape(-1, 4)
        self.with_need = [each.feature for each in self.all if each.patches and each.feature.need]
        self.least_need = min((feature.need for feature in self.with_need), default=0.0)
        self._all_have_needs = len(self.with_need) == sum(bool(each.patches) for each in self.all)
        self._name_the_buried(log)

    def parts_in(
        self, window: Window
    ) -> Iterator[tuple[int, tuple[slice, slice], NDArray[np.bool_]]]:
        """A target's number, an index of the window's arrays, and the target's cells there."""
        for index in np.flatnonzero(window.overlaps(self.windows)):
            number, patch = self._patches[index]
            yield (number, *patch.part_in(window))

    def read_weights(self, window: Window, with_listed: bool = False) -> NDArray[np.float32]:
        """Times the factors, which are read only where there are targets."""
        weights = np.zeros(window.shape, np.float32)
        for number, cells, mask in self.parts_in(window):
            if with_listed or not self.all[number].stances:
                weights[cells][mask] += self.all[number].cell_weight
        parts = (Window(*part) for part in self.windows[window.overlaps(self.windows) > 0].tolist())
        squares = {square for part in parts for square in part.aligned_squares(PATCH_SIDE)}
        for square in map(window.intersection, squares):
            factors = self.read_factors(square) if square.cell_count else None
            if factors is not None:
                weights[square.relative_to(window).slices] *= factors
        return weights

    def read_needs(self, window: Window) -> NDArray[np.float32]:
        """The highest of the plain features on each cell, or 0."""
        needs = np.zeros(window.shape, np.float32)
        for number, cells, mask in self.parts_in(window):
            need = 0 if self.all[number].stances else self.all[number].feature.need
            np.maximum(needs[cells], need, out=needs[cells], where=mask)
        return needs

    def with_range_in_use(self, kind: SensorType) -> SensorType:
        """Where every target has a need, a camera's own range is that for the lowest.

        No figure changes. It is the range that is written, drawn, and mapped between the targets.
        """
        if not self._all_have_needs or kind.pixels is None:
            return kind
        return replace(kind, range_m=kind.range_for(self.least_need))

    def _take_stances(self, log: Log) -> None:
        count = 0
        for number, target in enumerate(self.all):
            feature, viewing = target.feature, target.feature.viewing
            if target.patches and not viewing.is_plain:
                log.stop_if_cancelled()
                cell_count = sum(np.count_nonzero(each.mask) for each in target.patches)
                count += cell_count * (len(viewing.heights_m) or 1) * (len(viewing.facings) or 1)
                require_few_enough(feature, count)
                cells, facings = cells_of(target.patches), viewing.facings or [None]
                stances = [self.facings.stance(feature, cells, each) for each in facings]
                patches = patches_of(*np.concatenate([each[:2] for each in stances], axis=1))
                self.all[number] = target._replace(patches=patches, stances=stances)

    def _probes(self) -> NDArray[np.int64]:
        """For a plain point its cell, and for another plain feature with faces its middle one."""
        probes = []
        for number, (feature, patches, _, stances) in enumerate(self.all):
            if patches and not stances and (feature.is_point or feature.need >= FACES_PX_PER_M):
                cells = cells_of(patches).T
                middle = cells[((cells - cells.mean(axis=0)) ** 2).sum(axis=1).argmin()]
                probes += [(number, *cell) for cell in (cells if feature.is_point else [middle])]
        return np.array(probes, np.int64).reshape(-1, 3)

    def _name_the_buried(self, log: Log) -> None:
        buried = [
            str(each.feature.name)
            for each in self.all
            if each.feature.parts and each.feature.weight and not each.patches
        ]
        if buried:
            message = tr(
                "Wholly inside an obstacle, and so not watched: {features}. Move them out, or "
                "onto its wall. If it is a fence, give it as a line, not as a polygon. If they lie "
                'between walls, give a smaller "Cell size" (CELL_SIZE).'
            ).format(features=listed(buried))
            if not self._patches:
                raise InputError(message)
            log.warn(message)


def _weigh(layer: Sequence[TargetFeature], landscape: Landscape, log: Log) -> list[WatchedFeature]:
    within, cell = landscape.relief.dem.grid.window, landscape.cell
    weights = np.array([each.weight * each.size(cell) for each in layer], float)
    weights /= weights.sum()
    found = [WatchedCells([], 0.0)] * len(layer)
    # Neighbours come together, while the terrain round them is at hand.
    for index in sorted(np.flatnonzero(weights), key=lambda index: _square_of(layer[index])):
        log.stop_if_cancelled()
        found[index] = watched_cells(
            layer[index].parts, within, landscape.read_buried, landscape.walls
        )
    targets = [
        WatchedFeature(feature, cells.patches, weight * cells.share / max(cells.cell_count, 1))
        for feature, weight, cells in zip(layer, weights, found)
    ]
    buried_share = sum(weight * (1 - cells.share) for weight, cells in zip(weights, found))
    name = layer[0].name.layer
    count = sum(bool(each.patches) for each in targets)
    log.log(tr('Targets in "{layer}": {count:,}.').format(layer=name, count=count))
    if buried_share:
        message = tr('{share} of "{layer}" lies inside obstacles, and is not watched.')
        log.note(message.format(share=as_percent(min(buried_share, 1)), layer=name))
    if walled_in := [str(each.name) for each, cells in zip(layer, found) if cells.is_walled_in]:
        message = tr(
            "Between walls that cells of {size:.3g} m cannot tell apart, and so hidden even from a "
            'sensor between them: all or part of {features}. Give a smaller "Cell size" '
            "(CELL_SIZE), a quarter of the gap or less."
        )
        log.warn(message.format(size=max(cell.width_m, cell.height_m), features=listed(walled_in)))
    if len({part.type() for each in layer for part in each.parts}) > 1:
        message = tr(
            'In "{layer}", a point weighs as much as a metre of line or a square metre of polygon. '
            "To give each kind an equal share, give them as layers of their own."
        )
        log.note(message.format(layer=name))
    return targets


def _square_of(feature: TargetFeature) -> tuple[float, float]:
    corner = feature.parts[0].vertexAt(0)
    return corner.y() // PATCH_SIDE, corner.x() // PATCH_SIDE
