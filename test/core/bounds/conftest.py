"""Tiny jobs of every kind, small enough to try everything on."""

import numpy as np
import pytest

from sensor_placement.core import (
    Catalogue,
    LineOfSight,
    Model,
    Offer,
    Problem,
    Sensor,
    SensorType,
    SiteCells,
    SitePoints,
    Terrain,
    ViewShape,
)


def _terrain(random, hills, shape):
    ground_m = hills(shape, random.integers(1000), relief_m=1.0, voids=0.02)
    cell_sizes_m = random.choice([1.0, 1.5], 2)
    if random.random() < 0.5:
        return Terrain(ground_m, *cell_sizes_m)
    surface_m = ground_m.copy()
    for row, col in random.integers(0, min(shape) - 3, (2, 2)):
        surface_m[row : row + 4, col : col + 3] += random.uniform(0.3, 3)
    return Terrain(surface_m, *cell_sizes_m, ground_m)


def _kind(random, aimed):
    return SensorType(
        range_m=random.uniform(4, 12),
        hfov_deg=random.choice([40, 90, 200, 360]) if aimed else 360,
        vfov_deg=random.choice([30, 70, 180]) if aimed else 180,
        height_m=random.uniform(0.5, 4),
        target_height_m=random.choice([0, 0.5]),
        min_range_m=random.choice([0, 0, 3.5]),
        pixels=random.choice([None, 900]),
    )


def _sites(random, shape, count):
    heights_m, costs = random.choice([np.nan, np.nan, 5], shape), random.choice([np.nan, 2], shape)
    cells = np.unravel_index(random.choice(np.prod(shape), count, replace=False), shape)
    if random.random() < 0.5:
        return SitePoints(*(np.array(cells) + 0.4), heights_m[cells], costs[cells])
    allowed = np.zeros(shape, bool)
    allowed[cells] = True
    return SiteCells(allowed, heights_m, costs)


@pytest.fixture(scope="session")
def tiny_job(hills):
    """Makes a random problem. `settings` of the model or the problem overrule the draw."""

    def make(seed, site_count, aimed=False, shape=(14, 17), watched=1.0, model=(), **settings):
        random = np.random.default_rng(seed)
        offers = [
            Offer(_kind(random, aimed), cost=random.integers(1, 4), max_count=limit)
            for limit in [None, random.choice([None, 1])][: random.integers(1, 3)]
        ]
        drawn_model = {
            "crisp": random.random() < 0.6,
            "line_of_sight": LineOfSight(random.integers(2)),
            "redundancy": random.choice([1, 1, 2]),
            "body_radius_m": random.choice([200, 6e6]),
            "view_shape": ViewShape(random.integers(2)),
        }
        is_priced = random.random() < 0.5
        weights = random.integers(1, random.choice([2, 5]), shape)
        drawn = {
            "sensor_count": None if is_priced else random.integers(2, 4),
            "budget": random.uniform(5, 7) if is_priced else None,
            "kind": Catalogue(offers),
            "model": Model(**{**drawn_model, **dict(model)}),
            "weights": weights * (random.random(shape) < watched),
            "needs": random.choice([0, 40, 125], shape) if random.random() < 0.4 else None,
            "sites": _sites(random, shape, site_count),
            "existing": [Sensor(6, 7, 30, -10, SensorType(6, height_m=4))][: random.integers(2)],
            "site_cost": random.choice([0, 1]),
            "sensors_per_site": random.choice([None, 1, 2]),
            "min_spacing_m": random.choice([0, 0, 4]),
        }
        return Problem(_terrain(random, hills, shape), **{**drawn, **settings})

    return make
