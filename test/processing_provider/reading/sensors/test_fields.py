"""Fields by the names and in the units that people use, and what a written layer keeps."""

import math

import pytest
from plain_model import camera_range_m
from qgis.core import QgsProperty

NO_FIELDS = dict.fromkeys(["azimuth", "tilt", "height_m", "range_m", "hfov", "vfov"])
# Seattle, where the grid north of this CRS is 15.9° off.
ALBERS = {"crs": "EPSG:5070", "transform": (-1_973_100, 10, 0, 3_009_900, 0, -10)}


def written(hills, field, **parameters):
    return hills.cover(OUTPUT_SENSORS="memory:", **parameters).column("OUTPUT_SENSORS", field)


def test_plain_names_with_units(hills):
    fields = {
        "Azimuth (deg)": ["S60E", "350°", "250"],
        "Downtilt": [5.0, 0.0, -2.5],
        "Pole height": [99.0] * 3,
        "Camera height (ft)": [str(8 / 0.3048), "12.5 m", str(20 / 0.3048)],
        "Range (km)": [0.2, 0.15, 0.25],
        "Field of view": hills.values["hfov"],
        "Vertical FOV": hills.values["vfov"],
    }
    layer = hills.sensors(**NO_FIELDS, **{f"f{i}": v for i, v in enumerate(fields.values())})
    layer.dataProvider().renameAttributes(dict(enumerate(fields)))
    layer.updateFields()
    outcome = hills.cover(SENSORS=layer)
    hills.check(outcome)
    assert outcome.warnings == ""
    assert 'field "Pole height" of "towers" is not used' in outcome.log


def test_a_sector_gives_the_direction_and_the_width(hills):
    sectors = ["70-170", "280-60", "205° to 295°"]
    hills.check(hills.cover(SENSORS=hills.sensors(azimuth=sectors, hfov=None)))
    hills.check(hills.cover(SENSORS=hills.sensors(azimuth=None, hfov=None, Sector=sectors)))
    hills.check(hills.cover(SENSORS=hills.sensors(Sector=[1, 2, 3])))


def test_a_doubtful_number_under_a_plain_name_is_refused(hills, refusal):
    sensors = hills.sensors(range_m=None, range=["1,500"] * 3)
    assert "could mean 1500 or 1.5" in refusal(hills.cover, SENSORS=sensors)


def test_several_cameras_on_one_point_of_openstreetmap(hills, make_layer):
    layer = make_layer(
        hills.points()[:1], man_made=["surveillance"], direction=["NE;180"], camera_angle=[15.0]
    )
    assert written(hills, "bearing", SENSORS=layer) == [45, 180]
    assert written(hills, "tilt", SENSORS=layer) == [-15, -15]


def test_a_plain_name_about_something_else_is_named_and_not_used(hills):
    outcome = hills.cover(SENSORS=hills.sensors(azimuth=None, direction=["in", "out", None]))
    hills.check(outcome, hills.expected(hfov=[360] * 3))
    assert 'field "direction" of "towers" is not used' in outcome.warnings


@pytest.mark.parametrize(
    ("field", "north", "turn_deg"), [("azimuth", 0, 0), ("azimuth", 1, 15.9), ("heading", 0, 15.9)]
)
def test_which_north_a_field_counts_from(hills, make_layer, field, north, turn_deg):
    job = {"DEM": hills.raster(hills.heights, **ALBERS), "OUTPUT_SENSORS": "memory:"}
    layer = make_layer(hills.points(ALBERS["transform"])[:1], ALBERS["crs"], **{field: [90.0]})
    first = hills.cover(SENSORS=layer, AZIMUTH_NORTH=north, RANGE=200, **job)
    assert ("off true north" in first.warnings) == (turn_deg == 0)
    again = hills.cover(SENSORS=first.layer("OUTPUT_SENSORS"), AZIMUTH_NORTH=1, **job)
    assert again.warnings == ""
    for outcome in (first, again):
        (sensor,) = outcome.features("OUTPUT_SENSORS")
        assert sensor["azimuth"] == pytest.approx(90 + turn_deg, abs=0.3)
        assert sensor["bearing"] == pytest.approx(90 + turn_deg - 15.9, abs=0.3)
        assert (sensor["lat"], sensor["lon"]) == pytest.approx((47.6, -122.4), abs=0.01)


def test_heights_above_the_sea(hills, refusal):
    ground = [float(hills.heights[cell]) for cell in hills.cells]
    altitudes = [low + high for low, high in zip(ground, hills.values["height_m"])]
    hills.check(hills.cover(SENSORS=hills.sensors(height_m=None, altitude_m=altitudes)))
    spots = [each - 2 for each in altitudes]
    hills.check(hills.cover(SENSORS=hills.sensors(height_m=None, SPOT=spots, OFFSETA=[2.0] * 3)))
    sunk = hills.sensors(height_m=None, altitude_m=[8.0] * 3)
    assert "is under the ground" in refusal(hills.cover, SENSORS=sunk)


def test_z_values_are_stated_with_their_share(hills):
    points = [
        point.replace("Point", "PointZ").replace(")", f" {z})")
        for point, z in zip(hills.points(), (130, 0, 0))
    ]
    outcome = hills.cover(SENSORS=hills.sensors(points))
    assert 'the Z values of 1 of the 3 features of "towers" (33.3%)' in outcome.warnings


def test_a_mast_from_arcgis_is_told_of_the_vertical_limit(hills):
    masts = hills.sensors(**NO_FIELDS, OFFSETA=[100.0] * 3, RADIUS2=[-200.0] * 3)
    assert "vertical field of view is 60°" in hills.cover(SENSORS=masts).warnings
    assert hills.cover(SENSORS=masts, VERTICAL_FOV=180).warnings == ""


def test_a_point_on_a_void_does_not_blame_the_crs(hills, make_layer, refusal):
    hills.heights[hills.cells[0]] = math.nan
    dem, point = hills.raster(hills.heights), make_layer(hills.points()[:1])
    message = refusal(hills.cover, DEM=dem, SENSORS=point)
    assert "on a void" in message
    assert "CRS" not in message


def test_cameras_from_a_data_sheet(hills):
    cameras = hills.sensors(
        hfov=[None, None, 90.0],
        range_m=[None, 50.0, None],
        pixels=["1920x1080"] * 3,
        focal_mm=[4.8] * 3,
        chip_mm=['1/3"', "9.6", "4.8"],
    )
    outcome = hills.cover(SENSORS=cameras, PIXEL_DENSITY=10, OUTPUT_SENSORS="memory:")
    hfovs = [math.degrees(2 * math.atan(0.5)), 90, 90]
    hills.check(outcome, hills.expected(hfov=hfovs, range_m=[192, 50, 96]))
    assert "the camera, 192 m (1)" in outcome.log
    assert [value or None for value in outcome.column("OUTPUT_SENSORS", "range_m")] == [
        None,
        50,
        None,
    ]
    # The layer keeps its ranges until another density is asked for.
    layer = outcome.layer("OUTPUT_SENSORS")
    hills.check(hills.cover(SENSORS=layer), hills.expected(hfov=hfovs, range_m=[192, 50, 96]))
    finer = hills.expected(hfov=hfovs, range_m=[96, 48, camera_range_m(1920, 20, 90)])
    hills.check(hills.cover(SENSORS=layer, PIXEL_DENSITY=20), finer)


def test_a_lens_needs_its_chip(hills, refusal):
    assert "chip_mm" in refusal(hills.cover, SENSORS=hills.sensors(hfov=None, focal_mm=[4.0] * 3))


def test_an_override_by_a_field_keeps_the_unit_of_its_name(hills):
    layer = hills.sensors(rod_ft=[10.0] * 3)
    height = QgsProperty.fromField("rod_ft")
    assert written(hills, "height_m", SENSORS=layer, SENSOR_HEIGHT=height) == [3.048] * 3


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "csv", "fgb"])
def test_a_stored_sensor_keeps_its_own_optics(hills, tmp_path, extension):
    path = tmp_path / f"stored.{extension}"
    first = hills.cover(PAN_SLOPE=0.123456, OUTPUT_SENSORS=path)
    other = {"RANGE_SLOPE": 0.01, "PAN_SLOPE": 5, "TILT_SLOPE": 0.05}
    again = hills.cover(SENSORS=path, MIN_RANGE=60, TARGET_HEIGHT=9, **other)
    assert again["COVERAGE_PERCENT"] == pytest.approx(first["COVERAGE_PERCENT"], abs=1e-6)


def test_a_layer_of_the_first_release_reads_as_it_did(hills):
    """It has no slopes, and the user's other fields had no meaning."""
    old = hills.sensors(alone_pct=[1.0] * 3, min_range=[90.0] * 3, pixels=[640] * 3)
    dialog = {"RANGE_SLOPE": 0.02, "MIN_RANGE": 30}
    outcome = hills.cover(SENSORS=old, **dialog)
    assert outcome["COVERAGE_PERCENT"] == hills.cover(**dialog)["COVERAGE_PERCENT"]
    assert outcome.warnings == ""


def test_a_users_own_fields_keep_their_values_beside_new_sensors(hills):
    existing = hills.sensors(Lat=["north", "mid", "south"], bearing=[1, 2, 3])
    outcome = hills.optimize(EXISTING=existing, SENSOR_COUNT=1)
    *own, new = outcome.column("OUTPUT_SENSORS", "Lat")
    assert (own, float(new)) == (["north", "mid", "south"], pytest.approx(45.15, abs=0.01))
    assert outcome.column("OUTPUT_SENSORS", "bearing")[:3] == [1, 2, 3]
