"""Signal, gateways and links through QGIS."""

import numpy as np
import pytest
from qgis.core import NULL

from sensor_placement.core import Model, Signal

ALL_ROUND = {"azimuth": None, "tilt": None, "hfov": [360.0] * 3, "vfov": [180.0] * 3}
SIGNAL = {"SIGNAL_MHZ": 868, "SIGNAL_BUDGET_DB": 100}


@pytest.fixture
def plain(hills, make_layer):
    """Level ground, a gateway in the west, and masts every 100 m to the east of it."""

    def check(cols=(12, 22, 32), gateways=None, relay=None, **changes):
        fields = {"relay": relay} if relay else {}
        masts = make_layer([hills.point(20, col) for col in cols], title="masts", **fields)
        station = make_layer([hills.point(20, 2)], title="huts", height_m=[12.0], name=["Hut"])
        parameters = {
            "DEM": hills.raster(np.zeros((40, 50))),
            "SENSORS": masts,
            "SENSOR_HEIGHT": 8,
            "RANGE": 60,
            "GATEWAYS": gateways or station,
            "LINK_RANGE": 110,
            "OUTPUT_LINKS": "memory:",
            "OUTPUT_SENSORS": "memory:",
        }
        return hills.cover(**{**parameters, **changes})

    return check


def test_signal_and_its_margin(hills, reference_radio, tmp_path):
    far = {**ALL_ROUND, "range_m": [2000.0] * 3}
    outcome = hills.cover(SENSORS=hills.sensors(**far), OUTPUT_SIGNAL=tmp_path / "s.tif", **SIGNAL)
    aims = {"azimuth": [0] * 3, "tilt": [0] * 3}
    hills.check(outcome, hills.expected(model=Model(signal=Signal(868, 100)), **{**far, **aims}))
    assert ["(SURROUNDINGS)" in each for each in outcome.feedback.warnings] == [True]
    assert "Radio takes the place of sight" in outcome.log
    for cell in (0, 0), (39, 49), (22, 30):
        losses_db = [
            reference_radio.loss_between(hills.heights, site, cell, height_m, 0, 868, 10, 10)
            for site, height_m in zip(hills.cells, hills.values["height_m"])
        ]
        assert outcome.array("OUTPUT_SIGNAL")[cell] == pytest.approx(100 - min(losses_db), abs=0.01)


def test_a_signal_at_short_range_is_questioned(hills):
    short = hills.sensors(range_m=[100.0] * 3)
    assert "holds from 250 m" in hills.cover(SENSORS=short, **SIGNAL).warnings


def test_a_drawn_network(plain, hills):
    outcome = plain(cols=(12, 22, 32, 48), LINK_MHZ=868, LINK_BUDGET_DB=120)
    assert outcome["SENSORS_CONNECTED"] == 3
    assert "No link leads to a gateway from: sensor 4." in outcome.warnings
    links = outcome.features("OUTPUT_LINKS")
    assert [(each["from_id"], each["to_id"]) for each in links] == [(1, -1), (2, 1), (3, 2)]
    assert links[0].geometry().asWkt() == "LineString (500125 4999795, 500025 4999795)"
    free_space_db = 20 * np.log10(868 * 100) - 27.6
    assert links[1]["length_m"] == pytest.approx(100, abs=0.1)
    assert links[1]["loss_db"] == pytest.approx(free_space_db, abs=0.01)
    assert links[1]["margin_db"] == pytest.approx(120 - free_space_db, abs=0.01)
    assert links[1]["clearance"] == pytest.approx(8 / np.sqrt(25 * 299.8 / 868), abs=0.01)


def test_a_relay_forwards_and_covers_nothing_also_when_read_back(plain, tmp_path):
    first = plain(relay=[False, True, False], OUTPUT_SENSORS=tmp_path / "plan.shp")
    again = plain(SENSORS=first["OUTPUT_SENSORS"], OUTPUT_VIEWS="memory:")
    for outcome in first, again:
        assert outcome["SENSORS_CONNECTED"] == 2
        assert outcome.column("OUTPUT_SENSORS", "hops") == [1, 2, 3]
        assert outcome.column("OUTPUT_SENSORS", "load") == [2, 1, 1]
        assert outcome["COVERAGE_PERCENT"] == plain(cols=(12, 32))["COVERAGE_PERCENT"]
    assert again.column("OUTPUT_VIEWS", "sensor_id") == [1, 3]
    unlinked = plain(SENSORS=first["OUTPUT_SENSORS"], GATEWAYS=None, LINK_RANGE=None)
    assert "hops" not in unlinked.layer("OUTPUT_SENSORS").fields().names()


def test_links_by_sight_have_only_a_length(plain):
    outcome = plain()
    assert not outcome.warnings
    for field in "loss_db", "margin_db", "clearance":
        assert outcome.column("OUTPUT_LINKS", field) == [NULL] * 3


def test_a_link_over_a_void_is_named(plain, hills, tmp_path):
    heights_m = np.zeros((40, 50))
    heights_m[:, 15:18] = np.nan
    outcome = plain(DEM=hills.raster(heights_m, "voids.tif"), OUTPUT_REPORT=tmp_path / "r.html")
    assert outcome["SENSORS_CONNECTED"] == 3
    assert "nothing is taken to be in the way: sensor 2." in outcome.warnings


def test_likely_slips_are_questioned(plain):
    assert "not kilometres" in plain(LINK_RANGE=5).warnings
    assert "more than any land radio" in plain(LINK_MHZ=140, LINK_BUDGET_DB=868).warnings
    assert "leaves out rain" in plain(LINK_MHZ=24_000).warnings


def test_too_many_hops(plain):
    outcome = plain(MAX_HOPS=2)
    assert outcome["SENSORS_CONNECTED"] == 2
    assert outcome.column("OUTPUT_SENSORS", "hops") == [1, 2, NULL]
    assert "than the 2 allowed: sensor 3." in outcome.warnings


def test_the_report_has_the_network(plain, tmp_path):
    plain(cols=(12, 22, 32, 48), LINK_MHZ=2400, OUTPUT_REPORT=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<dd>3 of 4</dd>" in page and "Not connected: sensor 4." in page
    assert "<tr><td>sensor 1</td><td>2</td></tr>" in page
    assert page.count('<img alt="From sensor') == 3 and "to gateway 1 (Hut)" in page
    assert "Map of the whole network" not in page


def test_a_network_that_runs_off_the_map_gets_its_own(plain, hills, tmp_path):
    plain(EXTENT=hills.extent(15, 27, 25, 37), OUTPUT_REPORT=tmp_path / "report.html")
    assert "Map of the whole network" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_gateways_height_is_read_as_a_sensors_is(plain, hills, make_layer):
    hut = make_layer([hills.point(20, 2)], mast_height_ft=[100.0], altitude_m=[900.0])
    outcome = plain(gateways=hut, LINK_MHZ=868)
    distance_m = np.hypot(100, 30.48 - 8)
    loss_db = outcome.column("OUTPUT_LINKS", "loss_db")[0]
    assert loss_db == pytest.approx(20 * np.log10(868 * distance_m) - 27.6, abs=0.01)
    assert 'from the field "mast_height_ft"' in outcome.log


def test_gateways_off_the_dem(plain, hills, make_layer, refusal):
    outside = hills.point(20, -30)
    message = refusal(plain, gateways=make_layer([outside], title="huts"))
    assert '"huts"' in message and "use a DEM that covers the gateways" in message
    outcome = plain(gateways=make_layer([outside, hills.point(20, 2)], title="huts"))
    assert outcome["SENSORS_CONNECTED"] == 3
    assert "outside the DEM" in outcome.warnings and "covers the gateways" in outcome.warnings
    assert "gateways are 8 m high" in outcome.log


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"SIGNAL_MHZ": 868}, 'needs "Signal budget (dB)"'),
        ({"SIGNAL_BUDGET_DB": 120}, 'needs "Signal frequency (MHz)"'),
        ({"SIGNAL_MHZ": 2.4, "SIGNAL_BUDGET_DB": 120}, "give 2400"),
        ({"SIGNAL_MHZ": 868, "SIGNAL_BUDGET_DB": -137}, "sensitivity in dBm"),
        ({"LINK_MHZ": 868, "LINK_BUDGET_DB": 14}, "power in dBm"),
        ({"LINK_BUDGET_DB": 120}, 'needs "Link frequency (MHz)"'),
        ({"GATEWAYS": None}, '(LINK_RANGE) needs "Gateways"'),
    ],
)
def test_settings_that_cannot_be_meant(plain, refusal, settings, words):
    assert words in refusal(plain, **settings)


def test_outputs_without_their_settings_are_empty_and_say_so(hills, tmp_path):
    outcome = hills.cover(OUTPUT_SIGNAL=tmp_path / "signal.tif", OUTPUT_LINKS=tmp_path / "l.gpkg")
    assert np.isnan(outcome.array("OUTPUT_SIGNAL")).all() and not outcome.features("OUTPUT_LINKS")
    assert "signal margin is empty" in outcome.warnings and "links is empty" in outcome.warnings
    assert outcome.results.get("SENSORS_CONNECTED") is None


@pytest.fixture
def behind_a_ridge(hills, make_layer):
    """Targets in the east, a gateway in the west, and a ridge between them."""
    heights_m = np.zeros((40, 50))
    heights_m[:, 18:21] = 40

    def optimize(**changes):
        parameters = {
            "DEM": hills.raster(heights_m),
            "EXTENT": hills.extent(10, 38, 22, 50),
            "SENSOR_COUNT": 1,
            "RANGE": 80,
            "HORIZONTAL_FOV": 360,
            "VERTICAL_FOV": 180,
            "GATEWAYS": make_layer([hills.point(30, 2)]),
            "OUTPUT_LINKS": "memory:",
        }
        return hills.optimize(**{**parameters, **changes})

    return optimize


def test_a_relay_is_bought_outside_the_watched_area(behind_a_ridge, hills, make_layer):
    kit = make_layer([None] * 2, kind="None", type=["eye", "hop"], cost=[5, 1], relay=[False, True])
    outcome = behind_a_ridge(CATALOGUE=kit)
    assert outcome.column("OUTPUT_SENSORS", "relay") == [True, False]
    assert outcome.column("OUTPUT_SENSORS", "hops") == [1, 2]
    assert hills.cells_of(outcome)[0][1] in range(18, 21)
    assert outcome["SENSORS_CONNECTED"] == outcome["SENSORS_PLACED"] == 1
    assert outcome["COVERAGE_PERCENT"] > 90 and not outcome.warnings


def test_a_link_with_little_to_spare_is_named(plain):
    job = {"LINK_MHZ": 868, "SURROUNDINGS": 1}
    loss_db = plain(LINK_BUDGET_DB=120, **job).column("OUTPUT_LINKS", "loss_db")[1]
    assert "sensor 2 (3 dB)" in plain(LINK_BUDGET_DB=loss_db + 3, **job).warnings
    assert "to spare" not in plain(LINK_BUDGET_DB=loss_db + 7, **job).warnings


def test_a_sensor_forwards_for_another(behind_a_ridge):
    outcome = behind_a_ridge(SENSOR_COUNT=2)
    assert outcome["SENSORS_CONNECTED"] == 2 and outcome["COVERAGE_PERCENT"] > 90
    assert sorted(outcome.column("OUTPUT_SENSORS", "load")) == [1, 2]


def test_no_site_within_a_gateways_reach(behind_a_ridge, hills, make_layer, refusal):
    message = refusal(behind_a_ridge, SITES=make_layer([hills.point(15, 44)]))
    assert "within a gateway's reach" in message and "higher" in message


def test_a_transmitter_is_placed_by_its_signal(behind_a_ridge):
    whole = {"EXTENT": None, "GATEWAYS": None, "OUTPUT_LINKS": None, "RANGE": 2000}
    weak, strong = (
        behind_a_ridge(SIGNAL_MHZ=868, SIGNAL_BUDGET_DB=budget_db, **whole)["COVERAGE_PERCENT"]
        for budget_db in (75, 130)
    )
    assert 0 < weak < 50 and strong > 99


@pytest.mark.parametrize(("field", "height"), [("altitude_m", 408.0), ("OFFSETA", 308.0)])
def test_a_gateway_takes_its_height_as_a_sensor_does(plain, hills, make_layer, field, height):
    gateway = make_layer([hills.point(20, 2)], **{field: [height]})
    dem = hills.raster(np.full((40, 50), 100.0), "plateau.tif")
    outcome = plain(cols=(12,), gateways=gateway, DEM=dem, LINK_MHZ=868)
    free_space_db = 20 * np.log10(868 * np.hypot(100, 300)) - 27.6
    assert outcome.column("OUTPUT_LINKS", "loss_db") == pytest.approx([free_space_db], abs=0.01)
