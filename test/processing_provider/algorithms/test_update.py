"""The plan that a layer of sensors carries, and `update`, which reads it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

UNUSUAL = {"MEMBERSHIP": 1, "TARGET_HEIGHT": 1.5, "REFRACTION": 0.3, "WATER_LEVEL": 110}


def same_figure(outcome):
    return pytest.approx(outcome["COVERAGE_PERCENT"], abs=1e-6)


@pytest.fixture
def area(hills, make_layer):
    return make_layer([hills.box(2, 2, 30, 30), hills.box(20, 35, 38, 48)], title="estate")


@pytest.fixture
def saved(tmp_path):
    def saved(layer, name):
        options, transforms = QgsVectorFileWriter.SaveVectorOptions(), layer.transformContext()
        QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(tmp_path / name), transforms, options)
        return tmp_path / name

    return saved


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.fgb", "a.csv"])
def test_an_untouched_plan_gives_its_own_figure_after_the_folder_has_moved(
    hills, run, area, saved, tmp_path, tmp_path_factory, name
):
    (tmp_path / "plans").mkdir()
    job = {"AREA": saved(area, "area.gpkg"), "EXTENT": hills.extent(4, 0, 40, 45), **UNUSUAL}
    plan = hills.optimize(OUTPUT_SENSORS=tmp_path / "plans" / name, **job)
    moved = tmp_path_factory.mktemp("elsewhere") / "copy"
    shutil.move(tmp_path, moved)
    updated = run("update", SENSORS=moved / "plans" / name)
    assert updated["COVERAGE_PERCENT"] == same_figure(plan)
    assert updated.warnings == ""


@pytest.mark.parametrize("algorithm", ["optimize", "compare", "coverage", "update"])
def test_every_algorithm_leaves_its_plan_in_a_temporary_layer(hills, run, area, algorithm):
    job = {"AREA": area, "OUTPUT_SENSORS": "memory:", **UNUSUAL}
    if algorithm in ("optimize", "compare"):
        plan = hills.optimize(algorithm, METHODS=[4], RUNS=1, EXISTING=hills.sensors(), **job)
    else:
        plan = first = hills.cover(**job)
    if algorithm == "update":
        plan = run("update", SENSORS=first.layer("OUTPUT_SENSORS"), OUTPUT_SENSORS="memory:")
    updated = run("update", SENSORS=plan.layer("OUTPUT_SENSORS"))
    assert updated["COVERAGE_PERCENT"] == same_figure(plan)


def test_each_layer_of_a_geopackage_has_its_own_plan(hills, run, tmp_path):
    plans = {f"{tmp_path}/all.gpkg|layername=k{count}": {"REDUNDANCY": count} for count in (1, 2)}
    outcomes = [hills.cover(OUTPUT_SENSORS=address, **job) for address, job in plans.items()]
    for address, plan in zip(plans, outcomes):
        assert run("update", SENSORS=address)["COVERAGE_PERCENT"] == same_figure(plan)


def test_a_selection_and_what_was_set_in_layer_properties_are_kept(hills, run, area, tmp_path):
    project = QgsProject.instance()
    project.addMapLayer(area)
    area.selectByIds([1])
    dem = QgsRasterLayer(hills.dem, "hills")
    dem.dataProvider().setUserNoDataValue(1, [QgsRasterRange(100, 106)])
    selected = QgsProcessingFeatureSourceDefinition(area.id(), True)
    plan = hills.cover(DEM=dem, AREA=selected, OUTPUT_SENSORS=tmp_path / "plan.gpkg")
    assert "keeps a copy" in plan.log and "has no height" in plan.warnings
    project.clear()
    assert run("update", SENSORS=tmp_path / "plan.gpkg")["COVERAGE_PERCENT"] == same_figure(plan)


def test_a_filtered_drawing_of_lines_and_polygons_is_copied(hills, run, tmp_path):
    shapes = [hills.line((5, 5), (5, 30)), hills.box(20, 10, 30, 25), hills.box(0, 40, 9, 50)]
    rows = "".join(f'"{shape}",{part}\n' for shape, part in zip(shapes, ("new", "new", "old")))
    (tmp_path / "drawing.csv").write_text(f"WKT,part\n{rows}")
    drawing = QgsVectorLayer(f"{tmp_path}/drawing.csv|subset=part = 'new'", "drawing")
    plan = hills.cover(TARGETS=[drawing], OUTPUT_SENSORS=tmp_path / "plan.gpkg")
    (tmp_path / "drawing.csv").unlink()
    assert run("update", SENSORS=tmp_path / "plan.gpkg")["COVERAGE_PERCENT"] == same_figure(plan)


def test_unsaved_edits_count(hills, run):
    plan = hills.cover(OUTPUT_SENSORS="memory:", OUTPUT_COVERAGE=None)
    layer = plan.layer("OUTPUT_SENSORS")
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().indexOf("azimuth"), 200.0)
    updated = run("update", SENSORS=layer, OUTPUT_COVERAGE="TEMPORARY_OUTPUT")
    hills.check(updated, hills.expected(azimuth=[200, 350, 250]))


def test_locked_and_existing_sensors_stay_while_the_rest_are_placed_again(hills, run):
    plan = hills.optimize(EXISTING=hills.sensors(), SEED=3)
    layer, corner = plan.layer("OUTPUT_SENSORS"), QgsGeometry.fromWkt(hills.point(0, 0))
    layer.startEditing()
    for feature_id in (4, 5, 6):
        layer.changeGeometry(feature_id, corner)
    layer.changeAttributeValue(5, layer.fields().indexOf("locked"), True)
    again = run("update", SENSORS=layer, PLACE_AGAIN=True, OUTPUT_SENSORS="memory:")
    cells = hills.cells_of(again)
    assert cells[:4] == [*hills.cells, (0, 0)] and cells.count((0, 0)) == 1
    assert again.column("OUTPUT_SENSORS", "existing") == [True] * 3 + [False] * 3
    assert again.column("OUTPUT_SENSORS", "locked") == [False] * 3 + [True, False, False]
    assert again["SENSORS_PLACED"] == 2
    after = run("update", SENSORS=again.layer("OUTPUT_SENSORS"))
    assert after["COVERAGE_PERCENT"] == same_figure(again)


def test_sensors_whose_values_came_from_fields_are_placed_again_with_them(hills, run):
    sensors = hills.sensors(range_m=[90.0, 150.0, 150.0], height_m=[8.0] * 3, hfov=None, vfov=None)
    plan = hills.cover(SENSORS=sensors, OUTPUT_SENSORS="memory:")
    layer = plan.layer("OUTPUT_SENSORS")
    again = run("update", SENSORS=layer, PLACE_AGAIN=True, OUTPUT_SENSORS="memory:")
    assert again.column("OUTPUT_SENSORS", "range_m") == [150] * 3
    assert again["COVERAGE_PERCENT"] > plan["COVERAGE_PERCENT"]


def test_locked_sensors_are_paid_for_out_of_the_budget(hills, run, make_layer):
    prices = make_layer([None], kind="None", type=["dome"], cost=["€100"])
    plan = hills.optimize(CATALOGUE=prices, BUDGET=350)
    layer = plan.layer("OUTPUT_SENSORS")
    layer.dataProvider().changeAttributeValues({1: {layer.fields().indexOf("locked"): True}})
    again = run("update", SENSORS=layer, PLACE_AGAIN=True)
    assert (again["SENSORS_PLACED"], again["TOTAL_COST"]) == (2, 300)
    checked = run("update", SENSORS=layer)
    assert checked["TOTAL_COST"] == 300 and "costs €300" in checked.log


def test_locked_sensors_keep_their_site_on_the_bill_and_count_toward_max_count(
    hills, run, make_layer
):
    prices = make_layer([None], kind="None", type=["dome"], cost=[100], max_count=[2])
    pole = make_layer([hills.point(20, 20)])
    plan = hills.optimize(CATALOGUE=prices, BUDGET=900, SITE_COST=50, SITES=pole)
    layer = plan.layer("OUTPUT_SENSORS")
    layer.dataProvider().changeAttributeValues({2: {layer.fields().indexOf("locked"): True}})
    again = run("update", SENSORS=layer, PLACE_AGAIN=True, OUTPUT_SENSORS="memory:")
    assert again.column("OUTPUT_SENSORS", "site_cost") == [50, 0]
    assert again["TOTAL_COST"] == plan["TOTAL_COST"] == 250

    layer.dataProvider().changeAttributeValues({2: {layer.fields().indexOf("cost"): None}})
    assert run("update", SENSORS=layer)["TOTAL_COST"] == 250, "an empty cost follows its type"
    layer.dataProvider().changeAttributeValues({2: {layer.fields().indexOf("type"): None}})
    assert "that have no cost: 2." in run("update", SENSORS=layer).warnings


def test_a_layer_without_a_plan_is_sent_to_coverage(hills, run, refusal):
    message = refusal(run, "update", SENSORS=hills.sensors())
    assert '"towers" carries no plan' in message and "(coverage)" in message


def test_a_missing_input_is_named(hills, run, refusal, area, saved, tmp_path):
    sites, plan = saved(area, "land.gpkg"), tmp_path / "plan.gpkg"
    hills.optimize(SITES=sites, OUTPUT_SENSORS=plan)
    sites.unlink()
    assert "land.gpkg" in run("update", SENSORS=plan).warnings
    assert "land.gpkg" in refusal(run, "update", SENSORS=plan, PLACE_AGAIN=True)
    Path(hills.dem).unlink()
    assert 'hills.tif, for "Elevation (DEM)"' in refusal(run, "update", SENSORS=plan)


@pytest.fixture
def altered(hills, area, saved, tmp_path):
    """A plan in the file beside a GeoJSON layer, after `change` was made to it."""

    def altered(change):
        hills.cover(AREA=saved(area, "area.gpkg"), OUTPUT_SENSORS=tmp_path / "plan.geojson")
        file = tmp_path / "plan.geojson.plan.json"
        plan = json.loads(file.read_text())
        change(plan)
        file.write_text(json.dumps(plan))
        return tmp_path / "plan.geojson"

    return altered


def test_a_plan_cannot_name_an_output(run, altered, tmp_path):
    target = tmp_path / "unasked.tif"
    sensors = altered(lambda plan: plan["settings"].update(OUTPUT_COVERAGE=str(target)))
    assert "OUTPUT_COVERAGE" not in run("update", SENSORS=sensors).results
    assert not target.exists()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda plan: plan["sources"]["AREA"][0].update(suffix="|subset=fid = 1"), "be found"),
        (lambda plan: plan["sources"]["DEM"][0].update(prefix="vrt://"), "be found"),
        (lambda plan: plan["settings"].update(RANGE={"expression": "1"}), "damaged"),
        (lambda plan: plan["settings"].update(EXTENT="area.gpkg"), "damaged"),
        (lambda plan: plan["sources"]["DEM"][0].update(path=7), "damaged"),
        (lambda plan: plan.update(version=2), "newer release"),
        (lambda plan: plan["sources"].clear(), "DEM"),
    ],
)
def test_a_plan_holds_only_plain_values_and_files(run, refusal, altered, change, words):
    assert words in refusal(run, "update", SENSORS=altered(change))


def test_a_cancelled_search_leaves_its_best_layout(hills, run, feedback):
    keep = feedback.pushInfo

    def cancel_on_the_first_layout(text):
        keep(text)
        if text.startswith("Best coverage so far"):
            feedback.cancel()

    feedback.pushInfo = cancel_on_the_first_layout
    outcome = hills.optimize(feedback=feedback)
    assert outcome.results == {}
    draft = outcome.log.split("kept in ")[1].split(".gpkg")[0] + ".gpkg"
    assert QgsVectorLayer(draft).featureCount() == 3
    assert np.isfinite(run("update", SENSORS=draft)["COVERAGE_PERCENT"])
