"""A price list is read as leniently as any table, and a fault in it names its row."""

import pytest

HEADER = "type,cost,range_m\n"


@pytest.fixture
def price_list(tmp_path):
    def price_list(text):
        path = tmp_path / "prices.csv"
        path.write_text(text, "utf-8")
        return path

    return price_list


def test_a_workbook_as_a_supplier_sends_it(hills, make_workbook):
    rows = [
        ["Price list, spring"],
        [],
        ["Model", "Unit price (€)", "Range (ft)", "Lens", "Sensor size", "Mast height", "Max. qty"],
        ["Outdoor cameras"],
        ["Bullet", "1.299,50 €", 400, "4,8 mm", '1/3"', "20'", 2],
        ["Sold out", 10, 900, 4, 5.6, 9, 0],
    ]
    outcome = hills.optimize(CATALOGUE=make_workbook("prices.xlsx", Prices=rows), BUDGET=9000)
    assert outcome["TOTAL_COST"] == 2599
    for sensor in outcome.features("OUTPUT_SENSORS"):
        values = [sensor[name] for name in ("type", "cost", "range_m", "height_m", "vfov")]
        assert values == ["Bullet", 1299.5, 121.92, 6.096, 60]
        assert sensor["hfov"] == pytest.approx(53.13, abs=0.01)
    assert "row 4 (Outdoor cameras)" in outcome.warnings


def test_what_a_row_leaves_out_comes_from_the_dialog(hills, price_list):
    outcome = hills.optimize(
        CATALOGUE=price_list("type,cost,pixels\ndome,,2000\n"), PIXEL_DENSITY=10, HORIZONTAL_FOV=90
    )
    assert outcome.column("OUTPUT_SENSORS", "used_range") == pytest.approx([100] * 3)
    assert outcome.column("OUTPUT_SENSORS", "height_m") == [8] * 3
    assert outcome["TOTAL_COST"] == 3
    assert "therefore cost 1: row 2 (dome)" in outcome.warnings


@pytest.mark.parametrize(
    ("text", "complaints"),
    [
        (HEADER + "dome,5,50\nbullet,-$5,90\n", ("row 3 (bullet)", "negative")),
        (HEADER + "dome,on request,50\n", ("row 2 (dome)", '"on request" is not a number')),
        (HEADER + "dome,n/a,50\n", ("row 2 (dome)", "is no price")),
        (HEADER + "dome,$5,50\nbullet,€5,90\n", ("row 3 (bullet)", "one currency")),
        (HEADER + "dome,5,50\nDome,6,90\n", ("row 3 (Dome)", "name of row 2 (dome) too")),
        (HEADER + "dome,5,2\n", ("row 2 (dome)", "less than one cell")),
        (HEADER, ("no rows", "Add a row")),
        (HEADER + "dome,500,50\nbullet,400,90\n", ("row 3 (bullet)", "Raise the budget to 400")),
        ("type,cost,max_count\ndome,5,1.5\n", ("row 2 (dome)", "whole number")),
        ("type,cost,relay\ndome,5,maybe\n", ("row 2 (dome)", "neither yes nor no")),
        ("type,cost,relay\nlink,5,x\n", ('"prices"', "offers no sensor")),
    ],
)
def test_faults(hills, price_list, refusal, text, complaints):
    message = refusal(hills.optimize, CATALOGUE=price_list(text), BUDGET=100)
    assert all(each in message for each in complaints), message


def test_the_budget_must_pay_for_a_site_too(hills, price_list, refusal):
    prices = price_list(HEADER + "dome,60,50\n")
    message = refusal(hills.optimize, CATALOGUE=prices, BUDGET=100, SITE_COST=50)
    assert "its site at least 50. Raise the budget to 110" in message


def test_types_that_no_budget_limits_or_no_job_needs_are_named(hills, price_list, make_layer):
    prices = price_list("type,cost,range_m,relay\ngift,0,90,\nhop,5,,yes\n")
    pole = make_layer([hills.point(20, 20)])
    outcome = hills.optimize(CATALOGUE=prices, BUDGET=100, SITES=pole, SENSORS_PER_SITE=1)
    assert "very many may be placed: row 2 (gift)" in outcome.warnings
    assert "no relay is bought: row 3 (hop)" in outcome.log
    assert "have no range_m" not in outcome.log
