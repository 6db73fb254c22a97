"""A DXF file that is given as it is counts by its things, and in metres."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer

from tools.dxf_writer import Dxf

X, Y = 500_000, 5_000_000
HOUSE, SHED = ((X + 60, Y + 50), (X + 80, Y + 70)), ((X + 30, Y + 70), (X + 40, Y + 90))


@pytest.fixture
def cover(site):
    def cover(dxf, suffix="", **more):
        obstacles = dxf if isinstance(dxf, list) else [dxf.save(site.folder / "a.dxf") + suffix]
        job = {"OBSTACLES": obstacles, "FILL_OUTLINES": True, "RANGE": 100}
        return site.cover(site.masts((20, 60)), **job, **more)

    return cover


def house(**options):
    dxf = Dxf(**options)
    dxf.box("HOUSES", *HOUSE)
    return dxf


def percent(outcome):
    return outcome["COVERAGE_PERCENT"]


def hidden_in_block(dxf):
    dxf.hide("OLD")
    with dxf.block("B"):
        dxf.box("OLD", *SHED)
        dxf.box("0", *HOUSE)
        dxf.dimension("0", *SHED)
    dxf.insert("HOUSES", "B", (0, 0))


MESS = {
    "in paper space (1)": lambda dxf: dxf.box("HOUSES", *SHED, on_paper=True),
    "invisible (1)": lambda dxf: (dxf.hide("OLD"), dxf.box("OLD", *SHED)),
    "off or invisible (1)": lambda dxf: (dxf.hide("OLD", False), dxf.box("OLD", *SHED)),
    "dimensions (1)": lambda dxf: dxf.dimension("HOUSES", *SHED),
    "leaders and masks (1)": lambda dxf: dxf.leader("HOUSES", *SHED),
    "text (1)": lambda dxf: dxf.text("HOUSES", SHED[0], "Shed"),
    "blocks' parts": hidden_in_block,
}


@pytest.mark.parametrize("has_handles", [True, False])
@pytest.mark.parametrize("words", MESS)
def test_what_is_no_thing_is_left_out_and_counted(cover, words, has_handles):
    dxf, clean = house(has_handles=has_handles), cover(house())
    MESS[words](dxf)
    outcome = cover(dxf)
    assert percent(outcome) == percent(clean) < 90
    assert words in outcome.log and outcome.warnings == clean.warnings


@pytest.mark.parametrize("suffix", ["", "|geometrytype=LineString", "|subset=Layer = 'HOUSES'"])
def test_blocks_and_solids_count_by_their_outlines(cover, suffix):
    plain, messy = house(), house()
    plain.box("HOUSES", *SHED)
    plain.circle("HOUSES", (X + 40, Y + 30), 8)
    with messy.block("SHED"):
        messy.box("0", (0, 0), (10, 20))
        messy.point("0", (0, 0))
        messy.text("0", (1, 1), "Shed")
    messy.insert("HOUSES", "SHED", SHED[0])
    messy.circle("HOUSES", (X + 40, Y + 30), 8, thickness_m=6)
    assert percent(cover(messy, suffix)) == pytest.approx(percent(cover(plain)), abs=0.1)


def test_a_filter_may_pick_a_frozen_layer(cover):
    frozen = house()
    frozen.hide("HOUSES")
    assert percent(cover(frozen, "|subset=Layer = 'HOUSES'")) == percent(cover(house()))


def test_what_gdal_passes_over_is_counted_by_name(cover):
    dxf = house()
    for kind in ("MESH", "MESH", "ACAD_PROXY_ENTITY", "XLINE"):
        dxf.entity(kind, "0", 70, 0)
    dxf.insert("0", "ANOTHER_DRAWING", (0, 0))
    warnings = cover(dxf).warnings
    assert "MESH (2), ACAD_PROXY_ENTITY (1)." in warnings and "xrefs" in warnings


def test_a_drawing_on_the_dem_keeps_its_size_whatever_its_header_says(cover):
    outcome = cover(house(stated="ft"))
    assert percent(outcome) == percent(cover(house())) and "DRAWING_UNIT" not in outcome.warnings


@pytest.fixture
def check(run, make_layer, tmp_path):
    """The coverage of a yard with sheds by one camera, whose place is in metres."""

    def check(unit, stated="", sheds=((12, 8, 5, 6),), crs=None, **more):
        dxf = Dxf(unit, stated)
        dxf.box("FENCE", (0.1, 0.1), (40.1, 25.1))
        for west, south, width, depth in sheds:
            dxf.box("SHEDS", (west + 0.2, south + 0.2), (west + width + 0.2, south + depth + 0.2))
        path = dxf.save(tmp_path / f"{unit}{stated}{hash(tuple(sheds))}.dxf")
        fence, walls = (QgsVectorLayer(f"{path}|subset=Layer = '{n}'") for n in ("FENCE", "SHEDS"))
        for layer in (fence, walls) if crs else ():
            layer.setCrs(QgsCoordinateReferenceSystem(crs))
        camera = make_layer(["Point (3.3 3.3)"], None, pixels=[9000], hfov=[360.0], vfov=[180.0])
        return run("plancameras", TARGETS=[fence], OBSTACLES=[walls], EXISTING=camera, **more)

    return check


SHEDS = st.lists(
    st.tuples(*(st.integers(*ends) for ends in ((6, 30), (5, 15), (2, 8), (2, 8)))),
    min_size=1,
    max_size=3,
)


@settings(max_examples=6, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(SHEDS)
def test_the_same_site_in_any_unit_has_the_same_coverage(check, sheds):
    in_metres = percent(check("m", sheds=sheds))
    assert 0 < in_metres < 100
    for unit, stated, choice in (("mm", "", 0), ("ft", "", 0), ("in", "mm", 4)):
        outcome = check(unit, stated, sheds, DRAWING_UNIT=choice)
        assert percent(outcome) == pytest.approx(in_metres, abs=1e-4)


@pytest.mark.parametrize(
    ("unit", "stated", "words"),
    [
        ("mm", "", "in millimetres, as its header says. It is then 40 × 25 m"),
        ("m", "mm", "in metres, as the millimetres of its header would make it 0.04 × 0.025 m"),
        ("m", "none", "in metres, as it states no unit"),
    ],
)
def test_a_warning_gives_the_size_and_what_other_units_make_it(check, unit, stated, words):
    warnings = check(unit, stated).warnings
    assert words in warnings and "in feet it is" in warnings and "DRAWING_UNIT" in warnings


def test_a_drawing_with_a_crs_is_never_scaled(check):
    outcome = check("m", "ft", crs="EPSG:32633", DRAWING_UNIT=5)
    assert "has a CRS, so it is not scaled" in outcome.warnings
    assert percent(outcome) == pytest.approx(percent(check("m")), abs=2)


@pytest.mark.parametrize("is_filtered", [True, False])
def test_a_saved_plan_of_a_drawing_in_millimetres_is_updated_alike(run, tmp_path, is_filtered):
    dxf = Dxf("mm")
    dxf.box("FENCE", (0, 0), (30, 20))
    dxf.box("FENCE", (0, 0), (297, 210), on_paper=True)
    path = dxf.save(tmp_path / "a.dxf") + "|subset=Layer = 'FENCE'" * is_filtered
    job = {"SENSOR_COUNT": 1, "EFFORT": 0, "OUTPUT_SENSORS": tmp_path / "plan.gpkg"}
    plan = run("plancameras", TARGETS=[path], **job)
    assert percent(run("update", SENSORS=plan["OUTPUT_SENSORS"])) == pytest.approx(percent(plan))
    assert percent(plan) > 30
