"""No output overwrites an input, however that is reached."""

import os

import pytest
from osgeo import gdal
from qgis.core import QgsProject, QgsVectorLayer, QgsVectorLayerJoinInfo

OGR_VRT = """<OGRVRTDataSource><OGRVRTLayer name="towers">
<SrcDataSource relativeToVRT="1">{}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""


@pytest.fixture
def is_refused(hills, refusal):
    return lambda **parameters: "would overwrite" in refusal(hills.cover, **parameters)


@pytest.fixture
def towers(hills, tmp_path):
    (tmp_path / "survey").mkdir()
    return hills.cover(OUTPUT_SENSORS=tmp_path / "survey" / "towers.shp")["OUTPUT_SENSORS"]


def test_the_same_file_by_any_name(hills, tmp_path, towers, is_refused):
    os.link(hills.dem, tmp_path / "link.tif")
    text = tmp_path / "towers.csv"
    text.write_text("x,y\n500100,4999900\n")
    delimited = QgsVectorLayer(f"{text.as_uri()}?xField=x&yField=y", "towers", "delimitedtext")
    assert is_refused(OUTPUT_COVERAGE=hills.dem)
    assert is_refused(OUTPUT_COVERAGE=tmp_path / ".." / tmp_path.name / "hills.tif")
    assert is_refused(OUTPUT_COUNT=tmp_path / "link.tif")
    assert is_refused(SENSORS=towers, OUTPUT_SENSORS=towers)
    assert is_refused(SENSORS=delimited, OUTPUT_SENSORS=text)
    assert is_refused(OUTPUT_COVERAGE=tmp_path / "twice.tif", OUTPUT_BEST=tmp_path / "twice.tif")


def test_a_tile_behind_nested_mosaics(hills, tmp_path, is_refused):
    inner = hills.dem
    for depth, build in enumerate((gdal.BuildVRT, gdal.Warp, gdal.Translate)):
        outer = str(tmp_path / f"{depth}.vrt")
        build(outer, inner)
        assert is_refused(DEM=outer, OUTPUT_COVERAGE=hills.dem)
        inner = outer


@pytest.mark.parametrize("source", ["survey/towers.shp", "survey"])
def test_a_file_behind_nested_vector_vrts(tmp_path, towers, is_refused, source):
    (tmp_path / "inner.vrt").write_text(OGR_VRT.format(source))
    (tmp_path / "outer.vrt").write_text(OGR_VRT.format("inner.vrt"))
    for name in ("inner.vrt", "outer.vrt"):
        assert is_refused(SENSORS=tmp_path / name, OUTPUT_SENSORS=towers)


def test_a_file_in_a_folder_that_is_the_source(hills, tmp_path, towers, is_refused):
    folder = tmp_path / "survey"
    assert is_refused(SENSORS=folder, OUTPUT_SENSORS=towers)
    for _ in range(2):
        hills.cover(SENSORS=f"{folder}|layername=towers", OUTPUT_VIEWS=folder / "views.shp")


def test_a_joined_table_and_the_source_of_a_virtual_layer(hills, towers, is_refused):
    joined, sensors = QgsVectorLayer(towers), hills.sensors(number=[1, 2, 3])
    QgsProject.instance().addMapLayers([joined, sensors])
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(joined)
    join.setJoinFieldName("sensor_id")
    join.setTargetFieldName("number")
    assert sensors.addJoin(join)
    assert is_refused(SENSORS=sensors, OUTPUT_SENSORS=towers)
    virtual = QgsVectorLayer(f"?layer=ogr:{towers}:towers", "virtual", "virtual")
    QgsProject.instance().addMapLayer(virtual)
    assert is_refused(SENSORS=virtual, OUTPUT_SENSORS=towers)
