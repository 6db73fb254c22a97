"""From a drawing with the mess of a real one to layers that `plancameras` takes as they are."""

import math
from pathlib import Path

import pytest
from osgeo import gdal
from qgis.core import QgsApplication, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer

from sensor_placement.processing_provider.parameters.site_import import Role
from sensor_placement.processing_provider.reading.imported.roles import guessed_role
from tools.dxf_writer import Dxf
from tools.made_up_drawings import Extract, floor_plan, school, site_plan

INCHES = 4


class Imported:
    def __init__(self, outcome):
        self.outcome, self.path = outcome, outcome["OUTPUT"]

    def layer(self, name):
        return QgsVectorLayer(f"{self.path}|layername={name}", name)

    def rows(self, name):
        return list(self.layer(name).getFeatures())

    def areas_m2(self):
        return {each["name"]: each.geometry().area() for each in self.rows("areas")}

    def gap_m(self, name, x, y):
        point = QgsGeometry.fromPointXY(QgsPointXY(x, y))
        return min(each.geometry().distance(point) for each in self.rows(name))


@pytest.fixture
def imported(run, tmp_path):
    def imported(drawing, **more):
        if not isinstance(drawing, (str, Path)):
            drawing = drawing.save(tmp_path / ("a.dxf" if isinstance(drawing, Dxf) else "a.osm"))
        return Imported(run("importsite", INPUT=drawing, OUTPUT=tmp_path / "site.gpkg", **more))

    return imported


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("wall", "A-WALL-FULL;Walls;ExtWalls;plan$0$A-WALL;AUSSENWÄNDE;S-COLS;A-21----E-;A-G251-M"),
        ("door", "A-DOOR;doors;Türen;A-315---E-;A-Ss_25_30_20-M"),
        ("window", "A-GLAZ;Fenêtres;A-G321"),
        ("opening", "Doors and windows;A-31----E-"),
        ("gate", "C-FENC-GATE;Gates"),
        ("area", "C-PRKG;Car park;A-AREA;Rooms"),
        ("building", "C-BLDG-OTLN;Gebäude"),
        (
            "background",
            "0;A-WALL-IDEN;A-WALL-DEMO;A-WALL-FULL-D;A-21----T-;Outdoor;Room names;家具",
        ),
    ],
)
def test_roles_are_guessed_from_words_and_codes(role, names):
    guessed = {name: guessed_role(name) for name in names.split(";")}
    assert guessed == dict.fromkeys(guessed, Role(role))


@pytest.mark.parametrize(
    ("unit", "stated", "choice"), [("in", "mm", INCHES), ("in", "mm", 0), ("mm", "", 0)]
)
def test_a_floor_plan_closes_into_named_rooms(imported, unit, stated, choice):
    site = imported(floor_plan(unit, stated), DRAWING_UNIT=choice)
    widths = {"Office": 5.7 * 3.7, "Büro": 5.88 * 3.7, "Store": 5.58 * 3.7, "Corridor": 17.4 * 1.3}
    expected = {**widths, "Meeting": 5.7 * 4.16, "Lobby": 11.58 * 4.16 - 0.16}
    assert site.areas_m2() == pytest.approx(expected, abs=0.6)
    assert "Role wall: A-WALL" in site.outcome.log and "dimensions (1)" in site.outcome.log
    facings = {each["name"].split(", ")[1]: set() for each in site.rows("doors")}
    for door in site.rows("doors"):
        facings[door["name"].split(", ")[1]].add(door["facing"])
    south = {name: {"180"} for name in ("Office", "Büro", "Store")}
    assert facings == {**south, "Corridor": {"90"}, "Meeting": {"0"}, "Lobby": {"0", "180"}}


def test_a_door_is_shut_and_holds_no_camera(imported):
    site = imported(floor_plan("m", "m"))
    for middle in ((0.85, 4), (4.45, 5.54), (0.3, 4.75), (11.9, 9.7), (9.6, 5.48)):
        assert site.gap_m("obstacles", *middle) < 0.01 and site.gap_m("mounts", *middle) > 0.6
    assert site.gap_m("obstacles", 7.9, 3.3) > 0.5, "the open leaf is no wall"
    assert site.gap_m("mounts", 3, 0.3) > 0.9, "a window holds none either"


def test_a_turned_floor_plan_has_the_same_rooms(imported):
    straight, turned = floor_plan("m", "m"), floor_plan("m", "m")
    turned.wrap("FLOOR", (100, 50), 33)
    assert imported(turned).areas_m2() == pytest.approx(imported(straight).areas_m2(), abs=0.1)


def test_a_named_room_with_an_open_doorway_is_found(imported):
    dxf = Dxf()
    dxf.box("WALLS", (0, 0), (5, 5))
    dxf.path("WALLS", [(5, 0), (10, 0), (10, 2)])
    dxf.path("WALLS", [(5, 5), (10, 5), (10, 3)])
    dxf.text("0", (7, 2), "Porch")
    assert imported(dxf).areas_m2() == pytest.approx({"room": 25, "Porch": 25}, abs=1)


def test_a_site_plan(imported):
    site = imported(site_plan())
    assert site.areas_m2() == pytest.approx({"Visitors": 24 * 16, "Loading yard": 28 * 20})
    assert [(e["role"], e["facing"]) for e in site.rows("doors")] == [("door", "in"), ("gate", "0")]
    solid = [
        each.geometry().area() for each in site.rows("obstacles") if each["role"] == "building"
    ]
    assert sorted(solid) == pytest.approx([9 * math.pi, 14 * 14, 34 * 16], rel=0.01)
    assert site.gap_m("mounts", 37, 0) > 3 and site.gap_m("mounts", 37, 12) < 0.2
    assert site.gap_m("background", 125, 0) == pytest.approx(0, abs=1e-6)
    assert site.layer("obstacles").renderer().type() == "RuleRenderer"
    assert not site.layer("areas").crs().toWkt().startswith("GEOG")


def test_the_table_overrides_the_guesses(imported):
    roles = ["c-prkg*", "ignore", "C-BLDG-FUTURE", "area", "Loading yard", "Background"]
    assert imported(site_plan(), ROLES=roles).areas_m2() == pytest.approx({"C-BLDG-FUTURE": 100})


@pytest.mark.parametrize("ending", ["osm", "geojson"])
def test_a_school_is_told_from_its_neighbours(imported, tmp_path, ending):
    path = school().save(tmp_path / "school.osm")
    if ending == "geojson":
        features = [
            feature.ExportToJson()
            for name in ("points", "lines", "multipolygons")
            for dataset in [gdal.OpenEx(path)]
            for feature in dataset.GetLayerByName(name)
        ]
        path = tmp_path / "school.geojson"
        path.write_text(f'{{"type": "FeatureCollection", "features": [{",".join(features)}]}}')
    site = imported(path)
    assert site.layer("areas").crs().authid() == "EPSG:32633"
    assert sum(site.areas_m2().values()) == pytest.approx(90 * 60 - 708 - 360, rel=0.01)
    assert [each["facing"] for each in site.rows("doors")] == ["in", "in", "0"]
    kinds = {
        (e["drawn_as"], e["base_m"], e["height_m"], e["opacity"]) for e in site.rows("obstacles")
    }
    assert kinds == {
        *(("building=school", 0, 6, 1), ("building=yes", 0, 9, 1), ("building=house", 0, 10, 1)),
        *(("barrier=fence", 0, 2, 0.2), ("barrier=hedge", 0, 1.4, 1)),
        *(("building=roof", 4, 4.5, 1), ("highway=footway", 5, 6.5, 1)),
    }


def points(*places):
    names = ("DRAWING_POINT_1", "MAP_POINT_1", "DRAWING_POINT_2", "MAP_POINT_2")
    return dict(zip(names, places))


def test_two_points_place_a_drawing_and_turn_its_facings(imported):
    # The drawing's x runs due north, 3° east of the zone's middle, where grid north is 2.1° off.
    site = imported(site_plan(), **points("0,0", "17.999,45", "80000,0", "17.999,45.00072"))
    assert site.layer("doors").crs().authid() == "EPSG:32633"
    assert float(site.rows("doors")[1]["facing"]) == pytest.approx(270, abs=0.1)
    assert site.gap_m("obstacles", 736_367.2, 4_987_326.6) < 0.5
    assert site.areas_m2()["Visitors"] == pytest.approx(384)


def test_a_drawing_in_the_feet_of_a_crs_comes_out_in_metres(imported):
    dxf = Dxf("ft", "none")
    dxf.box("PARKING", (640_000, 225_000), (640_030, 225_020))
    site = imported(dxf, CRS="EPSG:2264")
    assert site.layer("areas").crs().authid() == "EPSG:32617"
    assert site.areas_m2() == pytest.approx({"PARKING": 600}, rel=0.005)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (points("0,0", "15,45", "0,0", "15,45.001"), "coincide"),
        (points("0,0", "15,45", "80000,0", "15,45"), "coincide"),
        (points("0,0", "15,45", "80000,0", "15,45.0072"), "They agree in centimetres"),
        (points("0,0", "15,45", "80000,0", "15,45.002"), "No unit fits"),
        (points("0,0", "15,45"), "DRAWING_POINT_2"),
        (points("0,0", "500000,5000000", "80000,0", "500080,5000000"), "has no CRS"),
        ({"ROLES": ["C-BLDG", "house"]}, '"house" is no role'),
        ({"ROLES": ["C-BLGD", "wall"]}, "has only: A-DOOR"),
        ({"ROLES": ["*", "background"]}, "No layer has a role"),
        ({"DRAWING_UNIT": 1}, "span 80,000.0 m"),
    ],
)
def test_bad_settings(imported, refusal, tmp_path, more, words):
    assert words in refusal(imported, site_plan(), **more)
    assert not (tmp_path / "site.gpkg").exists()


def test_bad_files(imported, refusal, tmp_path):
    whole, country = Path(site_plan().save(tmp_path / "b.dxf")).read_bytes(), Extract()
    for east in (0, 300_000):
        country.box((east, 0), (east + 9, 9), "building=yes")
    extract = Path(school().save(tmp_path / "b.osm")).read_bytes()
    for name, content, words in (
        ("a.dwg", b"AC1032" + bytes(99), "DWG"),
        ("dwg.dxf", b"AC1032" + bytes(99), "DWG"),
        ("empty.dxf", b"", "empty"),
        ("blank.dxf", Path(Dxf().save(tmp_path / "c.dxf")).read_bytes(), "no visible line"),
        ("cut.dxf", whole[: len(whole) // 2], "cut off"),
        ("cut.osm", extract[: len(extract) // 2], "cut off"),
        ("country.osm.pbf", bytes(16 * 2**20), "Export only the site"),
        ("plain.geojson", b'{"type": "FeatureCollection", "features": []}', "nothing with"),
        ("a.pdf", b"%PDF", "Choose a DXF file"),
    ):
        (tmp_path / name).write_bytes(content)
        assert words in refusal(imported, tmp_path / name), name
    assert "km wide, and the limit" in refusal(imported, country)


def test_the_planner_opens_with_the_loaded_layers_and_needs_no_more(imported, run, tmp_path):
    site = imported(floor_plan("mm", ""))
    to_load = site.outcome.context.layersToLoadOnCompletion()
    QgsProject.instance().addMapLayers(list(map(site.outcome.context.takeResultLayer, to_load)))
    planner = QgsApplication.processingRegistry().createAlgorithmById("sensorplacement:plancameras")
    names = ("TARGETS", "OBSTACLES", "SITES", "BACKGROUND")
    filled = {name: planner.parameterDefinition(name).defaultValueForGui() for name in names}
    assert len(to_load) == 5 and all(filled.values()) and len(filled["TARGETS"]) == 2

    saved = tmp_path / "plan.gpkg"
    plan = run("plancameras", SENSOR_COUNT=6, EFFORT=0, OUTPUT_SENSORS=saved, **filled)
    cameras, rooms = plan.features("OUTPUT_SENSORS"), site.rows("areas")
    assert all(any(r.geometry().contains(c.geometry()) for c in cameras) for r in rooms)
    assert {camera["height_m"] for camera in cameras} == {2.5} and "CRS" not in plan.warnings
    again = run("update", SENSORS=saved)
    assert again["COVERAGE_PERCENT"] == pytest.approx(plan["COVERAGE_PERCENT"])


@pytest.mark.parametrize(
    "draw",
    [
        lambda dxf: dxf.line("DOORS", (5, 2), (5, 2.9)),
        lambda dxf: dxf.line("DOORS", (5, 2), (5.9, 2)),
        lambda dxf: dxf.line("DOORS", (5, 2), (5.636, 2.636)),
        lambda dxf: dxf.path("DOORS", [(5, 2), (5.9, 2), (5, 2.9)]),
        lambda dxf: dxf.arc("DOORS", (5, 2), 0.9, 45, 90),
        lambda dxf: dxf.arc("DOORS", (5, 2), 0.9, 0, 90),
        lambda dxf: dxf.point("DOORS", (5, 2.45)),
        lambda dxf: dxf.insert("WALLS", "Door 900", (5, 2)),
    ],
)
def test_a_door_shuts_its_gap_however_it_is_drawn(imported, draw):
    dxf = Dxf()
    with dxf.block("Door 900"):
        dxf.arc("0", (0, 0), 0.9, 0, 90)
    dxf.path("WALLS", [(5, 2), (5, 0), (0, 0), (0, 6), (5, 6), (5, 2.9)])
    dxf.path("WALLS", [(5, 0), (9, 0), (9, 6), (5, 6)])
    draw(dxf)
    site = imported(dxf)
    assert sorted(round(each.geometry().area()) for each in site.rows("areas")) == [24, 30]
    assert [each["facing"] for each in site.rows("doors")] == ["90"]


def test_a_map_that_is_exported_under_a_header_of_inches_stays_in_metres(imported):
    dxf = Dxf("m", "in")
    dxf.box("PARKING", (500_000, 5_200_000), (500_300, 5_200_100))
    assert imported(dxf).areas_m2() == pytest.approx({"PARKING": 30_000})
