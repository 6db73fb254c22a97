"""Warns where a link, a signal or a view gets through only because the DEM has no sea.

Without a water level, a sea bed or nodata lies open, and the curve of the sea blocks nothing.
"""

from __future__ import annotations

from itertools import compress, islice

import numpy as np
from numpy.typing import NDArray

from ...core.domain.model import Model
from ...core.domain.radio import CLEAR_SHARE
from ...core.domain.window import Window
from ...core.visibility.radio.wave import Wave
from ..geo.crs import is_on_earth
from ..geo.network import MappedNetwork
from ..host.log import Log, listed
from ..outputs.base import Subject
from ..reading.checks.ground import SEA_BED_M
from ..reading.checks.sampling import WeightedSquares
from ..reading.study.study_area import StudyArea
from ..translation import tr

# Where the ground is read along a path, as shares of its length.
_ALONG = (np.arange(48) + 0.5) / 48
_MOST_SENSORS, _MOST_SQUARES, _TARGETS_A_SQUARE = 24, 6, 12
# Over a shorter path the sea bulges by under 2 cm.
_SHORTEST_M = 1000.0
_READ_SIDE = 256
# Of a path's length.
_NOTABLE_VOID = 0.1


def warn_of_links_through_sea(
    network: MappedNetwork, study: StudyArea, model: Model, log: Log
) -> None:
    routes, nodes = network.on_grid.routes, np.array(network.on_grid.nodes, float)
    if not _lacks_sea(study):
        return
    _warn_of_voids_round_unconnected(network, nodes, study, log)
    if not routes:
        return
    senders, receivers = (nodes[[link[end] for link in routes]] for end in (0, 1))
    paths = _Paths(study, senders, receivers)
    ground_m = paths.ground_m(np.ones(paths.shape, bool))
    # A shallow sea cannot be told from a polder, but for a ray that dips into it.
    is_sea = (ground_m < SEA_BED_M) | ((ground_m < 0) & paths.dips(model, None))
    names = [network.names[link.sender] for link, sea in zip(routes, is_sea) if sea.any()]
    if names:
        message = tr(
            'The links from these cross ground below sea level in "{dem}", which counts as dry '
            "land, so they may pass through the sea: {nodes}. If it is a sea bed, set "
            '"Water level" (WATER_LEVEL, Advanced) to 0 and run again.'
        )
        log.warn(message.format(dem=study.dem.name, nodes=listed(names)))


def _warn_of_voids_round_unconnected(
    network: MappedNetwork, nodes: NDArray, study: StudyArea, log: Log
) -> None:
    """Or the user would raise masts until a link that ignores the sea gets through."""
    lonely, gateways = network.on_grid.unconnected, nodes[network.on_grid.first_gateway :]
    if not (lonely and len(gateways)):
        return
    nearest = [np.hypot(*(gateways - nodes[each])[:, :2].T).argmin() for each in lonely]
    paths = _Paths(study, nodes[lonely], gateways[nearest])
    is_void = np.isnan(paths.ground_m(np.ones(paths.shape, bool))).mean(axis=1) > _NOTABLE_VOID
    if is_void.any():
        message = tr(
            'Between these and their nearest gateway, "{dem}" has nodata: {nodes}. If it is the '
            'sea, set "Water level" (WATER_LEVEL, Advanced) to 0, as its curve blocks links.'
        )
        names = [network.names[each] for each in compress(lonely, is_void)]
        log.warn(message.format(dem=study.dem.name, nodes=listed(names)))


def warn_of_views_through_sea(subject: Subject) -> None:
    """From a sample of the sensors to one of the targets, as the sea may lie between them."""
    study, deployment, model, log = subject
    sensors = [each for each in deployment.on_grid if not each.kind.relay]
    sensors = [each for each in sensors if each.kind.range_m >= _SHORTEST_M]
    if not (sensors and _lacks_sea(study)):
        return
    targets, starts, ends = _some_targets(study), [], []
    for sensor in sensors[:: 1 + len(sensors) // _MOST_SENSORS]:
        steps_m = (targets - (sensor.row, sensor.col)) * (study.cell.height_m, study.cell.width_m)
        for row, col in targets[np.hypot(*steps_m.T) <= sensor.kind.range_m]:
            starts.append((sensor.row, sensor.col, sensor.kind.height_m))
            ends.append((row, col, sensor.kind.target_height_m))
    if not starts:
        return
    paths = _Paths(study, np.array(starts), np.array(ends))
    dips = paths.dips(model, model.signal.mhz if model.signal else None)
    ground_m = paths.ground_m(dips)
    is_open = np.isnan(ground_m) | (ground_m < (SEA_BED_M if model.signal else 0))
    if (dips & is_open).any():
        message = tr(
            'Between the sensors and what they watch, "{dem}" has nodata or ground below sea '
            "level, and a sea there would be in the way. If it is the sea, set "
            '"Water level" (WATER_LEVEL, Advanced) to 0 and run again.'
        )
        log.warn(message.format(dem=study.dem.name))


def _lacks_sea(study: StudyArea) -> bool:
    return study.relief.water_level_m is None and is_on_earth(study.grid.crs)


def _some_targets(study: StudyArea) -> NDArray[np.int64]:
    """The rows and columns of watched cells from all over."""
    found, generator = [np.empty((0, 2), np.int64)], np.random.default_rng(0)
    squares = WeightedSquares(study.watched.weighted, study.read_given_weights)
    for square, weights in islice(squares, _MOST_SQUARES):
        cells = generator.choice(np.argwhere(weights), _TARGETS_A_SQUARE)
        found.append(cells + np.array([square.top, square.left]))
    return np.concatenate(found)


class _Paths:
    """Each end is a row, a column and a height above the ground. Arrays are by path and place."""

    def __init__(self, study: StudyArea, starts: NDArray, ends: NDArray) -> None:
        self._study, self._starts, self._ends = study, starts, ends
        self.shape = len(starts), len(_ALONG)

    def ground_m(self, wanted: NDArray[np.bool_]) -> NDArray[np.float64]:
        """NaN on nodata, and where it is not wanted."""
        spans = (self._ends - self._starts)[:, None, :2]
        places = self._starts[:, None, :2] + 0.5 + spans * _ALONG[:, None]
        heights_m = np.full(self.shape, np.nan)
        heights_m[wanted] = self._heights_m(places[wanted])
        return heights_m

    def dips(self, model: Model, mhz: float | None) -> NDArray[np.bool_]:
        """Where a ray between two ends on land goes below sea level, or a wave's zone does."""
        cell, tips = self._study.cell, (self._starts, self._ends)
        steps_m = (self._ends - self._starts)[:, :2] * (cell.height_m, cell.width_m)
        length_m = np.hypot(*steps_m.T)[:, None]
        grounds_m = [self._heights_m(each[:, :2])[:, None] for each in tips]
        start_m, end_m = (ground + each[:, 2:] for ground, each in zip(grounds_m, tips))
        middle_m = length_m * _ALONG * (1 - _ALONG)
        needed_m = model.drop_per_m2 * length_m * middle_m
        if mhz is not None:
            wavelength_m = Wave.of(mhz, model.body_radius_m).wavelength_m
            needed_m += CLEAR_SHARE * np.sqrt(wavelength_m * middle_m)
        is_ashore = (np.minimum(*grounds_m) >= 0) & (length_m >= _SHORTEST_M)
        return is_ashore & (start_m + (end_m - start_m) * _ALONG < needed_m)

    def _heights_m(self, places: NDArray) -> NDArray[np.float64]:
        """Of scattered rows and columns. Those that lie close together are read at once."""
        cells, heights_m = places.astype(np.int64), np.empty(len(places))
        squares = (cells // _READ_SIDE) @ (2**32, 1)
        order = np.argsort(squares)
        groups = np.split(order, np.flatnonzero(np.diff(squares[order])) + 1)
        for group in filter(len, groups):
            rows, cols = cells[group].T
            window = Window.around(rows, cols)
            heights_m[group] = self._study.dem.read(window)[rows - window.top, cols - window.left]
        return heights_m
