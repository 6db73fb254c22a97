"""From a price list and a budget to a plan, its bill and its front."""

from collections import Counter
from pathlib import Path

import pytest

from sensor_placement.core.domain.options import Method

PRICES = (
    "type;cost;range_m;hfov;height_m;max_count\n<dome>;€100;70;360;4;\nlong;€250,50;220;90;12;1"
)


@pytest.fixture
def prices(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text(PRICES, "utf-8")
    return path


def test_a_mixed_plan_with_its_front_and_its_report(hills, prices, tmp_path):
    outcome = hills.optimize(
        CATALOGUE=prices,
        BUDGET=900,
        SITE_COST=30,
        SENSOR_COUNT=1,
        OUTPUT_FRONT="memory:",
        OUTPUT_PLANS="memory:",
        OUTPUT_REPORT=tmp_path / "report.html",
    )
    sensors = outcome.features("OUTPUT_SENSORS")
    assert {(each["type"], each["cost"], each["height_m"]) for each in sensors} == {
        ("<dome>", 100, 4),
        ("long", 250.5, 12),
    }
    assert Counter(each["type"] for each in sensors)["long"] == 1
    fees = 30 * len(set(hills.cells_of(outcome)))
    assert sum(each["site_cost"] for each in sensors) == fees
    assert outcome["TOTAL_COST"] == sum(each["cost"] for each in sensors) + fees <= 900
    again = hills.cover(SENSORS=outcome.layer("OUTPUT_SENSORS"), OUTPUT_SENSORS="memory:")
    assert again["COVERAGE_PERCENT"] == pytest.approx(outcome["COVERAGE_PERCENT"])
    for field in ("type", "cost", "site_cost"):
        assert again.column("OUTPUT_SENSORS", field) == outcome.column("OUTPUT_SENSORS", field)

    front, plans = outcome.features("OUTPUT_FRONT"), outcome.layer("OUTPUT_PLANS")
    assert front[0].fields().names() == ["plan", "cost", "sensors", "cover_pct", "twice_pct"]
    assert len(front) > 3
    assert front[-1]["cost"] == outcome["TOTAL_COST"]
    assert front[-1]["cover_pct"] == pytest.approx(outcome["COVERAGE_PERCENT"])
    for row in front[::3]:
        plans.setSubsetString(f"plan = {row['plan']}")
        own = list(plans.getFeatures())
        assert len(own) == row["sensors"]
        assert sum(each["cost"] + each["site_cost"] for each in own) == row["cost"]
        assert hills.cover(SENSORS=plans)["COVERAGE_PERCENT"] == pytest.approx(row["cover_pct"])

    page = Path(outcome["OUTPUT_REPORT"]).read_text("utf-8")
    assert "<td>long</td><td>1</td><td>€250.50</td><td>€250.50</td>" in page
    assert "What each further sum buys" in page
    assert "<dome>" not in page
    assert "set by the budget" in page


def test_without_prices_the_front_counts_sensors(hills):
    outcome = hills.optimize(OUTPUT_FRONT="memory:")
    assert outcome.column("OUTPUT_FRONT", "sensors") == [1, 2, 3]
    assert outcome.column("OUTPUT_FRONT", "cost") == [1, 2, 3]
    assert "cost" not in outcome.layer("OUTPUT_SENSORS").fields().names()


def test_each_site_has_its_own_cost_and_one_in_use_is_paid_for(hills, make_layer):
    poles = make_layer(hills.points(), fee=["$1,000", "$7.25", None])
    outcome = hills.optimize(
        SITES=poles,
        SITE_COST_FIELD="fee",
        SITE_COST=20,
        EXISTING=make_layer(hills.points()[:1], azimuth=[0.0]),
        SENSORS_PER_SITE=2,
        SENSOR_COUNT=5,
    )
    assert outcome["TOTAL_COST"] == 5 + 7.25 + 20


def test_the_search_keeps_off_dear_ground(hills, make_layer):
    land = make_layer([hills.box(0, 0, 40, 45), hills.box(0, 45, 40, 50)], fee=[500.0, 0.1])
    outcome = hills.optimize(SITES=land, SITE_COST_FIELD="fee", BUDGET=2.2)
    assert [col >= 45 for _, col in hills.cells_of(outcome)] == [True, True]
    assert outcome["TOTAL_COST"] in (2.1, 2.2)


def test_a_sites_height_holds_for_every_type_and_else_each_has_its_own(hills, prices, make_layer):
    poles = make_layer(hills.points(), mast=[30.0, None, None])
    outcome = hills.optimize(
        CATALOGUE=prices, SITES=poles, SITE_HEIGHT_FIELD="mast", SENSORS_PER_SITE=1
    )
    for each in outcome.features("OUTPUT_SENSORS"):
        own_m = {"<dome>": 4, "long": 12}[each["type"]]
        assert each["height_m"] == (30 if each["site_id"] == 1 else own_m)


def test_the_papers_methods_refuse_several_types_by_name(hills, prices, refusal):
    assert "L-BFGS" in refusal(hills.optimize, CATALOGUE=prices, METHOD=int(Method.L_BFGS))


@pytest.mark.parametrize("extension", ["csv", "gpkg"])
def test_the_built_in_price_list_is_saved_and_read_back(hills, run, tmp_path, extension):
    saved = run("savecatalogue", OUTPUT_CATALOGUE=tmp_path / f"cameras.{extension}")
    outcome = hills.optimize(CATALOGUE=saved["OUTPUT_CATALOGUE"], BUDGET=6)
    assert set(outcome.column("OUTPUT_SENSORS", "type")) <= {
        "dome",
        "bullet",
        "long lens",
        "panoramic",
    }
    assert 0 < outcome["TOTAL_COST"] <= 6
    assert outcome.warnings == ""


def test_cameras_for_targets_with_needs_read_back_to_the_same_figure(hills, make_layer, tmp_path):
    path = tmp_path / "cameras.csv"
    path.write_text("type,cost,pixels,hfov,range_m\nwide,1,2000,90,\nlong,2,4000,30,150\n")
    yards = make_layer([hills.box(5, 5, 15, 15), hills.box(20, 25, 35, 45)], density=[25.0, None])
    outcome = hills.optimize(CATALOGUE=path, TARGETS=[yards], TARGET_COVERAGE=60, BUDGET=20)
    assert outcome["COVERAGE_PERCENT"] >= 60
    assert outcome["TOTAL_COST"] < 20
    again = hills.cover(SENSORS=outcome.layer("OUTPUT_SENSORS"), TARGETS=[yards])
    assert again["COVERAGE_PERCENT"] == pytest.approx(outcome["COVERAGE_PERCENT"])
