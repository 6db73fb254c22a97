"""After any edit of the sensors or of the inputs, `update` gives what plain arithmetic gives."""

import json
import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from osgeo import gdal
from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer

PRICES = {"dome": (300, 40, 50), "bullet": (400, 100, 60)}
# The row and the column, the height and the fee.
POLES = {"West": (20, 12, 6, 100), "Mid": (20, 25, 9, 900), "East": (12, 38, 7, 50)}


def write_prices(path, prices=PRICES):
    rows = [f"{name},€{cost},{range_m},{hfov}" for name, (cost, range_m, hfov) in prices.items()]
    path.write_text("\n".join(["type,price,range_m,hfov", *rows]), "utf-8")


class Plan:
    """Two bullets on the pole West, for 900."""

    def __init__(self, hills, run, folder):
        self.hills, self.run, self.folder = hills, run, folder
        write_prices(folder / "prices.csv")
        poles = [
            ({"name": name, "h": height_m, "fee": fee}, hills.point(row, col))
            for name, (row, col, height_m, fee) in POLES.items()
        ]
        hills.optimize(
            TARGETS=[self.geojson("yard", [({}, hills.box(12, 4, 28, 21))])],
            SITES=self.geojson("poles", poles),
            EXCLUDE=self.geojson("pond", [({}, hills.box(30, 0, 40, 10))]),
            SITE_HEIGHT_FIELD="h",
            SITE_COST_FIELD="fee",
            CATALOGUE=folder / "prices.csv",
            BUDGET=950,
            OUTPUT_SENSORS=folder / "plan.gpkg",
        )
        self.layer = QgsVectorLayer(str(folder / "plan.gpkg"), "plan")
        assert [(f["type"], f["site_name"]) for f in self.rows()] == [("bullet", "West")] * 2
        self.layer.startEditing()

    def geojson(self, name, rows):
        features = [
            {"type": "Feature", "properties": values, "geometry": json.loads(shape.asJson())}
            for values, wkt in rows
            for shape in [QgsGeometry.fromWkt(wkt)]
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
        path = self.folder / f"{name}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
        return str(path)

    def rows(self):
        return sorted(self.layer.getFeatures(), key=lambda each: (each.id() < 0, abs(each.id())))

    def move(self, index, row, col):
        shape = QgsGeometry.fromWkt(self.hills.point(row, col))
        self.layer.changeGeometry(self.rows()[index].id(), shape)

    def set(self, index, field, value):
        column = self.layer.fields().indexOf(field)
        self.layer.changeAttributeValue(self.rows()[index].id(), column, value)

    def copy(self, index):
        twin = QgsFeature(self.rows()[index])
        twin["fid"] = None
        self.layer.addFeature(twin)

    def delete(self, index):
        self.layer.deleteFeature(self.rows()[index].id())

    def update(self, **changes):
        return self.run("update", **{"SENSORS": self.layer, "OUTPUT_SENSORS": "memory:", **changes})


@pytest.fixture
def plan(hills, run, tmp_path):
    plan = Plan(hills, run, tmp_path)
    yield plan
    plan.layer.rollBack()


EDITS = st.lists(
    st.tuples(st.sampled_from([*POLES, *PRICES, "copy", "delete"]), st.integers(0, 9)), max_size=7
)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(EDITS, min_size=1, max_size=2))
def test_any_edits_give_the_bill_of_plain_arithmetic(plan, rounds):
    first, sensors = plan.layer, [["bullet", "West"], ["bullet", "West"]]
    try:
        for edits in rounds:
            for edit, number in edits:
                index = number % len(sensors)
                if edit in POLES:
                    plan.move(index, *POLES[edit][:2])
                    sensors[index][1] = edit
                elif edit in PRICES:
                    plan.set(index, "type", edit)
                    sensors[index][0] = edit
                elif edit == "copy":
                    plan.copy(index)
                    sensors.append(list(sensors[index]))
                elif len(sensors) > 1:
                    plan.delete(index)
                    del sensors[index]
            outcome = plan.update()
            total = sum(PRICES[name][0] for name, _ in sensors)
            total += sum(POLES[pole][3] for pole in {pole for _, pole in sensors})
            assert outcome["TOTAL_COST"] == total
            assert ("over its budget" in outcome.warnings) == (total > 950)
            fields = ("type", "site_name", "cost", "range_m", "hfov", "height_m")
            assert [[f[name] for name in fields] for f in outcome.features("OUTPUT_SENSORS")] == [
                [name, pole, *PRICES[name], POLES[pole][2]] for name, pole in sensors
            ]
            plan.layer = outcome.layer("OUTPUT_SENSORS")
            plan.layer.startEditing()
    finally:
        plan.layer = first
        first.rollBack()
        first.startEditing()


def test_an_untouched_plan_draws_no_remark(plan):
    outcome = plan.update()
    assert (outcome["TOTAL_COST"], outcome.warnings) == (900, "")
    assert "Since the plan was written" not in outcome.log


def test_the_schedule_follows_a_move(plan, tmp_path):
    plan.move(1, *POLES["Mid"][:2])
    outcome = plan.update(OUTPUT_SCHEDULE=tmp_path / "schedule.xlsx")
    book = gdal.OpenEx(str(tmp_path / "schedule.xlsx"))
    assert ["Mid" in row.items().values() for row in book.GetLayer(0)][-2:] == [False, True]
    assert "€1,800, which is €850 over its budget" in outcome.warnings


@pytest.mark.parametrize(("cell", "warning"), [((5, 5), "on no site"), ((35, 5), 'inside "pond"')])
def test_a_sensor_off_the_sites_has_no_name_and_a_warning(plan, cell, warning):
    plan.move(1, *cell)
    outcome = plan.update()
    assert [name or None for name in outcome.column("OUTPUT_SENSORS", "site_name")] == [
        "West",
        None,
    ]
    assert warning in outcome.warnings


def test_a_new_price_is_followed_but_a_typed_one_stays(plan, tmp_path):
    write_prices(tmp_path / "prices.csv", {**PRICES, "bullet": (440, 100, 60)})
    plan.set(0, "cost", 350)
    outcome = plan.update()
    assert outcome.column("OUTPUT_SENSORS", "cost") == [350, 440]
    assert 'now as "bullet" in the price list: cost 440' in outcome.log


def test_a_bearing_turns_a_sensor_unless_its_azimuth_changed_too(plan):
    for index in (0, 1):
        plan.set(index, "bearing", 33.0)
    plan.set(1, "azimuth", 77.0)
    outcome = plan.update()
    assert outcome.column("OUTPUT_SENSORS", "azimuth") == pytest.approx([33, 77], abs=0.01)
    assert "The azimuth holds" in outcome.warnings


def test_a_plan_still_names_a_list_that_was_away(plan, tmp_path):
    (tmp_path / "prices.csv").rename(tmp_path / "away")
    meanwhile = plan.update(OUTPUT_SENSORS=tmp_path / "again.gpkg")
    assert meanwhile["TOTAL_COST"] == 900 and "cannot be found" in meanwhile.warnings
    (tmp_path / "away").rename(tmp_path / "prices.csv")
    placed = plan.update(SENSORS=tmp_path / "again.gpkg", PLACE_AGAIN=True)
    assert placed.column("OUTPUT_SENSORS", "type") == ["bullet"] * 2


def test_an_input_that_is_saved_again_in_another_crs(plan, tmp_path):
    before, yard = plan.update()["COVERAGE_PERCENT"], str(tmp_path / "yard.geojson")
    gdal.VectorTranslate(f"{yard}.json", yard, format="GeoJSON", dstSRS="EPSG:4326").FlushCache()
    shutil.move(f"{yard}.json", yard)
    assert plan.update()["COVERAGE_PERCENT"] == pytest.approx(before, abs=1e-6)


def test_a_copied_folder_does_not_lean_on_the_first_in_silence(plan, tmp_path, tmp_path_factory):
    plan.layer.rollBack()
    copy = shutil.copytree(tmp_path, tmp_path_factory.mktemp("elsewhere") / "copy")
    (copy / "yard.geojson").unlink()
    assert (
        f"is read from {tmp_path / 'yard.geojson'}" in plan.update(SENSORS=copy / "plan.gpkg").log
    )
