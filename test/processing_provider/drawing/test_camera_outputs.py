"""The table of targets, the density, what each sensor sees, and the report's short list."""

import math
import re

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import NULL, QgsRasterLayer

from sensor_placement.processing_provider.outputs.styles.cameras import paint_density


def test_each_feature_has_a_row_even_if_it_is_not_watched(site):
    gates = site.layer(
        "gates",
        *("Point (35 30)", "Point (45 30)", "Point (500 30)", "Point (110 110)"),
        name=["Near", "=Far", "Off", None],
        density=["identify", "identify", None, "detect"],
    )
    fence = site.layer("fence", "LineString (10.1 40.5, 89.9 40.5)")
    outcome = site.cover(
        site.masts((30.5, 30.5)),
        TARGETS=[gates, fence],
        AREA=site.layer("area", site.box(0, 0, 100, 100)),
        CAMERA_PIXELS=12_000,
        RANGE=20,
        OUTPUT_TARGETS="memory:",
    )
    names = outcome.layer("OUTPUT_TARGETS").fields().names()
    assert names[:5] == ["layer", "feature_id", "name", "density", "cover_pct"]
    assert outcome.column("OUTPUT_TARGETS", "passed") == [True, False, NULL, NULL, False]
    # The fence has no need. Its 33 cells within √(20² − 10² − 4²) m of the middle are in range.
    assert [each.attributes()[:5] for each in outcome.features("OUTPUT_TARGETS")] == [
        ["gates", 1, "Near", 250, 100],
        ["gates", 2, "=Far", 250, 0],
        ["gates", 3, "Off", NULL, NULL],
        ["gates", 4, NULL, 25, NULL],
        ["fence", 1, NULL, NULL, pytest.approx(100 * 33 / 80)],
    ]
    assert 'or where the importance is 0: feature 4 of "gates"' in outcome.warnings


def test_the_density_is_the_pixels_over_the_width_of_the_view(site):
    outcome = site.cover(
        site.masts((10.5, 60.5), azimuth=[90.0], hfov=[60.0]),
        TARGETS=site.layer("gate", "Point (15 60)", density=["observe"]),
        OBSTACLES=site.layer("shed", site.box(20, 63, 24, 68)),
        CAMERA_PIXELS=1920,
        OUTPUT_DENSITY=site.folder / "density.tif",
        OUTPUT_SENSORS="memory:",
    )
    width_per_m = 2 * math.tan(math.radians(30))
    values = [site.value(outcome, *at, "OUTPUT_DENSITY") for at in ((30, 60.5), (30, 68), (5, 60))]
    assert values == pytest.approx([1920 / width_per_m / math.hypot(20, 4), 0, 0], rel=1e-4)
    used_m = outcome.column("OUTPUT_SENSORS", "used_range")
    assert used_m == pytest.approx([1920 / width_per_m / 62.5])


def test_a_level_of_detail_starts_at_its_density(make_raster):
    layer = QgsRasterLayer(make_raster(np.zeros((2, 2), np.float32)))
    paint_density(layer)
    colours = [
        layer.renderer().shader().shade(v)[1:] for v in (24.9, 25, 62.4, 62.5, 249, 250, 9e3)
    ]
    assert colours[0][3] == 0
    assert [a == b for a, b in zip(colours, colours[1:])] == [0, 1, 0, 0, 0, 1]


def test_each_sensors_raster_and_polygon_are_what_it_covers_alone(site):
    """The DEM is wider than a tile, and the second mast is on the seam."""
    rows, cols = np.indices((60, 1100))
    dem = site.raster(100 + 3 * np.sin(rows / 4) * np.cos(cols / 5), name="long.tif")
    places, job = [(30, 30), (1020, 25), (1035, 35)], {"DEM": dem, "MEMBERSHIP": 0}
    folder = site.folder / "each"
    masts = site.masts(*places, sensor_id=[4, 7, 9])
    outcome = site.cover(masts, OUTPUT_FOLDER=folder, OUTPUT_VISIBLE="memory:", **job)
    assert outcome["OUTPUT_FOLDER"] == str(folder)
    assert sorted(path.name for path in folder.iterdir()) == [f"sensor_{n}.tif" for n in (4, 7, 9)]
    for place, seen in zip(places, outcome.features("OUTPUT_VISIBLE")):
        alone = site.cover(site.masts(place), **job).array()
        raster = gdal.Open(str(folder / f"sensor_{seen['sensor_id']}.tif"))
        own, left = raster.ReadAsArray(), round(raster.GetGeoTransform()[0]) % 10_000
        np.testing.assert_allclose(own, alone[:, left : left + own.shape[1]], atol=1e-6)
        assert own.sum() == pytest.approx(alone.sum())
        assert seen.geometry().isGeosValid()
        assert seen.geometry().area() == seen["area_m2"] == (alone >= 0.5).sum()
        inside = seen.geometry().pointOnSurface().asPoint()
        assert alone[int(5_000_060 - inside.y()), int(inside.x() - 500_000)] >= 0.5

    again = site.cover(site.masts(places[0], sensor_id=[4]), OUTPUT_FOLDER=folder, **job)
    assert "not of this run: sensor_7.tif, sensor_9.tif" in again.warnings


def test_a_refused_run_leaves_no_folder_and_no_input_is_overwritten(site, refusal):
    masts = site.masts((30, 30))
    refusal(site.cover, masts, OUTPUT_FOLDER=site.folder / "each", RANGE=0.1)
    assert not (site.folder / "each").exists()
    dem = site.raster(np.zeros((60, 60)), name="sensor_1.tif")
    assert "would overwrite" in refusal(site.cover, masts, DEM=dem, OUTPUT_FOLDER=site.folder)


def test_a_sensor_that_sees_nothing_keeps_its_row_and_its_file(site):
    outcome = site.cover(
        site.masts((10, 10), (100, 100)),
        AREA=site.layer("area", site.box(0, 0, 20, 20)),
        OUTPUT_FOLDER=site.folder / "each",
        OUTPUT_VISIBLE=site.folder / "seen.gpkg",
    )
    assert outcome.column("OUTPUT_VISIBLE", "area_m2") == [400, 0]
    assert gdal.Open(str(site.folder / "each" / "sensor_2.tif")).ReadAsArray().max() == 0


def test_the_report_says_which_targets_no_site_can_see(site):
    names = ["Near", "<b>Other way</b>", "Behind the house", "Too far to identify"]
    places = "Point (30 30)", "Point (10 30)", "Point (20 55)", "Point (40 30)"
    gates = site.layer(
        "gates", *places, name=names, density=[25.0, 25.0, 25.0, 250.0], weight=[2.0, 1.0, 1.0, 1.0]
    )
    outcome = site.optimize(
        TARGETS=gates,
        OBSTACLES=site.layer("house", site.box(10, 40, 30, 50)),
        SITES=site.layer("pole", "Point (20 30)"),
        SENSOR_COUNT=1,
        CAMERA_PIXELS=1920,
        HORIZONTAL_FOV=60,
        OUTPUT_REPORT=site.folder / "report.html",
    )
    page = (site.folder / "report.html").read_text(encoding="utf-8")
    section = page[page.index("Targets that fail") :].split("</table>")[0]
    rows = [re.findall("<td>(.*?)</td>", row) for row in section.split("<tr>")[2:]]
    assert {row[0]: row[-1][:15] for row in rows} == {
        "&lt;b&gt;Other way&lt;/b&gt;": "Yes, from an al",
        "Behind the house": "No allowed site",
        "Too far to identify": "No allowed site",
    }
    assert 'feature 2 (<b>Other way</b>) of "gates": 0% covered' in outcome.log
