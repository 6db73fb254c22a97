"""Made-up jobs on the real terrain, one of each kind that is hard for a local search."""

from __future__ import annotations

from typing import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from sensor_placement.core import Model, Problem, SensorType, SiteCells, SitePoints, Terrain

from .maps import read_terrain

_CRISP = Model(crisp=True)
# Where the surface is less than this above the ground, there is no building.
_STREET_M = 1.0


def points() -> Problem:
    terrain, weights = _town()
    chosen = np.zeros(terrain.shape)
    chosen.flat[np.random.default_rng(2).choice(np.flatnonzero(weights), 120, replace=False)] = 1
    return Problem(terrain, 12, SensorType(40, 90, 60, height_m=4), _CRISP, weights=chosen)


def road() -> Problem:
    terrain = read_terrain("tujunga_30m")
    weights = _line(terrain, [(0.1, 0.05), (0.4, 0.4), (0.3, 0.7), (0.9, 0.95)])
    return Problem(terrain, 8, SensorType(6000, 360, 180, height_m=20), _CRISP, weights=weights)


def fence() -> Problem:
    terrain = read_terrain("nc_e")
    weights = _line(terrain, [(0.1, 0.1), (0.15, 0.9), (0.8, 0.8), (0.9, 0.2), (0.1, 0.1)])
    return Problem(terrain, 10, SensorType(50, 20, 20, height_m=3), _CRISP, weights=weights)


def redundant(redundancy: int) -> Problem:
    terrain, weights = _town()
    return Problem(terrain, 12 * redundancy, model=Model(redundancy=redundancy), weights=weights)


def masts() -> Problem:
    terrain, weights = _town()
    return Problem(terrain, 15, SensorType(45, 360, 180, height_m=6), _CRISP, weights=weights)


def poles() -> Problem:
    """The masts again, on listed sites."""
    anywhere = masts()
    cells = np.random.default_rng(2).choice(np.flatnonzero(anywhere.weights), 300, replace=False)
    sites = SitePoints(*np.unravel_index(cells, anywhere.terrain.shape))
    return Problem(
        anywhere.terrain, 15, anywhere.kind, _CRISP, weights=anywhere.weights, sites=sites
    )


def shared_masts() -> Problem:
    """The spacing leaves room for about half as many masts as there are cameras."""
    terrain, weights = _town()
    in_street = terrain.surface_m - read_terrain("gothenburg_dtm").surface_m < _STREET_M
    kind, sites = SensorType(45, 120, 90, height_m=6), SiteCells(in_street)
    return Problem(terrain, 18, kind, weights=weights, sites=sites, min_spacing_m=90)


JOBS: dict[str, Callable[[], Problem]] = {
    "120 points, 12 cameras": points,
    "A road, 8 towers": road,
    "A fence, 10 narrow cameras": fence,
    "Redundancy 2, 24 sensors": lambda: redundant(2),
    "Redundancy 3, 36 sensors": lambda: redundant(3),
    "15 all-round masts": masts,
    "15 of 300 poles": poles,
    "18 cameras that share masts": shared_masts,
}


def _town() -> tuple[Terrain, NDArray[np.float32]]:
    return read_terrain("gothenburg_dsm"), np.nan_to_num(
        read_terrain("gothenburg_weights").surface_m
    )


def _line(terrain: Terrain, corners: Sequence[tuple[float, float]]) -> NDArray[np.float64]:
    """1 on the cells of a line, whose corners are shares of the rows and of the columns."""
    weights, cells = np.zeros(terrain.shape), np.multiply(corners, terrain.shape)
    for start, end in zip(cells, cells[1:]):
        weights[tuple(np.linspace(start, end, 3000).T.astype(int))] = 1
    return weights
