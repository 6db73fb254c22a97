"""Layers inside archives, and addresses with options."""

import zipfile

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import Qgis

from sensor_placement.processing_provider.parameters.layer_files import gdal_name_and_options


def zipped(path, *files, folder=""):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, folder + file.name)
    return path


def test_a_zipped_srtm_tile(run, make_layer, tmp_path):
    tile = tmp_path / "N45E015.hgt"
    np.full((1201, 1201), 100, ">i2").tofile(tile)
    archive = zipped(tmp_path / "N45E015.SRTMGL3.hgt.zip", tile)
    tower = make_layer(["Point (15.5 45.5)"], "EPSG:4326")
    job = {"SENSORS": tower, "RANGE": 900, "SENSOR_HEIGHT": 30, "EXTENT": "15.48,15.52,45.48,45.52"}
    percents = [run("coverage", DEM=dem, **job)["COVERAGE_PERCENT"] for dem in (tile, archive)]
    assert percents[0] == percents[1] > 2


def test_a_zip_with_one_layer_among_other_files(hills, tmp_path):
    gdal.Translate(str(tmp_path / "grid.asc"), hills.dem)
    hills.cover(OUTPUT_SENSORS=tmp_path / "towers.shp")
    dem = zipped(tmp_path / "dem.zip", *tmp_path.glob("grid.*"), folder="download/")
    sensors = zipped(tmp_path / "sensors.zip", *tmp_path.glob("towers.*"), folder="download/")
    outcome = hills.cover(DEM=dem, SENSORS=sensors)
    hills.check(outcome)
    assert '"dem"' in outcome.log


def test_a_zip_of_several_rasters_says_how_to_choose(hills, tmp_path, refusal):
    hills.raster(hills.heights, "second.tif")
    archive = zipped(tmp_path / "two.zip", tmp_path / "hills.tif", tmp_path / "second.tif")
    hills.check(hills.cover(DEM=refusal(hills.cover, DEM=archive).split("such as ")[1]))


@pytest.mark.skipif(Qgis.versionInt() < 34000, reason="credentials came with QGIS 3.40")
def test_credentials_are_no_part_of_the_name_or_the_options():
    uri = "/data/dem.tif|option:A=1|credential:KEY=secret"
    assert gdal_name_and_options(uri) == ("/data/dem.tif", ["A=1"])
