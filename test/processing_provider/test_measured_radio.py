"""Surroundings, devices and surveys, through QGIS."""

import json

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject

MAST, MHZ, BUDGET_DB = (20, 5), 868, 144
# From the LoRa radio that is the first choice: its power, and the gain of both antennas.
SENT_DBM = 14 + 3
CELLS = [(3 + 3 * n, 14 + 3 * (n * 5 % 12)) for n in range(12)]
ERRORS_DB = np.array([-9, 4, 7, -2, 0, 11, -6, 3, -8, 5, -1, -4.0])


@pytest.fixture
def radio(hills, make_layer, tmp_path):
    def cover(mast=None, **changes):
        masts = make_layer([hills.point(*MAST)], title="masts", name=["Hill"], **(mast or {}))
        job = {"SENSORS": masts, "RADIO": 0, "SENSOR_HEIGHT": 8, "TARGET_HEIGHT": 1.5}
        return hills.cover(**{**job, "OUTPUT_SIGNAL": tmp_path / "margin.tif", **changes})

    return cover


@pytest.fixture
def loss_db(hills, reference_radio):
    def loss_db(cell, ends=(0, 0)):
        return reference_radio.loss_between(hills.heights, MAST, cell, 8, 1.5, MHZ, 10, 10, ends)

    return loss_db


def degrees(hills, cell):
    systems = map(QgsCoordinateReferenceSystem, ("EPSG:32633", "EPSG:4326"))
    to_degrees = QgsCoordinateTransform(*systems, QgsProject.instance())
    point = to_degrees.transform(QgsPointXY(*hills.xy(cell[0] + 0.5, cell[1] + 0.5)))
    return f"{point.y():.7f}", f"{point.x():.7f}"


@pytest.mark.parametrize("surroundings", range(5))
def test_the_loss_is_the_scorer_s_in_every_class(radio, loss_db, surroundings):
    outcome = radio(SURROUNDINGS=surroundings)
    for cell in CELLS:
        expected_db = BUDGET_DB - loss_db(cell, (surroundings,) * 2)
        assert outcome.array("OUTPUT_SIGNAL")[cell] == pytest.approx(expected_db, abs=0.05)
    assert ("(SURROUNDINGS)" in outcome.warnings) == (surroundings == 0)


@pytest.mark.parametrize(
    ("west", "east", "classes"),
    [(30, 10, (1, 3)), (22, 24, (2, 4)), (211, 311, (1, 3)), (2, 1, (2, 4)), (40, 0, (1, 2))],
)
@pytest.mark.parametrize("cell_deg", [0.00003, 0.0004])
def test_land_cover_is_read_as_it_is_downloaded(
    radio, hills, loss_db, west, east, classes, cell_deg
):
    latitude, longitude = map(float, degrees(hills, (20, 25)))
    half = int(0.006 / cell_deg)
    values = np.repeat([[west, east]], half, axis=1).repeat(2 * half, axis=0).astype(np.uint16)
    transform = longitude - half * cell_deg, cell_deg, 0, latitude + half * cell_deg, 0, -cell_deg
    cover = hills.raster(values, "cover.tif", transform=transform, crs="EPSG:4326")
    margins_db = radio(LAND_COVER=cover, SURROUNDINGS=2).array("OUTPUT_SIGNAL")
    for cell, own in ((5, 20), classes[0]), ((30, 45), classes[1]):
        expected_db = BUDGET_DB - loss_db(cell, (classes[0], own))
        assert margins_db[cell] == pytest.approx(expected_db, abs=0.05)


def test_land_cover_that_says_nothing_is_refused(radio, hills, refusal):
    heights = hills.raster(np.full((40, 50), 57, np.uint8), "cover.tif")
    assert all(w in refusal(radio, LAND_COVER=heights) for w in ("cover", "57", "Reclassify"))
    forest = np.full((40, 50), 10, np.uint8)
    assert "NLCD: 10" in refusal(radio, LAND_COVER=hills.raster(forest), LAND_COVER_LEGEND=2)
    far = hills.raster(forest, "far.tif", transform=(600_000, 10, 0, 5_000_000, 0, -10))
    assert "no land cover where you watch" in refusal(radio, LAND_COVER=far)


def test_a_device_has_its_own_radio(radio, loss_db, refusal, tmp_path):
    own = {"power_dbm": [27.0], "Gain (dBi)": ["8 dBi"], "sensitivity_dbm": [-139.0]}
    rasters = {"OUTPUT_SIGNAL_DBM": tmp_path / "l.tif", "OUTPUT_SERVER": tmp_path / "s.tif"}
    outcome, cell = radio(own, FADE_MARGIN_DB=6, **rasters), CELLS[3]
    # The handset's answer is the weaker direction.
    margin_db = 14 + 139 + 8 + 1.5 - 6 - loss_db(cell)
    assert outcome.array("OUTPUT_SIGNAL")[cell] == pytest.approx(margin_db, abs=0.05)
    level_dbm = 27 + 8 + 1.5 - loss_db(cell)
    assert outcome.array("OUTPUT_SIGNAL_DBM")[cell] == pytest.approx(level_dbm, abs=0.05)
    assert ((outcome.array("OUTPUT_SERVER") == 1) == (outcome.array("OUTPUT_SIGNAL") >= 0)).all()
    assert "Kind of radio" in refusal(radio, own, RADIO=None, SIGNAL_MHZ=868, SIGNAL_BUDGET_DB=140)
    assert "sensitivity" in refusal(radio, {"sensitivity_dbm": [137.0]})


def test_the_search_buys_the_better_antenna_and_the_plan_keeps_it(hills, make_layer, run, tmp_path):
    rows = {"type": ["whip", "mast"], "cost": [100.0, 110.0], "gain_dbi": [0.0, 9.0]}
    job = {"CATALOGUE": make_layer([None] * 2, kind="None", **rows), "BUDGET": 150, "RADIO": 3}
    path = tmp_path / "plan.shp"
    plan = run(
        "planradio",
        DEM=hills.dem,
        EFFORT=0,
        OUTPUT_SENSORS=path,
        OUTPUT_REPORT=tmp_path / "r.html",
        **job,
    )
    assert plan.column("OUTPUT_SENSORS", "gain_dbi") == [9]
    again = run("update", SENSORS=path)
    assert again["COVERAGE_PERCENT"] == pytest.approx(plan["COVERAGE_PERCENT"])
    facts = "chance of a link", "2,437 MHz", "budget of 107 dB", "Surroundings: open", "about 10 dB"
    assert all(each in (tmp_path / "r.html").read_text() for each in facts)


def test_a_survey_shifts_the_model(radio, hills, make_layer, loss_db, tmp_path):
    losses_db = [loss_db(cell) + 12 + error for cell, error in zip(CELLS, ERRORS_DB)]
    # Two more readings on the first cell leave its median alone. One lies off the DEM.
    cells = [*CELLS, CELLS[0], CELLS[0], (90, 90)]
    extra_db = [losses_db[0] - 30, losses_db[0] + 1, 100.0]
    survey = make_layer(
        [hills.point(*c) for c in cells], loss_db=[*map(float, losses_db + extra_db)]
    )
    outcome = radio(
        MEASUREMENTS=survey, OUTPUT_RESIDUALS="memory:", OUTPUT_REPORT=tmp_path / "r.html"
    )
    assert outcome["OFFSET_DB"] == pytest.approx(12, abs=0.02)
    assert outcome["SPREAD_DB"] == pytest.approx(ERRORS_DB.std(ddof=1), abs=0.02)
    assert outcome.column("OUTPUT_RESIDUALS", "resid_db") == pytest.approx(ERRORS_DB, abs=0.03)
    left_out = [each - np.delete(ERRORS_DB, n).mean() for n, each in enumerate(ERRORS_DB)]
    assert outcome.column("OUTPUT_RESIDUALS", "loo_db") == pytest.approx(left_out, abs=0.03)
    margin_db = BUDGET_DB - loss_db(CELLS[1]) - 12
    assert outcome.array("OUTPUT_SIGNAL")[CELLS[1]] == pytest.approx(margin_db, abs=0.05)
    assert "1 of the 15" in outcome.warnings and "SURROUNDINGS" not in outcome.warnings
    error = f"{np.sqrt(np.mean(np.square(left_out))):.1f} dB"
    assert error in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize("moves", ["receiver", "sender"])
@pytest.mark.parametrize("has_rssi", [True, False])
def test_a_meshtastic_range_test_is_read_as_it_is_exported(
    radio, hills, loss_db, tmp_path, moves, has_rssi
):
    header = "time,from,sender name,sender lat,sender long,rx lat,rx long,rx elevation,rx snr,"
    lines = [header + "distance,hop limit,payload" + ",rx rssi" * has_rssi]
    noise_dbm, mast = -174 + 10 * np.log10(125e3) + 6, degrees(hills, MAST)
    offset_db = 38.0 if has_rssi else 39.0

    def line(place, level_dbm, hop_limit=3):
        ends = [*mast, *place] if moves == "receiver" else [*place, *mast]
        snr_db = -2 if has_rssi else level_dbm - noise_dbm
        rssi = f",{level_dbm + 2:.2f}" * has_rssi
        start = f"12:00:07,305419896,Node 5678,{','.join(ends)},300"
        return f'{start},{snr_db:.2f},9,{hop_limit},"seq 1"{rssi}'

    lines += [line(degrees(hills, cell), SENT_DBM - loss_db(cell) - offset_db) for cell in CELLS]
    lines += [line(degrees(hills, (1, 1)), -130, hop_limit=2), line(("0.0", "0.0"), -130)]
    (tmp_path / "rangetest.csv").write_text("\n".join(lines))
    outcome = radio(MEASUREMENTS=tmp_path / "rangetest.csv")
    assert outcome["OFFSET_DB"] == pytest.approx(offset_db, abs=0.02)
    assert "forwarded" in outcome.warnings and "no position" in outcome.warnings


def test_ttn_mapper_s_file_is_read_and_a_plan_keeps_its_survey(
    hills, make_layer, loss_db, run, tmp_path
):
    lines = [
        "id, time, nodeaddr, appeui, gwaddr, modulation, datarate, snr, rssi, freq, lat, lon, alt"
    ]
    for number, cell in enumerate([*CELLS, (1, 1)]):
        gateway, place = "647FDAFFFE007A1F" if number < 12 else "OTHER", degrees(hills, cell)
        # The gateway's antenna is 3 dB better than the usual one, and its power does not count.
        level_dbm = SENT_DBM + 3 - loss_db(cell) - 7
        start = f"{number}, 2021-03-31 20:07:23, node, app, {gateway}, LORA, SF7BW125, 9.50"
        lines.append(f"{start}, {level_dbm:.2f}, 868.300, {', '.join(place)}, 12.0")
    (tmp_path / "ttn.csv").write_text("\n".join(lines))
    own = {
        "name": ["eui-647fdafffe007a1f"],
        "height_m": [8.0],
        "gain_dbi": [4.5],
        "power_dbm": [27.0],
    }
    job = {
        "GATEWAYS": make_layer([hills.point(*MAST)], **own),
        "MEASUREMENTS": tmp_path / "ttn.csv",
    }
    job.update(SENSOR_COUNT=1, SURROUNDINGS=0, EFFORT=0, OUTPUT_SENSORS=tmp_path / "plan.gpkg")
    plan = run("planradio", DEM=hills.dem, **job)
    assert plan["OFFSET_DB"] == pytest.approx(7, abs=0.02) and plan["SPREAD_DB"] == 4
    assert "not in the plan" in plan.warnings
    again = run("update", SENSORS=tmp_path / "plan.gpkg")
    for name in "OFFSET_DB", "COVERAGE_PERCENT":
        assert again[name] == pytest.approx(plan[name])


@pytest.mark.parametrize(
    ("count", "fields", "words"),
    [
        (5, {"loss_db": -110.0}, "A loss is positive"),
        (5, {"rssi_dbm": 95.0}, "A level is negative"),
        (5, {"loss_db": 190.0}, "over 40 dB"),
        (5, {"level": 3.0}, 'needs a field "loss_db"'),
        (2, {"loss_db": 110.0}, "too few points"),
    ],
)
def test_a_bad_survey_is_refused(radio, hills, make_layer, refusal, count, fields, words):
    columns = {name: [value] * count for name, value in fields.items()}
    survey = make_layer([hills.point(*cell) for cell in CELLS[:count]], title="walk", **columns)
    assert all(each in refusal(radio, MEASUREMENTS=survey) for each in ('"walk"', words))


def test_a_survey_needs_a_known_transmitter(radio, hills, make_layer, refusal, run):
    survey = make_layer([hills.point(*cell) for cell in CELLS], loss_db=[110.0] * 12)
    assert "no known transmitter" in refusal(radio, MEASUREMENTS=survey, SENSORS=hills.sensors())
    assert "no known transmitter" in refusal(run, "planradio", DEM=hills.dem, MEASUREMENTS=survey)


def test_a_plan_from_before_surroundings_keeps_its_figures_and_says_what_to_set(
    hills, make_layer, run, tmp_path
):
    budget = {
        "SIGNAL_MHZ": 2437,
        "SIGNAL_BUDGET_DB": 107,
        "SENSOR_HEIGHT": 10,
        "TARGET_HEIGHT": 1.5,
    }
    first = hills.cover(OUTPUT_SENSORS=tmp_path / "plan.geojson", **budget)
    plan = tmp_path / "plan.geojson.plan.json"
    stored = json.loads(plan.read_text())
    del stored["settings"]["SURROUNDINGS"]
    stored["settings"]["RADIO"] = 3
    plan.write_text(json.dumps(stored))
    layer = json.loads((tmp_path / "plan.geojson").read_text())
    layer["features"][0]["properties"]["gain_dbi"] = 20
    (tmp_path / "plan.geojson").write_text(json.dumps(layer))
    again = run("update", SENSORS=tmp_path / "plan.geojson")
    assert again["COVERAGE_PERCENT"] == pytest.approx(first["COVERAGE_PERCENT"])
    assert "(SURROUNDINGS)" in again.warnings and '"gain_dbi"' in again.warnings
    truer = run("update", SENSORS=tmp_path / "plan.geojson", SURROUNDINGS=1)
    assert truer["COVERAGE_PERCENT"] < first["COVERAGE_PERCENT"] - 1
