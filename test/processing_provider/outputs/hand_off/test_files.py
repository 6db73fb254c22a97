"""The schedule, the KMZ and the PDF say what the layer of sensors says, and text stays text."""

import re
import threading
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
)
from qgis.PyQt.QtCore import QThreadPool
from qgis.PyQt.QtGui import QImage

from sensor_placement.processing_provider.host.main_thread import in_main_thread

NAMES = ["=1+1", "<b>]]> & \x07é", "[% 6*7 %]"]
KML = "{http://www.opengis.net/kml/2.2}"


def sheets(path):
    workbook = gdal.OpenEx(path, open_options=["HEADERS=FORCE"])
    layers = map(workbook.GetLayer, range(workbook.GetLayerCount()))
    return {layer.GetName(): [row.items() for row in layer] for layer in layers}


@pytest.fixture
def plan(hills, make_layer, tmp_path):
    """A sensor on each of three named poles, far enough east for true north to differ."""
    transform = (700_000, 10, 0, 5_000_000, 0, -10)
    catalogue = make_layer([None], kind="None", type=["[% 6*7 %] dome"], cost=[120.5])
    road = make_layer(["LineString (700020 4999800, 700480 4999790)"], title="road", name=["@A1"])
    return hills.optimize(
        DEM=hills.raster(hills.heights, transform=transform),
        SITES=make_layer(hills.points(transform), name=NAMES),
        SENSORS_PER_SITE=1,
        CATALOGUE=catalogue,
        SITE_COST=10,
        TARGETS=[road],
        OUTPUT_SENSORS=tmp_path / "sensors.gpkg",
        OUTPUT_SCHEDULE=tmp_path / "plan.xlsx",
        OUTPUT_KMZ=tmp_path / "plan.kmz",
        OUTPUT_PDF=tmp_path / "plan.pdf",
    )


def test_the_schedule(plan, run, tmp_path):
    book = sheets(plan["OUTPUT_SCHEDULE"])
    assert len(book["Sensors"]) == 3
    for row, sensor in zip(book["Sensors"], plan.features("OUTPUT_SENSORS")):
        name = NAMES[sensor["site_id"] - 1].replace("\x07", " ")
        assert (row["Label"], row["Site"], row["Type"]) == (
            sensor["sensor_id"],
            name,
            sensor["type"],
        )
        assert (row["Latitude"], row["Longitude"]) == pytest.approx((sensor["lat"], sensor["lon"]))
        assert (row["True bearing (°)"] - sensor["azimuth"]) % 360 == pytest.approx(1.8, abs=0.1)
        assert row["Tilt (°)"] == pytest.approx(sensor["tilt"], abs=0.051)
        assert (row["Height (m)"], row["Cost"]) == (8, 120.5)
    assert [row["Cost"] for row in book["Bill"]] == [361.5, 30, plan["TOTAL_COST"]]
    (target,) = book["Targets"]
    assert target["Name"] == "@A1"
    assert target["Coverage (%)"] == pytest.approx(plan["COVERAGE_PERCENT"], abs=0.01)
    with zipfile.ZipFile(plan["OUTPUT_SCHEDULE"]) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())

    again = run("update", SENSORS=plan["OUTPUT_SENSORS"], OUTPUT_SCHEDULE=tmp_path / "again.xlsx")
    assert sheets(again["OUTPUT_SCHEDULE"]) == book


def test_the_kmz(plan):
    with zipfile.ZipFile(plan["OUTPUT_KMZ"]) as archive:
        root = ElementTree.fromstring(archive.read("doc.kml"))
        assert {each.text for each in root.iter(f"{KML}href")} <= set(archive.namelist())
        picture = QImage.fromData(archive.read("coverage.png"))
    points, views = (list(each.iter(f"{KML}Placemark")) for each in root.iter(f"{KML}Folder"))
    assert len(points) == len(views) == 3
    box = {each.tag[len(KML) :]: float(each.text) for each in root.find(f".//{KML}LatLonBox")}
    for point, sensor in zip(points, plan.features("OUTPUT_SENSORS")):
        lon, lat, height_m = map(float, point.findtext(f".//{KML}coordinates").split(","))
        assert (lon, lat, height_m) == pytest.approx((sensor["lon"], sensor["lat"], 8), abs=1e-7)
        assert box["west"] < lon < box["east"] and box["south"] < lat < box["north"]
        assert "<b>" not in point.findtext(f"{KML}name") + point.findtext(f"{KML}description")
    assert picture.hasAlphaChannel()


def test_the_pdf(plan, pdf_text):
    first, second = pdf_text(plan["OUTPUT_PDF"]).split("\f")[:2]
    assert f"{plan['COVERAGE_PERCENT']:.2f}%" in first
    assert "Target, covered" in first
    assert "@A1" in first, "the target's name"
    assert re.search(r"\b0 .*\d m\b", first), "the scale bar"
    assert all(text in second for text in ("=1+1", "[% 6*7 %] dome", "391.50", "@A1"))
    assert f"{plan.features('OUTPUT_SENSORS')[0]['lon']:.5f}"[:-1] in second


def test_the_pdf_of_towers_keys_only_what_it_shows_and_says_what_is_seen(hills, tmp_path, pdf_text):
    transform = (500_000, 400, 0, 5_000_000, 0, -400)
    job = {"DEM": hills.raster(hills.heights, transform=transform), "RANGE": 4000}
    towers = {"HORIZONTAL_FOV": 360, "VERTICAL_FOV": 180, "MEMBERSHIP": 1, "TARGET_HEIGHT": 30}
    outcome = hills.optimize(**job, **towers, OUTPUT_PDF=tmp_path / "plan.pdf")
    first, second = pdf_text(outcome["OUTPUT_PDF"]).split("\f")[:2]
    assert "Covered" in first and "chance" not in first
    assert re.search(r"\b0 .*\d km\b", first), "the scale bar"
    assert "30 m above the ground" in second


def test_a_long_schedule_runs_over_pages_and_a_legend_runs_no_expression(
    hills, make_layer, tmp_path, pdf_text
):
    points = [hills.point(row, col) for row in range(5, 35, 3) for col in range(5, 47, 6)]
    sensors = make_layer(points, name=[f"P{n}q" for n in range(70)], type=["[% 6*7 %]x", "b"] * 35)
    text = pdf_text(hills.cover(SENSORS=sensors, OUTPUT_PDF=tmp_path / "plan.pdf")["OUTPUT_PDF"])
    assert re.findall(r"P(\d+)q", text) == [str(n) for n in range(70)]
    assert "42x" not in text and "6*7" in text.split("\f")[0]


def test_without_a_crs_there_is_no_kmz_and_the_schedule_has_coordinates(hills, tmp_path, refusal):
    job = {"DEM": hills.raster(hills.heights, crs=None), "SENSORS": hills.sensors(crs=None)}
    assert "Google Earth cannot" in refusal(hills.cover, **job, OUTPUT_KMZ=tmp_path / "plan.kmz")
    outcome = hills.cover(**job, OUTPUT_SCHEDULE=tmp_path / "a.xlsx", OUTPUT_PDF=tmp_path / "a.pdf")
    (rows,) = sheets(outcome["OUTPUT_SCHEDULE"]).values()
    np.testing.assert_array_equal([row["Azimuth (°)"] for row in rows], hills.values["azimuth"])
    assert (rows[0]["X"], rows[0]["Y"]) == hills.xy(10.5, 12.5)


def test_a_layout_is_drawn_in_the_main_thread():
    found = []
    worker = threading.Thread(target=lambda: found.append(in_main_thread(threading.get_ident)))
    worker.start()
    while worker.is_alive():
        QgsApplication.processEvents()
    assert found == [threading.get_ident()]


def test_a_run_that_waits_for_the_main_thread_leaves_it_qts_threads():
    """Qt converts a large picture in them, and would wait for ever."""
    pool, was_served = QThreadPool.globalInstance(), []

    def use_the_pool():
        served = threading.Event()
        pool.start(served.set)
        was_served.append(served.wait(5))

    most = pool.maxThreadCount()
    pool.setMaxThreadCount(1)
    pool.start(lambda: in_main_thread(use_the_pool))
    while not was_served:
        QgsApplication.processEvents()
    pool.waitForDone()
    pool.setMaxThreadCount(most)
    assert was_served == [True]


def test_links_are_listed_and_a_warning_comes_first(hills, make_layer, tmp_path, pdf_text):
    outcome = hills.cover(
        DEM=hills.raster(np.zeros((40, 50))),
        SENSORS=make_layer([hills.point(20, col) for col in (12, 22, 45)]),
        GATEWAYS=make_layer([hills.point(20, 2)], name=["Hut"]),
        LINK_RANGE=110,
        OUTPUT_SCHEDULE=tmp_path / "plan.xlsx",
        OUTPUT_PDF=tmp_path / "plan.pdf",
    )
    assert [list(row.values()) for row in sheets(outcome["OUTPUT_SCHEDULE"])["Links"]] == [
        ["sensor 1", "gateway 1 (Hut)", 100],
        ["sensor 2", "sensor 1", 100],
    ]
    second = pdf_text(outcome["OUTPUT_PDF"]).split("\f")[1]
    assert second.index("No link leads") < second.index("Latitude") < second.index("(Hut)")
