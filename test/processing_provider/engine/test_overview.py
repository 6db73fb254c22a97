"""The overview that the report's map is drawn from."""

import numpy as np
import pytest

from sensor_placement.processing_provider.outputs.report import coverage_page


@pytest.fixture
def overview_of(hills, tmp_path, monkeypatch):
    """Runs a job on 1,100 by 2,300 cells, and gives its outcome and what its page was sent."""
    reports, draw = [], coverage_page.coverage_page
    monkeypatch.setattr(coverage_page, "coverage_page", lambda r: reports.append(r) or draw(r))
    heights = np.tile(hills.heights, (28, 46))[:1100]

    def overview_of(**changes):
        dem = hills.raster(heights)
        outcome = hills.cover(DEM=dem, OUTPUT_REPORT=tmp_path / "report.html", **changes)
        return outcome, reports[0].overview, heights

    return overview_of


def test_it_takes_every_third_cell_across_the_tiles(overview_of):
    outcome, overview, heights = overview_of()
    np.testing.assert_array_equal(overview.surface_m, heights[::3, ::3])
    np.testing.assert_array_equal(overview.probability, outcome.array()[::3, ::3])
    assert overview.grid.transform == (500_000, 30, 0, 5_000_000, 0, -30)
    assert overview.cell[:2] == (30, 30)


def test_a_road_one_cell_wide_stays_on_it(hills, overview_of):
    weights = np.zeros((1100, 2300), np.float32)
    weights[16] = 2
    _, overview, _ = overview_of(WEIGHTS=hills.raster(weights, "road.tif"))
    assert (overview.weights[5] == 2).all()
    assert np.count_nonzero(overview.weights) == overview.weights.shape[1]
