"""What QGIS would lose of a file without a word is read, named or refused."""

import json

import pytest
from osgeo import gdal, ogr


@pytest.fixture
def geojson(tmp_path):
    def geojson(shapes, name="drawn.geojson", **columns):
        features = [
            {
                "type": "Feature",
                "geometry": json.loads(ogr.CreateGeometryFromWkt(wkt).ExportToJson()),
                "properties": {key: values[index] for key, values in columns.items()},
            }
            for index, wkt in enumerate(shapes)
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
        path = tmp_path / name
        path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
        return path

    return geojson


def test_a_field_of_both_numbers_and_text(hills, geojson):
    values = {**hills.values, "height_m": [8, "12,5 m", 20.0], "azimuth": ["120°", 350, 250]}
    hills.check(hills.cover(SENSORS=geojson(hills.points(), **values)))


def test_a_plan_keeps_such_a_field_of_a_filtered_layer(hills, run, geojson):
    path = geojson(hills.points(), density=[5, "detect", 9], kept=[1, 1, 0])
    job = {"TARGETS": [f"{path}|subset=kept=1"], "CAMERA_PIXELS": 4000}
    plan = hills.cover(OUTPUT_SENSORS="memory:", **job)
    again = run("update", SENSORS=plan.layer("OUTPUT_SENSORS"), OUTPUT_TARGETS="memory:")
    assert again.column("OUTPUT_TARGETS", "density") == [5, 25]


def test_an_entry_that_is_no_feature(hills, geojson, refusal):
    path = geojson(hills.points())
    path.write_text(path.read_text().replace('"Feature",', '"Featur",', 1))
    message = refusal(hills.cover, SENSORS=path)
    assert '"drawn"' in message and "would be lost: 1." in message


@pytest.mark.parametrize("name", ["AREA", "OBSTACLES", "EXCLUDE", "SITES"])
def test_a_damaged_geometry_is_named(hills, geojson, name):
    path = geojson([hills.box(2, 2, 8, 8), hills.box(20, 20, 28, 28)])
    path.write_text(path.read_text().replace("Polygon", "Polygn", 1))
    outcome = hills.optimize(SENSOR_COUNT=1, METHOD=4, **{name: path})
    assert '1 of the 2 features of "drawn"' in outcome.warnings


@pytest.mark.parametrize(
    ("ending", "driver"), [("fgb", "FlatGeobuf"), ("geojsonl", "GeoJSONSeq"), ("dxf", "DXF")]
)
def test_a_file_that_is_cut_off(hills, geojson, refusal, tmp_path, ending, driver):
    source = geojson([hills.point(20, col) for col in range(50)])
    whole, cut = tmp_path / f"whole.{ending}", tmp_path / f"cut.{ending}"
    gdal.VectorTranslate(str(whole), str(source), format=driver)
    assert "with 50 sensors" in hills.cover(SENSORS=whole).log
    data = whole.read_bytes()
    cut.write_bytes(data[: data.index(b"POINT") + 900] if ending == "dxf" else data[:-20])
    assert "cut off" in refusal(hills.cover, SENSORS=cut)
