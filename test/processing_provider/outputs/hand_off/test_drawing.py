"""The client's drawing is vector, true to its stated scale, and leads with what fails."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from osgeo import gdal
from qgis.core import QgsLineSymbol, QgsProject, QgsRasterLayer, QgsSingleSymbolRenderer
from qgis.PyQt.QtGui import QColor

from sensor_placement.processing_provider.geo.palette import OBSTACLE
from sensor_placement.processing_provider.outputs.drawing.map_frame import round_scale
from sensor_placement.processing_provider.outputs.dxf.document import plain_text
from tools.made_up_drawings import site_plan

UTM = "EPSG:32633"
HOSTILE = "[% 6*7 %] <b>$x</b> %%d"


def where(pixels, colour, within=6):
    """The rows and columns of the map, left of the legend, that have that colour."""
    on_map = pixels[:, : int(0.68 * pixels.shape[1])]
    return np.nonzero(np.abs(on_map - QColor(colour).getRgb()[:3]).max(axis=2) <= within)


@given(st.floats(0.5, 1e8))
def test_a_round_scale_holds_the_plan_and_wastes_little(least):
    scale = round_scale(least)
    assert least <= scale <= 1.5 * least
    assert len(f"{scale:.6f}".replace(".", "").strip("0")) <= 3


@pytest.mark.parametrize(
    ("place", "paper"),
    [
        ({}, 0),
        ({"crs": None, "west": 0, "north": 100}, 1),
        ({"crs": "EPSG:2263", "west": 1e6, "north": 2e5, "unit": 3.2808333}, 0),
        # At 60° north, where Mercator doubles all lengths.
        ({"crs": "EPSG:3857", "west": 1e6, "north": 8_399_738, "unit": 2.0}, 0),
        ({"crs": "EPSG:4326", "west": 179.9996, "north": 0.0005, "unit": 1 / 110_574}, 0),
    ],
)
def test_a_ruler_on_the_paper_agrees_with_the_stated_scale(
    yard, tmp_path, pdf_text, pdf_pixels, poppler, place, paper
):
    path = yard(**place, PAPER_SIZE=paper, OUTPUT_PDF=tmp_path / "plan.pdf")["OUTPUT_PDF"]
    scale, name = re.search(r"1:([\d,]+) on (A\d)", pdf_text(path)).groups()
    pixels = pdf_pixels(path)
    assert name == f"A{4 - paper}"
    assert pixels.shape[1] == pytest.approx((2970, 4200)[paper], abs=3)
    rows, _ = where(pixels, QColor(OBSTACLE).darker(180).name(), within=1)
    rows = np.flatnonzero(np.bincount(rows) >= 4)
    assert np.ptp(rows) / 10_000 * int(scale.replace(",", "")) == pytest.approx(8, abs=0.25)
    assert len(poppler("pdfimages", "-list", path).splitlines()) == 2, "no picture"


def test_the_first_page_has_the_title_the_bands_and_what_fails(yard, tmp_path, pdf_text):
    outcome = yard(TITLE=HOSTILE, AUTHOR="[% 'me' %]", OUTPUT_PDF=tmp_path / "plan.pdf")
    first, second = pdf_text(outcome["OUTPUT_PDF"]).split("\f")[:2]
    assert HOSTILE in first and HOSTILE in second and "[% 'me' %]" in first
    assert "fail: 1 of 2" in first and "Identify, from 250" in first
    assert re.search(r"Hidden door .*FAILS.*Open door .*passes", first, re.DOTALL)


def test_an_update_keeps_the_title_and_the_background_unless_given_others(
    yard, run, make_layer, tmp_path, pdf_text, pdf_pixels
):
    kerb = make_layer(["LineString (500025 4999940, 500045 4999942)"], title="kerb")
    green = QgsLineSymbol.createSimple({"line_color": "#00ff00", "line_width": "1"})
    kerb.setRenderer(QgsSingleSymbolRenderer(green))
    QgsProject.instance().addMapLayer(kerb)
    plan = yard(TITLE="Yard", AUTHOR="Ann", BACKGROUND=[kerb], OUTPUT_SENSORS=tmp_path / "a.gpkg")
    job = {"SENSORS": plan["OUTPUT_SENSORS"], "OUTPUT_PDF": tmp_path / "plan.pdf"}
    text = pdf_text(run("update", **job, AUTHOR="Bob")["OUTPUT_PDF"])
    assert "Yard" in text and "Bob" in text and "Ann" not in text
    assert len(where(pdf_pixels(job["OUTPUT_PDF"]), "#00ff00")[0]) > 1000, "in the user's style"
    QgsProject.instance().removeMapLayer(kerb)
    assert '"kerb" cannot be found' in run("update", **job).log


def test_a_photograph_shows_through_the_views(yard, make_raster, tmp_path, pdf_pixels):
    red = np.zeros((3, 100, 100), np.uint8)
    red[0] = 255
    photograph = make_raster(red, "photo.tif")
    for given_as in (photograph, QgsProject.instance().addMapLayer(QgsRasterLayer(photograph))):
        path = yard(BACKGROUND=[given_as], OUTPUT_PDF=tmp_path / "plan.pdf")["OUTPUT_PDF"]
        pixels = pdf_pixels(path)
        assert len(where(pixels, "red")[0]) > 100_000
        assert len(where(pixels, "#b4312f", within=25)[0]) > 50_000, "under a band"


def test_cancel_is_heard_between_pages(yard, feedback, tmp_path):
    def cancel_once_printing(percent):
        if 0 < percent < 100 and "Printing" in feedback.textLog() + "".join(steps):
            feedback.cancel()

    steps = []
    feedback.setProgressText = steps.append
    feedback.progressChanged.connect(cancel_once_printing)
    assert "Cancelled" in yard(feedback=feedback, OUTPUT_PDF=tmp_path / "plan.pdf").log
    assert not list(tmp_path.glob("*.pdf"))


def entities(path):
    dataset, found = gdal.OpenEx(path), {}
    for each in dataset.GetLayer(0):
        found.setdefault(each["Layer"], []).append((each["Text"], each.geometry().Clone()))
    return found


def test_the_dxf_lies_on_the_drawing(yard, tmp_path):
    found = entities(yard(OUTPUT_DXF=tmp_path / "plan.dxf")["OUTPUT_DXF"])
    _, (_, arrow) = found["PLAN-SENSORS"]
    assert arrow.GetPoint_2D(0) == pytest.approx((500_020.25, 4_999_949.75))
    assert arrow.GetX(1) > arrow.GetX(0) and arrow.GetY(1) == pytest.approx(arrow.GetY(0))
    # 2,000 pixels over 60° give 62.5 a metre at 27.7 m.
    ((_, observed),) = found["PLAN-VIEWS-OBSERVE"]
    assert observed.GetEnvelope()[1] - arrow.GetX(0) == pytest.approx(27.6, abs=0.6)
    assert "\n$INSUNITS\n 70\n6\n" in (tmp_path / "plan.dxf").read_text("cp1252")


def test_users_text_stays_text_in_the_dxf(hills, tmp_path):
    names = ["a\n  0\nEOF", "Tür 北门 \\U+0041", "50%%d ^J {\\P}"]
    outcome = hills.cover(SENSORS=hills.sensors(name=names), OUTPUT_DXF=tmp_path / "plan.dxf")
    texts = sorted(text for text, _ in entities(outcome["OUTPUT_DXF"])["PLAN-LABELS"])
    assert texts[:2] == ["1 a 0 EOF", "2 Tür \\U+5317\\U+95E8 \\U+005CU+0041"]
    assert plain_text(names[2]) == "50%%%%%%d ^ J {\\U+005CP}"
    assert plain_text(f"3 {names[2]}") in (tmp_path / "plan.dxf").read_text("cp1252")


@pytest.mark.parametrize("way", ["as it is", "imported", "on the map"])
def test_the_dxf_and_the_background_fit_a_drawing_in_millimetres(
    run, make_layer, tmp_path, pdf_text, way
):
    drawing = site_plan("mm").save(tmp_path / "site.dxf")
    job = {"TARGETS": [f"{drawing}|subset=Layer = 'C-PRKG'"], "DRAWING_UNIT": 2}
    camera = make_layer(["Point (8 28)"], None, azimuth=[180.0], hfov=[90.0], pixels=[2000])
    if way != "as it is":
        # The drawing's x then runs north.
        ends = {"DRAWING_POINT_1": "0,0", "DRAWING_POINT_2": "80000,0"}
        ends["MAP_POINT_1"], ends["MAP_POINT_2"] = (f"500000,{y} [{UTM}]" for y in (5e6, 5e6 + 80))
        is_placed = way == "on the map"
        site = run(
            "importsite", INPUT=drawing, OUTPUT=tmp_path / "a.gpkg", **ends if is_placed else {}
        )
        job = {"TARGETS": [f"{site['OUTPUT']}|layername=areas"]}
        if is_placed:
            optics = {"azimuth": [90.0], "hfov": [90.0], "pixels": [2000]}
            camera = make_layer(["Point (499972 5000008)"], **optics)
    files = {"OUTPUT_DXF": tmp_path / "plan.dxf", "OUTPUT_PDF": tmp_path / "plan.pdf"}
    run("plancameras", **job, EXISTING=camera, BACKGROUND=[drawing], **files)
    _, (_, arrow) = entities(str(files["OUTPUT_DXF"]))["PLAN-SENSORS"]
    assert arrow.GetPoint_2D(0) == pytest.approx((8000, 28_000), abs=1)
    assert arrow.GetY(1) < 28_000 and arrow.GetX(1) == pytest.approx(8000, abs=1)
    assert "\n$INSUNITS\n 70\n4\n" in files["OUTPUT_DXF"].read_text("cp1252")
    assert "Visitors" in pdf_text(files["OUTPUT_PDF"]).split("\f")[0], "a text of the drawing"


def test_cables_are_drawn_and_a_wide_schedule_stays_on_the_page(
    yard, make_layer, tmp_path, pdf_text
):
    hubs = make_layer(["Point (500025 4999940)"], name=["W" * 24])
    files = {"OUTPUT_DXF": tmp_path / "plan.dxf", "OUTPUT_PDF": tmp_path / "plan.pdf"}
    yard(HUBS=hubs, **files)
    ((_, cable),) = entities(str(files["OUTPUT_DXF"]))["PLAN-CABLES"]
    assert cable.GetPoint_2D(cable.GetPointCount() - 1) == (500_025, 4_999_940)
    first, second = pdf_text(files["OUTPUT_PDF"]).split("\f")[:2]
    assert "Run to a hub" in first and "Sensors, continued" in second and "Run (m)" in second
