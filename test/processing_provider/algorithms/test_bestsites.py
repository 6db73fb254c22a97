"""The map of best sites, and the height that a target needs."""

import numpy as np
import pytest
from qgis.core import QgsRasterLayer

from sensor_placement.processing_provider.outputs.styles.siting import (
    paint_gain,
    paint_height_needed,
)

MAST = {"RANGE": 150, "HORIZONTAL_FOV": 360, "VERTICAL_FOV": 180, "SENSOR_HEIGHT": 8}


@pytest.fixture
def best_sites(hills, run, tmp_path):
    output = tmp_path / "gain.tif"
    return lambda **changes: run(
        "bestsites", DEM=hills.dem, OUTPUT_GAIN=output, **{**MAST, **changes}
    )


def legend_of(path, paint):
    layer = QgsRasterLayer(path)
    paint(layer)
    return [label for label, _ in layer.renderer().legendSymbologyItems()]


def test_the_best_site_adds_what_the_map_and_the_log_say(hills, best_sites, make_layer):
    outcome = best_sites(EXISTING=hills.sensors(), SENSOR_COUNT=7, BUDGET=0.5)
    gains = outcome.array("OUTPUT_GAIN")
    row, col = np.unravel_index(gains.argmax(), gains.shape)
    x, y = hills.xy(row + 0.5, col + 0.5)
    assert f"about {gains.max():.3g} points of coverage, at {x:.0f}, {y:.0f}." in outcome.log
    assert not outcome.warnings

    added = {
        "azimuth": 0.0,
        "tilt": 0.0,
        "height_m": 8.0,
        "range_m": 150.0,
        "hfov": 360.0,
        "vfov": 180.0,
    }
    columns = {name: [*hills.values[name], value] for name, value in added.items()}
    sensors = make_layer([*hills.points(), hills.point(row, col)], **columns)
    gain = hills.cover(SENSORS=sensors)["COVERAGE_PERCENT"] - hills.expected().percent
    assert gains.max() == pytest.approx(gain, rel=0.03)
    assert legend_of(outcome["OUTPUT_GAIN"], paint_gain)[-1].endswith(f"to {gains.max():.3g}")


def test_the_map_spans_the_allowed_cells_and_has_nodata_on_the_others(
    hills, best_sites, make_layer
):
    whole = best_sites().array("OUTPUT_GAIN")
    sites, excluded = (
        make_layer([hills.box(10, 20, 30, 45)]),
        make_layer([hills.box(12, 22, 15, 24)]),
    )
    outcome, expected = best_sites(SITES=sites, EXCLUDE=excluded), whole[10:30, 20:45]
    expected[2:5, 2:4] = np.nan
    assert outcome.transform("OUTPUT_GAIN")[::3] == hills.xy(10, 20)
    np.testing.assert_allclose(outcome.array("OUTPUT_GAIN"), expected, atol=0.01 * whole[0].max())


def test_coarser_cells_give_a_coarser_map(best_sites):
    assert best_sites(CELL_SIZE=20).array("OUTPUT_GAIN").shape == (20, 25)


def test_a_map_with_nothing_to_gain_says_so(hills, best_sites, make_layer):
    tower = make_layer([hills.point(20, 25)], height_m=[5000.0], range_m=[1e5])
    outcome = best_sites(EXISTING=tower, MEMBERSHIP=1)
    assert "adds nothing" in outcome.warnings
    assert legend_of(outcome["OUTPUT_GAIN"], paint_gain)[0] == "0 to 0.1"


def test_the_ground_needs_no_height_where_it_is_covered(hills, tmp_path):
    sensors = hills.sensors(vfov=[180.0] * 3)
    outcome = hills.cover(SENSORS=sensors, MEMBERSHIP=1, OUTPUT_HEIGHT_NEEDED=tmp_path / "h.tif")
    needed_m, is_covered = outcome.array("OUTPUT_HEIGHT_NEEDED"), outcome.array() == 1
    assert is_covered.any() and (needed_m[is_covered] == 0).all()
    assert np.nanmax(needed_m) > 10 and np.isnan(needed_m).any()
    legend = legend_of(outcome["OUTPUT_HEIGHT_NEEDED"], paint_height_needed)
    assert (legend[0], legend[-1]) == ("the ground is in sight", "over 100 m")
