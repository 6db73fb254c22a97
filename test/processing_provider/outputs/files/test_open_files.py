"""Destinations whose files are open: on the map, in an edit, or in another program."""

import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from sensor_placement.processing_provider.host import file_locks
from sensor_placement.processing_provider.outputs.files.geopackage import is_geopackage

IS_LOCKED = """
import fcntl, sys
try:
    fcntl.lockf(open(sys.argv[1], "r+b"), fcntl.LOCK_EX | fcntl.LOCK_NB)
except OSError:
    print("locked")
"""


def shown(layer):
    assert layer.isValid()
    return QgsProject.instance().addMapLayer(layer)


def values_of(layer):
    block = layer.dataProvider().block(1, layer.extent(), layer.width(), layer.height())
    return np.frombuffer(bytes(block.data()), np.float32).reshape(layer.height(), -1)


@pytest.fixture
def coverage(hills):
    return shown(QgsRasterLayer(hills.cover()["OUTPUT_COVERAGE"], "mine"))


def test_a_raster_on_the_map_is_replaced_and_keeps_its_look(hills, coverage, tmp_path):
    gdal.BuildVRT(str(tmp_path / "mosaic.vrt"), [coverage.source()]).FlushCache()
    layers = [coverage, shown(coverage.clone()), shown(QgsRasterLayer(f"{tmp_path}/mosaic.vrt"))]
    assert all(values_of(each).any() for each in layers)
    coverage.renderer().setOpacity(0.3)
    coverage.setCrs(QgsCoordinateReferenceSystem("EPSG:25833"))
    renderer = coverage.renderer().type()

    hills.cover(SENSORS=hills.sensors(range_m=[90.0] * 3))
    expected = hills.expected(range_m=[90.0] * 3).probability
    for layer in layers:
        np.testing.assert_allclose(values_of(layer), expected, atol=1e-5)
    assert (coverage.name(), coverage.crs().authid()) == ("mine", "EPSG:25833")
    assert (coverage.renderer().type(), coverage.renderer().opacity()) == (renderer, 0.3)


@pytest.mark.parametrize("ending", ["shp", "geojson", "fgb", "csv", "text.csv"])
def test_a_vector_file_on_the_map_is_replaced_and_keeps_its_filter(hills, tmp_path, ending):
    path = tmp_path / f"plan.{ending}"
    hills.cover(OUTPUT_SENSORS=path)
    address = (f"{path.as_uri()}?geomType=none", "", "delimitedtext") if "." in ending else ()
    layer = shown(QgsVectorLayer(*address or [str(path)]))
    # To GDAL, every field of a CSV file is text.
    height = "CAST(height_m AS float)" if ending == "csv" else "height_m"
    assert layer.setSubsetString(f"{height} > 10")
    layer.setFieldAlias(layer.fields().indexOf("azimuth"), "Facing")
    assert len(list(layer.getFeatures())) == 2

    hills.cover(SENSORS=hills.sensors(height_m=[5.0, 6.0, 30.0]), OUTPUT_SENSORS=path)
    assert [float(each["height_m"]) for each in layer.getFeatures()] == [30]
    assert layer.fields().field("azimuth").alias() == "Facing"


def test_a_run_in_the_background_has_the_main_thread_release_the_file(hills, coverage):
    threads = set()
    coverage.dataSourceChanged.connect(lambda: threads.add(threading.current_thread()))
    with ThreadPoolExecutor(1) as background:
        running = background.submit(
            lambda: hills.cover(SENSORS=hills.sensors(hfov=[9.0] * 3)).results
        )
        while not running.done():
            QgsApplication.processEvents()
    assert running.result() and threads == {threading.main_thread()}
    expected = hills.expected(hfov=[9.0] * 3).probability
    np.testing.assert_allclose(values_of(coverage), expected, atol=1e-5)


def test_a_file_that_is_open_elsewhere_too_is_refused_before_the_work(
    hills, coverage, refusal, feedback, tmp_path
):
    before = values_of(coverage)
    with (tmp_path / "coverage.tif").open("rb"):
        assert "open in another program" in refusal(hills.cover, feedback=feedback)
    assert not any(line.startswith("Coverage:") for line in feedback.lines)
    np.testing.assert_array_equal(values_of(coverage), before)


def test_unsaved_edits_are_not_lost_to_a_run(hills, refusal, tmp_path):
    layer = shown(QgsVectorLayer(hills.cover(OUTPUT_SENSORS=tmp_path / "a.shp")["OUTPUT_SENSORS"]))
    layer.startEditing()
    layer.deleteFeature(0)
    assert "being edited" in refusal(hills.cover, OUTPUT_SENSORS=tmp_path / "a.shp")
    assert layer.commitChanges() and layer.featureCount() == 2


def test_a_brief_lock_is_outwaited(monkeypatch, tmp_path):
    (tmp_path / "new").touch()
    with (tmp_path / "new").open() as scanner:
        monkeypatch.setattr(file_locks, "PAUSES_S", (0,))
        monkeypatch.setattr(file_locks.time, "sleep", lambda _: scanner.close())
        file_locks.move(tmp_path / "new", tmp_path / "placed")
        assert scanner.closed
    assert (tmp_path / "placed").exists()


@pytest.mark.parametrize("is_linked", [False, True])
def test_the_lock_on_a_geopackage_that_is_being_edited_survives(hills, tmp_path, is_linked):
    (tmp_path / "link").symlink_to(tmp_path)
    path = tmp_path / ("link" if is_linked else "") / "site.gpkg"
    hills.cover(OUTPUT_SENSORS=f"{path}|layername=towers")
    layer = shown(QgsVectorLayer(f"{path}|layername=towers"))
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().indexOf("azimuth"), 45)

    def is_locked():
        return subprocess.check_output([sys.executable, "-c", IS_LOCKED, path]) != b""

    assert is_locked()
    hills.cover(SENSORS=layer, OUTPUT_VIEWS=f"{path}|layername=views")
    assert is_locked()
    assert layer.commitChanges()
    assert layer.getFeature(1)["azimuth"] == 45


@pytest.mark.usefixtures("gdal_raises")
def test_any_database_is_told_from_a_scrap(tmp_path):
    path = tmp_path / "site.gpkg"
    for scrap in (b"", b"no database" * 200):
        path.write_bytes(scrap)
        assert not is_geopackage(path)
    path.unlink()
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE TABLE notes (text)")
    assert is_geopackage(path)
    path.write_bytes(path.read_bytes()[:200])
    assert is_geopackage(path)
