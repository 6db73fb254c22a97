"""Rows and cells as suppliers and makers write them."""

import math

import pytest

from sensor_placement.processing_provider.reading.tables.money import as_price
from sensor_placement.processing_provider.reading.tables.stock import as_stock

SHEET = "Model,Price,Resolution,HFOV"


@pytest.fixture
def buy(hills, tmp_path):
    """`buy(text)` places one sensor from that price list, by the quickest method."""

    def buy(text, **changes):
        (tmp_path / "prices.csv").write_text(text, "utf-8")
        job = {"SENSOR_COUNT": 1, "PIXEL_DENSITY": 10, "EXTENT": hills.extent(10, 10, 22, 22)}
        return hills.optimize(CATALOGUE=tmp_path / "prices.csv", **{**job, **changes})

    return buy


def vfov_deg(hfov_deg, width, height):
    return math.degrees(2 * math.atan(math.tan(math.radians(hfov_deg / 2)) * height / width))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{SHEET}\nQ,100,4 MP,100", {"pixels": 2667, "vfov": vfov_deg(100, 16, 9)}),
        (f"{SHEET}\nQ,100,4 MP (2688 × 1520),100", {"pixels": 2688}),
        (f"{SHEET}\nQ,100,1080p,90", {"pixels": 1920, "vfov": vfov_deg(90, 16, 9)}),
        (f"{SHEET}\nQ,100,2688 x 1520,30", {"hfov": 30, "vfov": 17.23}),
        (f"{SHEET},IR range\nQ,100,2688 x 1520,100,30 m (98 ft)", {"range_m": 30}),
        (f"{SHEET},IR range\nQ,100,2688 x 1520,100,Up to 30 m", {"range_m": 30}),
        (f'{SHEET},Night vision\nQ,100,4K,100,"IR 40 m, white light 30 m"', {"range_m": 40}),
        ('Model,MSRP,Pixels,FOV\nQ,100,2688,"H: 103°, V: 55°, D: 122°"', {"vfov": 55, "cost": 100}),
        ("Modell;Preis;Auflösung;Bildwinkel\nQ;1.234 € HT;1920 x 1080;90°", {"cost": 1234}),
        ("Item;Quantity;Unit cost;Cost;Range (m)\nA;4;190;760;90\nTotal;4;;760;", {"cost": 190}),
        ("Item;Qty;Total price;Range (m)\nA;4;760;90", {"cost": 190}),
    ],
)
def test_the_cells_of_a_data_sheet(buy, text, expected):
    (sensor,) = buy(text).features("OUTPUT_SENSORS")
    assert {name: sensor[name] for name in expected} == pytest.approx(expected, abs=0.01)


def test_megapixels_are_an_estimate_that_is_stated(buy):
    assert 'row 2 (Q), field "Resolution": 2,667 pixels wide' in buy(f"{SHEET}\nQ,9,4 MP,100").log


@pytest.mark.parametrize(
    "row", ["Wall bracket,15,,", "VAT 20%,120,,", "Shipping,9,,", "Total,744,,", "PoE cable,5,100,"]
)
def test_what_is_no_sensor_is_left_out_and_named(buy, row):
    outcome = buy(f"type,price,range_m,hfov\ndome,200,40,90\nbullet,400,70,60\n{row}", BUDGET=600)
    assert set(outcome.column("OUTPUT_SENSORS", "type")) <= {"dome", "bullet"}
    assert f"row 4 ({row.split(',')[0]})" in outcome.warnings


def test_the_model_names_types_that_share_a_kind(buy):
    text = "Type,Model,Price,Range,HFOV\nBullet,QX-1,100,40,100\nBullet,QX-2,150,90,100"
    outcome = buy(text)
    assert outcome.column("OUTPUT_SENSORS", "type") == ["QX-2"]
    assert "QX-1: cost 100" in outcome.log and outcome.warnings == ""


def test_a_message_names_the_cell(buy, refusal):
    message = refusal(buy, f"{SHEET}\nQ,100,2688 x 1520,wide")
    assert "row 2 (Q)" in message and "HFOV" in message and "dialog" not in message


def test_the_map_of_best_sites_leaves_out_what_is_sold_out(hills, run, tmp_path):
    def gains(*rows):
        path = tmp_path / f"{len(rows)}.csv"
        path.write_text("\n".join(["type,cost,range_m,hfov,vfov,max_count", *rows]))
        outcome = run("bestsites", DEM=hills.dem, CATALOGUE=path, OUTPUT_GAIN=f"{path}.tif")
        return outcome.array("OUTPUT_GAIN")

    small = "small,1,30,360,180,"
    assert (gains(small, "large,1,200,360,180,0") == gains(small)).all()


@pytest.mark.parametrize(
    ("cell", "amount", "currency"),
    [
        ("£1,234 + VAT", 1234, "£"),
        ("1234 € HT", 1234, "€"),
        ("free", 0, ""),
        ("R 950", 950, "R"),
        ("£100 (£120 inc. VAT)", 100, "£"),
        ("₹1,23,456", 123456, "₹"),
        ("$85 each", 85, "$"),
    ],
)
def test_prices(cell, amount, currency):
    assert as_price(cell) == (amount, currency)


@pytest.mark.parametrize(
    ("cell", "count"),
    [("In stock", None), ("Sold out", 0), ("10+", 10), ("3 pcs", 3), ("2-3 weeks", None)],
)
def test_stock(cell, count):
    assert as_stock(cell) == count
