"""No layout breaks a constraint, and constraints that clash are named."""

import collections
import itertools
import math

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from sensor_placement.core import (
    Effort,
    InputError,
    Method,
    Model,
    Offer,
    Options,
    Problem,
    Sensor,
    SensorType,
    SiteCells,
    SitePoints,
    Terrain,
    optimize,
)

SHAPE = (18, 24)
FLAT = Terrain(np.zeros(SHAPE))


def place_of(sensor):
    return sensor.row + 0.5 + sensor.offset_cells[0], sensor.col + 0.5 + sensor.offset_cells[1]


@settings(max_examples=120)
@given(st.data())
def test_no_layout_breaks_a_constraint(hills, data):
    def draw(*choices):
        return data.draw(st.sampled_from(choices))

    seed = draw(*range(100))
    generator = np.random.default_rng(seed)
    ground_m, roofs_m = hills(SHAPE, seed, voids=0.1), 3 * (generator.random(SHAPE) < 0.2)
    terrain = Terrain(ground_m + roofs_m, 1, 1.5, ground_m)
    weights, allowed = generator.random((2, *SHAPE)) < 0.5
    points, pole_heights_m = generator.uniform(-1, 20, (30, 2)), generator.choice([np.nan, 4], 30)
    sites = draw(None, SiteCells(allowed), SitePoints(*points.T, pole_heights_m))
    cells = generator.permutation(np.argwhere(np.isfinite(ground_m)))
    existing = [Sensor(*cell) for cell in cells[: draw(0, 3)]]
    method = draw(*[Method.AUTOMATIC] * 4, *Method)
    has_rules = method == Method.AUTOMATIC
    spacing_m, per_site = (draw(0, 2, 7), draw(None, 1, 2)) if has_rules else (0, None)
    count, only_on_weighted = draw(2, 5, 9), draw(False, True)
    try:
        problem = Problem(
            terrain,
            count,
            SensorType(range_m=8, hfov_deg=draw(90, 360)),
            Model(redundancy=draw(1, 2)),
            weights=weights,
            sites=sites,
            existing=existing,
            min_spacing_m=spacing_m,
            sensors_per_site=per_site,
            only_on_weighted=only_on_weighted,
        )
        options = Options(Effort.QUICK, seed, draw(None, None, 1e-6), iterations=5)
        sensors = optimize(problem, method, options).sensors
    except InputError as error:
        assert "Room was found for only" in str(error)
        reject()

    assert len(sensors) == count
    for sensor in sensors:
        cell = sensor.row, sensor.col
        assert terrain.window.holds(*cell) and np.isfinite(ground_m[cell])
        assert roofs_m[cell] < sensor.kind.height_m
        assert weights[cell] or not only_on_weighted
        if isinstance(sites, SiteCells):
            assert allowed[cell]
        if isinstance(sites, SitePoints):
            assert place_of(sensor) == pytest.approx(tuple(points[sensor.site]))
            assert sensor.kind.height_m == np.nan_to_num(pole_heights_m[sensor.site], nan=1)
    sharing = collections.Counter(map(place_of, sensors + existing))
    assert max(sharing[place_of(sensor)] for sensor in sensors) <= (per_site or math.inf)
    for (row, col), (other_row, other_col) in itertools.product(map(place_of, sensors), sharing):
        apart_m = math.hypot(1.5 * (row - other_row), col - other_col)
        assert apart_m == 0 or apart_m >= spacing_m - 1e-9


@pytest.mark.parametrize("method", list(Method)[1:])
@pytest.mark.parametrize(
    ("rule", "name"),
    [({"min_spacing_m": 2}, "MIN_SPACING"), ({"sensors_per_site": 1}, "SENSORS_PER_SITE")],
)
def test_a_method_that_cannot_keep_a_rule_refuses_it_by_name(method, rule, name):
    with pytest.raises(InputError, match=f"{method.label} cannot keep to .*{name}"):
        optimize(Problem(FLAT, 2, **rule), method)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"sensors_per_site": 1}, "only 3 of the 4 new sensors, on 3 usable sites with at most 1"),
        ({"sensors_per_site": 1, "min_spacing_m": 6}, "only 2 of the 4.*at least 6 m apart"),
        ({"sensors_per_site": 1, "existing": [Sensor(1, 1)]}, "only 2 of the 4.*the 1 existing"),
        ({"model": Model(redundancy=5)}, "seen by 5 sensors.*only 4 new and 0 existing"),
        ({"weights": np.eye(*SHAPE, 2), "only_on_weighted": True}, "of the 3 sites.*weight 0"),
    ],
)
def test_constraints_that_clash_are_named_with_their_numbers(rules, words):
    with pytest.raises(InputError, match=words):
        optimize(Problem(FLAT, 4, sites=SitePoints([1.5] * 3, [1.5, 6.5, 11.5]), **rules))


def test_sites_at_exactly_the_least_spacing_are_all_used(quick):
    sites = SitePoints([1.1] * 8, 0.1 + 3 * np.arange(8))
    problem = Problem(FLAT, 8, sites=sites, min_spacing_m=3, sensors_per_site=1)
    assert {sensor.site for sensor in optimize(problem, options=quick).sensors} == set(range(8))


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1000])
@pytest.mark.parametrize(
    "make",
    [
        *(
            lambda bad, field=field: SensorType(**{field: bad})
            for field in SensorType.__dataclass_fields__
            if field not in ("relay", "radio")
        ),
        *(lambda bad, field=field: Options(**{field: bad}) for field in vars(Options())),
        lambda bad: Sensor(0, 0, azimuth_deg=bad),
        lambda bad: Sensor(0, 0, tilt_deg=bad),
        lambda bad: Model(refraction=bad),
        lambda bad: Model(redundancy=bad),
        lambda bad: Terrain([[0]], bad),
        lambda bad: Problem(FLAT, bad),
        lambda bad: Problem(FLAT, None, budget=bad),
        lambda bad: Problem(FLAT, 1, site_cost=bad),
        lambda bad: Offer(SensorType(), cost=bad),
        lambda bad: Offer(SensorType(), max_count=bad),
        lambda bad: Model(body_radius_m=bad),
        lambda bad: Problem(FLAT, 1, min_spacing_m=bad),
        lambda bad: Problem(FLAT, 1, sensors_per_site=bad),
    ],
)
def test_no_impossible_number_reaches_a_kernel(make, bad):
    with pytest.raises(InputError):
        make(bad)
