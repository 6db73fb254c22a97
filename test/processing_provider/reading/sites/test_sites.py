"""SITES and EXCLUDE: sensors end up only where they are allowed."""

import numpy as np
import pytest
from qgis.core import NULL, QgsGeometry

SENSORS = "OUTPUT_SENSORS"


@pytest.fixture
def poles(hills, make_layer):
    """Four poles off the centres of their cells."""
    places = [hills.xy(*place) for place in ((8.1, 9.9), (30.7, 12.2), (9.3, 40.4), (31.9, 38.1))]
    points = [f"Point ({x!r} {y!r})" for x, y in places]
    return make_layer(points, title="poles", Mast=["6,5", None, "12", "20"]), places


def by_site(outcome, read):
    return {feature["site_id"]: read(feature) for feature in outcome.features(SENSORS)}


def test_point_sites_keep_their_coordinates_ids_and_heights(hills, poles):
    layer, places = poles
    outcome = hills.optimize(
        SITES=layer, SENSOR_COUNT=4, SENSORS_PER_SITE=1, SITE_HEIGHT_FIELD="mast"
    )
    assert by_site(outcome, lambda f: tuple(f.geometry().asPoint())) == dict(enumerate(places, 1))
    assert by_site(outcome, lambda f: f["height_m"]) == {1: 6.5, 2: 8, 3: 12, 4: 20}
    assert 'NULL in the field "Mast"' in outcome.log


def test_a_network_is_re_aimed_whole_though_some_of_it_is_out_of_range(hills, poles):
    outcome = hills.optimize(
        SITES=poles[0],
        SENSOR_COUNT=4,
        SENSORS_PER_SITE=1,
        RANGE=50,
        EXTENT=hills.extent(5, 5, 12, 15),
    )
    assert sorted(outcome.column(SENSORS, "site_id")) == [1, 2, 3, 4]


def test_existing_sensors_have_no_site_id(hills, poles):
    outcome = hills.optimize(SITES=poles[0], EXISTING=hills.sensors(), SENSOR_COUNT=1)
    assert outcome.column(SENSORS, "site_id")[:3] == [NULL] * 3
    assert outcome.column(SENSORS, "site_id")[3] in (1, 2, 3, 4)


def test_the_site_ids_of_existing_sensors_are_kept(hills, poles, tmp_path):
    outcome = hills.optimize(
        SITES=poles[0],
        EXISTING=hills.sensors(site_id=["Depot", "Gate", "Yard"]),
        SENSOR_COUNT=1,
        OUTPUT_SENSORS=tmp_path / "sensors.shp",
    )
    assert outcome.column(SENSORS, "input_site") == ["Depot", "Gate", "Yard", NULL]
    assert list(map(str, outcome.column(SENSORS, "sensor_id"))) == ["1", "2", "3", "4"]


def test_point_sites_are_excluded_by_their_true_position(hills, poles, make_layer):
    # The first holds pole 1 but not its cell's centre; the second, only the centre of pole 2's.
    exclude = make_layer([hills.box(5, 9.7, 8.3, 14), hills.box(25, 12.3, 30.6, 18)])
    outcome = hills.optimize(SITES=poles[0], EXCLUDE=exclude, SENSORS_PER_SITE=1)
    assert sorted(outcome.column(SENSORS, "site_id")) == [2, 3, 4]


def test_an_exclusion_of_every_site_is_named(hills, poles, make_layer, refusal):
    lake = make_layer([hills.box(0, 0, 40, 50)], title="lake")
    assert '"lake" excludes all 4 sites' in refusal(hills.optimize, SITES=poles[0], EXCLUDE=lake)
    assert '"lake" excludes all 2,000 sites' in refusal(hills.optimize, EXCLUDE=lake)


def test_point_sites_that_cannot_be_used_are_named(hills, make_layer):
    surface = hills.heights.copy()
    surface[5, 5], surface[9, 9] = np.nan, 500
    points = [hills.point(5, 5), hills.point(9, 9), hills.point(-3, 9), None, hills.point(20, 20)]
    outcome = hills.optimize(DEM=hills.raster(surface), GROUND=hills.dem, SITES=make_layer(points))
    assert outcome.column(SENSORS, "site_id") == [5] * 3
    for number, reason in enumerate(
        ("on nodata", "inside an obstacle", "outside the DEM", "no geometry"), 1
    ):
        assert outcome.warnings.count(f"({reason}): feature {number}.") == 1


def test_more_sensors_than_sites(hills, poles, refusal):
    assert len(hills.optimize(SITES=poles[0], SENSOR_COUNT=6).features(SENSORS)) == 6
    message = refusal(hills.optimize, SITES=poles[0], SENSOR_COUNT=6, SENSORS_PER_SITE=1)
    assert "6" in message
    assert "4" in message


def test_a_line_offers_the_cells_that_it_touches(hills, make_layer):
    fence = make_layer([hills.line((10.2, 5.5), (10.2, 8.5), (12.5, 8.5))])
    outcome = hills.optimize(SITES=fence, SENSOR_COUNT=6, SENSORS_PER_SITE=1)
    assert sorted(hills.cells_of(outcome)) == [(10, 5), (10, 6), (10, 7), (10, 8), (11, 8), (12, 8)]
    assert "site_id" not in outcome.layer(SENSORS).fields().names()


def test_a_wall_offers_the_free_cells_beside_it(hills, make_layer):
    surface = hills.heights.copy()
    surface[10:20, 10:20] += 30
    wall = make_layer([hills.line((10.1, 12.5), (10.1, 14.5))])
    job = {"DEM": hills.raster(surface), "GROUND": hills.dem, "SITES": wall, "SENSORS_PER_SITE": 1}
    outcome = hills.optimize(**job, SENSOR_COUNT=5)
    assert sorted(hills.cells_of(outcome)) == [(9, col) for col in range(11, 16)]
    # A mast that clears the roof stands on the wall itself.
    assert sorted(hills.cells_of(hills.optimize(**job, SENSOR_HEIGHT=31))) == [
        (10, 12),
        (10, 13),
        (10, 14),
    ]


def test_polygons_with_their_own_heights(hills, make_layer):
    plots = [
        hills.box(10, 10, 11, 13),
        hills.box(10, 12, 11, 14),
        hills.box(30.1, 30.1, 30.2, 30.2),
    ]
    outcome = hills.optimize(
        SITES=make_layer(plots, mast=[15.3, 2.3, None]),
        SITE_HEIGHT_FIELD="mast",
        SENSOR_COUNT=5,
        SENSORS_PER_SITE=1,
    )
    heights = dict(zip(hills.cells_of(outcome), outcome.column(SENSORS, "height_m")))
    assert heights == {(10, 10): 15.3, (10, 11): 15.3, (10, 12): 15.3, (10, 13): 2.3, (30, 30): 8}


@pytest.mark.parametrize("has_sites", [False, True])
def test_no_sensor_stands_in_an_excluded_polygon(hills, make_layer, has_sites):
    lake = hills.polygon((-5, -5), (3.3, 48.2), (37.7, 46.9), (35.1, 2.4))
    sites = {"SITES": make_layer([hills.box(0, 20, 40, 50)])} if has_sites else {}
    outcome = hills.optimize(EXCLUDE=make_layer([lake]), SENSOR_COUNT=8, **sites)
    assert not any(
        QgsGeometry.fromWkt(lake).intersects(f.geometry()) for f in outcome.features(SENSORS)
    )
    assert not has_sites or min(col for _, col in hills.cells_of(outcome)) >= 20


def test_an_exclusion_that_lies_elsewhere_gets_a_warning(hills, make_layer):
    outcome = hills.optimize(EXCLUDE=make_layer([hills.box(0, 0, 9, 9)], "EPSG:32634"))
    assert "excludes nothing" in outcome.warnings


@pytest.mark.parametrize("wkt", ["Point (5 5)", "LineString (5 5, 9 9)"])
def test_sites_that_lie_elsewhere_are_refused_with_both_extents(hills, make_layer, refusal, wkt):
    message = refusal(hills.optimize, SITES=make_layer([wkt], title="roads"))
    assert '"roads" spans x 5 to' in message
    assert "x 500000 to 500500" in message


def test_a_bad_height_field(hills, poles, make_layer, refusal):
    assert 'no field "tall"' in refusal(hills.optimize, SITES=poles[0], SITE_HEIGHT_FIELD="tall")
    assert "needs a layer" in refusal(hills.optimize, SITE_HEIGHT_FIELD="mast")
    sunken = make_layer([hills.point(5, 5)], mast=[-2.0])
    assert 'feature 1, field "mast"' in refusal(
        hills.optimize, SITES=sunken, SITE_HEIGHT_FIELD="mast"
    )
