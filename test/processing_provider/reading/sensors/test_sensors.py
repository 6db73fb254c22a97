"""Each form of a sensor layer gives the result of the clean one, or names what is wrong."""

import pytest
from plain_model import camera_range_m
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

US_FOOT = 1200 / 3937
NO_FIELDS = dict.fromkeys(["azimuth", "tilt", "height_m", "range_m", "hfov", "vfov"])
# The clean sensors again, as the edges of their views. The second looks across north.
STARTS, ENDS = [70.0, 280.0, 205.0], [170.0, 60.0, 295.0]
LOWER, UPPER = [-25.0, -30.0, -22.5], [15.0, 30.0, 27.5]


def reprojected(points, crs):
    both = map(QgsCoordinateReferenceSystem, ("EPSG:32633", crs))
    transform = QgsCoordinateTransform(*both, QgsProject.instance())
    return [
        QgsGeometry.fromPointXY(transform.transform(QgsGeometry.fromWkt(p).asPoint())).asWkt()
        for p in points
    ]


def write_csv(hills, path, names=("x", "y"), points=None, delimiter=",", mark="."):
    places = [QgsGeometry.fromWkt(point).asPoint() for point in points or hills.points()]
    rows = zip([p.x() for p in places], [p.y() for p in places], *hills.values.values())
    lines = [[*names, *hills.values], *([str(v).replace(".", mark) for v in row] for row in rows)]
    path.write_text("".join(delimiter.join(line) + "\n" for line in lines), encoding="utf-8-sig")
    return path


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32634"])
def test_any_crs(hills, crs):
    hills.check(hills.cover(SENSORS=hills.sensors(reprojected(hills.points(), crs), crs)))


def test_no_crs_is_the_dems_with_a_warning(hills):
    layer = hills.sensors()
    layer.setCrs(QgsCoordinateReferenceSystem())
    outcome = hills.cover(SENSORS=layer)
    hills.check(outcome)
    assert '"towers" has no CRS' in outcome.warnings


def test_z_and_m_are_kept_but_are_no_heights(hills):
    points = [p.replace("Point", "PointZM").replace(")", " 900 7)") for p in hills.points()]
    outcome = hills.cover(SENSORS=hills.sensors(points), OUTPUT_SENSORS="memory:")
    hills.check(outcome)
    point = outcome.features("OUTPUT_SENSORS")[0].geometry().vertexAt(0)
    assert (point.z(), point.m()) == (900, 7)


def test_each_part_of_a_multipoint_is_a_sensor(hills, make_layer, tmp_path):
    parts = ", ".join(point[len("Point ") :] for point in hills.points())
    first = {name: values[:1] for name, values in hills.values.items()}
    layer = make_layer([f"MultiPoint ({parts})"], fid=[7], sensor_id=[4], **first)
    outcome = hills.cover(SENSORS=layer, OUTPUT_SENSORS=tmp_path / "parts.gpkg")
    hills.check(outcome, hills.expected(**{name: values * 3 for name, values in first.items()}))
    assert outcome.column("OUTPUT_SENSORS", "sensor_id") == [1, 2, 3]
    assert outcome.column("OUTPUT_SENSORS", "input_id") == [4, 4, 4]
    assert outcome.column("OUTPUT_SENSORS", "input_fid") == [7, 7, 7]


def test_selected_features_only(hills, refusal):
    more = {name: [values[0], *values] for name, values in hills.values.items()}
    layer = hills.sensors([hills.point(2, 2), *hills.points()], **more)
    QgsProject.instance().addMapLayer(layer)
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert "none is selected" in refusal(hills.cover, SENSORS=selected)
    layer.selectByIds([2, 3, 4])
    hills.check(hills.cover(SENSORS=selected))


def test_edits_that_are_not_saved_count(hills):
    clean = list(hills.sensors().getFeatures())
    layer = hills.sensors(hills.points()[:1])
    layer.startEditing()
    layer.addFeatures([QgsFeature(feature) for feature in clean[1:]])
    outcome = hills.cover(SENSORS=layer, OUTPUT_SENSORS="memory:")
    hills.check(outcome)
    assert outcome.column("OUTPUT_SENSORS", "azimuth") == hills.values["azimuth"]
    layer.rollBack()


@pytest.mark.parametrize("driver", ["GPKG", "ESRI Shapefile", "GeoJSON"])
def test_files(hills, tmp_path, driver):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    context = QgsProject.instance().transformContext()
    _, _, path, _ = QgsVectorFileWriter.writeAsVectorFormatV3(
        hills.sensors(), str(tmp_path / "towers"), context, options
    )
    hills.check(hills.cover(SENSORS=path))


def test_a_delimited_text_layer(hills, tmp_path):
    path = write_csv(hills, tmp_path / "towers.csv", delimiter=";", mark=",")
    uri = f"{path.as_uri()}?delimiter=;&decimalPoint=,&xField=x&yField=y&crs=EPSG:32633"
    hills.check(hills.cover(SENSORS=QgsVectorLayer(uri, "towers", "delimitedtext")))


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), ("\t", ".")])
def test_a_csv_file_by_its_coordinate_columns(hills, tmp_path, delimiter, mark):
    path = write_csv(hills, tmp_path / "towers.csv", ("X", "Y"), None, delimiter, mark)
    hills.check(hills.cover(SENSORS=path))


def test_a_csv_file_of_longitudes_and_latitudes(hills, tmp_path):
    points = reprojected(hills.points(), "EPSG:4326")
    outcome = hills.cover(SENSORS=write_csv(hills, tmp_path / "gps.csv", ("Lon", "Lat"), points))
    hills.check(outcome)
    assert outcome.warnings == ""


def test_a_table_without_coordinates(hills, tmp_path, refusal):
    path = write_csv(hills, tmp_path / "towers.csv", ("a", "b"))
    assert "has no geometry" in refusal(hills.cover, SENSORS=path)


def test_a_layer_of_lines(hills, make_layer, refusal):
    assert "not a point" in refusal(hills.cover, SENSORS=make_layer([hills.line((1, 1), (5, 5))]))


def test_field_names_in_any_case_and_numbers_as_text(hills):
    texts = {
        name.upper(): [f" {value} ".replace(".", ",") for value in values]
        for name, values in hills.values.items()
    }
    outcome = hills.cover(SENSORS=hills.sensors(**NO_FIELDS, **texts))
    hills.check(outcome)
    assert 'range_m: field "RANGE_M" (3)' in outcome.log


def test_azimuths_beyond_one_turn(hills):
    outcome = hills.cover(
        SENSORS=hills.sensors(azimuth=[480.0, -10.0, 250.0]), OUTPUT_SENSORS="memory:"
    )
    hills.check(outcome)
    assert outcome.column("OUTPUT_SENSORS", "azimuth") == hills.values["azimuth"]


def test_null_falls_back_to_the_constant_with_a_count(hills):
    outcome = hills.cover(SENSORS=hills.sensors(range_m=[None, 150.0, None]), RANGE=180)
    hills.check(outcome, hills.expected(range_m=[180, 150, 180]))
    assert "NULL, so the constant 180 (2)" in outcome.log


def test_a_sensor_with_no_azimuth_looks_all_round(hills):
    sensors = hills.sensors(azimuth=[120.0, None, 250.0])
    hills.check(hills.cover(SENSORS=sensors), hills.expected(hfov=[100, 360, 90]))
    hills.check(hills.cover(SENSORS=sensors, AZIMUTH=0), hills.expected(azimuth=[120, 0, 250]))


@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("azimuth", ["120", "ahead", "250"]),
        ("azimuth", [120.0, -9999.0, 250.0]),
        ("tilt", [0.0, 120.0, 0.0]),
        ("range_m", ["200", "1,500", "250"]),
        ("range_m", [200.0, -5.0, 250.0]),
        ("range_m", [200.0, 2.0, 250.0]),
        ("range_m", [200.0, float("inf"), 250.0]),
        ("hfov", [100.0, 0.0, 90.0]),
        ("vfov", [40.0, 200.0, 50.0]),
        ("height_m", [8.0, -1.0, 8.0]),
        ("radius_in", [0.0, 400.0, 0.0]),
    ],
)
def test_a_bad_value_names_the_feature_and_the_field(hills, refusal, field, values):
    sensors = hills.sensors(name=["Gate", "Yard", "Roof"], **{field: values})
    message = refusal(hills.cover, SENSORS=sensors)
    assert message.startswith('"towers", feature 2 (Yard), ')
    assert f'field "{field}"' in message


@pytest.mark.parametrize(
    "names",
    [
        "OFFSETA OFFSETB RADIUS1 RADIUS2 AZIMUTH1 AZIMUTH2 VERT2 VERT1",
        "observ_hgt target_hgt radius_in radius azim_1 azim_2 angle_down angle_up",
    ],
)
def test_the_fields_of_other_tools(hills, names):
    targets, inner = [1.5, 0.0, 3.0], [0.0, 40.0, 25.0]
    columns = [
        hills.values["height_m"],
        targets,
        inner,
        hills.values["range_m"],
        STARTS,
        ENDS,
        LOWER,
        UPPER,
    ]
    outcome = hills.cover(SENSORS=hills.sensors(**NO_FIELDS, **dict(zip(names.split(), columns))))
    hills.check(outcome, hills.expected(target_hgt=targets, radius_in=inner))
    assert all(f'"{name}"' in outcome.log for name in names.split())


def test_arcgis_fields_are_in_the_units_of_the_dem(hills):
    transform = (6_500_000, 10 / US_FOOT, 0, 1_900_000, 0, -10 / US_FOOT)
    sensors = hills.sensors(
        hills.points(transform),
        "EPSG:2229",
        height_m=None,
        range_m=None,
        OFFSETA=[height / US_FOOT for height in hills.values["height_m"]],
        RADIUS2=[-reach / US_FOOT for reach in hills.values["range_m"]],
    )
    dem = hills.raster(hills.heights / US_FOOT, transform=transform, crs="EPSG:2229")
    outcome = hills.cover(DEM=dem, SENSORS=sensors)
    hills.check(outcome)
    assert 'holds for the field "OFFSETA"' in outcome.warnings


def test_whole_circles_and_half_a_pair(hills):
    sensors = hills.sensors(
        azimuth=None,
        hfov=None,
        tilt=None,
        vfov=None,
        AZIMUTH1=[0.0, -180.0, 360.0],
        AZIMUTH2=[360.0, 180.0, 90.0],
        VERT1=[10.0] * 3,
    )
    expected = hills.expected(
        azimuth=[0, 0, 45], hfov=[360, 360, 90], tilt=[-40] * 3, vfov=[100] * 3
    )
    hills.check(hills.cover(SENSORS=sensors), expected)


def test_an_empty_sector_and_an_upside_down_view(hills, refusal):
    sensors = hills.sensors(azimuth=None, azim_1=STARTS, azim_2=STARTS)
    assert 'fields "azim_1", "azim_2"' in refusal(hills.cover, SENSORS=sensors)
    sensors = hills.sensors(tilt=None, VERT1=LOWER, VERT2=UPPER)
    assert 'fields "VERT2", "VERT1"' in refusal(hills.cover, SENSORS=sensors)


def test_our_own_fields_come_first(hills):
    hills.check(hills.cover(SENSORS=hills.sensors(OFFSETA=[99.0] * 3, radius=[50.0] * 3)))


def test_fields_can_be_switched_off(hills):
    outcome = hills.cover(USE_FIELDS=False, AZIMUTH=90, TILT=-3, RANGE=170, SENSOR_HEIGHT=9)
    constants = {"azimuth": 90, "tilt": -3, "range_m": 170, "height_m": 9, "hfov": 120, "vfov": 60}
    hills.check(outcome, hills.expected(**{name: [value] * 3 for name, value in constants.items()}))


def test_an_override_beats_a_field_unless_it_is_null(hills):
    outcome = hills.cover(
        SENSORS=hills.sensors(mast=["3,5", None, "30"]),
        SENSOR_HEIGHT=QgsProperty.fromField("mast"),
        AZIMUTH=QgsProperty.fromExpression('"azimuth" + 90'),
        TARGET_HEIGHT=QgsProperty.fromExpression("if($id = 1, 2, NULL)"),
    )
    expected = hills.expected(
        height_m=[3.5, 12.5, 30], azimuth=[210, 80, 340], target_hgt=[2, 0, 0]
    )
    hills.check(outcome, expected)


@pytest.mark.parametrize("expression", ['"missing"', "1 +", "-1", "'far'"])
def test_a_bad_override_is_named(hills, refusal, expression):
    message = refusal(hills.cover, RANGE=QgsProperty.fromExpression(expression))
    assert f"feature 1, override {expression}" in message


def test_a_camera_gives_each_sensor_without_a_range_its_own(hills):
    camera = {"CAMERA_PIXELS": 4000, "PIXEL_DENSITY": 10}
    outcome = hills.cover(SENSORS=hills.sensors(range_m=[None, 150.0, None]), **camera)
    hills.check(outcome, hills.expected(range_m=[camera_range_m(4000, 10, 100), 150, 200]))


def test_a_camera_that_is_data_defined_beats_the_field(hills):
    outcome = hills.cover(CAMERA_PIXELS=QgsProperty.fromExpression("4000"), PIXEL_DENSITY=10)
    ranges = [camera_range_m(4000, 10, hfov) for hfov in hills.values["hfov"]]
    hills.check(outcome, hills.expected(range_m=ranges))


def test_sensors_that_cannot_stand_are_skipped_and_named(hills):
    hills.heights[2, 2] = float("nan")
    points = [*hills.points(), None, "Point EMPTY", hills.point(-1, 5), hills.point(2, 2)]
    more = {name: values + [None] * 4 for name, values in hills.values.items()}
    outcome = hills.cover(DEM=hills.raster(hills.heights), SENSORS=hills.sensors(points, **more))
    hills.check(outcome)
    assert "(no geometry): feature 4, feature 5." in outcome.warnings
    assert "(outside the DEM): feature 6." in outcome.warnings
    assert "(on nodata): feature 7." in outcome.warnings


@pytest.mark.parametrize("crs", ["EPSG:32634", "EPSG:4326"])
def test_with_none_left_the_error_gives_both_extents_and_crss(hills, refusal, crs):
    message = refusal(hills.cover, SENSORS=hills.sensors(crs=crs))
    assert "outside the DEM" in message
    assert f"x 500125 to 500385, y 4999715 to 4999895 ({crs})" in message
    assert "x 500000 to 500500, y 4999600 to 5000000 (EPSG:32633)" in message


def test_field_names_as_a_spreadsheet_heads_its_columns(hills, tmp_path):
    path = write_csv(hills, tmp_path / "towers.csv")
    text = path.read_text("utf-8").replace("height_m", "Height (m)").replace("range_m", " Range M")
    path.write_text(text, "utf-8")
    hills.check(hills.cover(SENSORS=path))


def test_a_point_among_decimal_commas_may_mark_thousands(hills, refusal):
    ranges = ["200.000", "150", "250"]
    hills.check(hills.cover(SENSORS=hills.sensors(range_m=ranges)))
    sensors = hills.sensors(range_m=ranges, height_m=["8", "12,5", "20"])
    assert "could mean 200000 or 200" in refusal(hills.cover, SENSORS=sensors)


def test_a_field_that_only_looks_like_ours_gets_a_warning(hills):
    assert hills.cover(SENSORS=hills.sensors(Height=[1.0] * 3)).warnings == ""
    outcome = hills.cover(SENSORS=hills.sensors(height_m=None, Elevation=[1.0] * 3))
    assert 'field "Elevation" of "towers" is not used' in outcome.warnings
