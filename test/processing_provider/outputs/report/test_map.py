"""The map holds every sensor, shows obstacles and thin targets, and keeps its labels apart."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sensor_placement.processing_provider.geo.map_image import coverage_image, map_image
from sensor_placement.processing_provider.outputs.report import coverage_map
from sensor_placement.processing_provider.outputs.report.label_placement import label_offsets
from sensor_placement.processing_provider.outputs.report.sections import overview as section


@settings(max_examples=30)
@given(st.lists(st.tuples(st.floats(0, 40), st.floats(0, 40)), min_size=2, max_size=6))
def test_crowded_labels_stay_apart_and_on_the_map(places):
    marks, size = np.add(places, (10, 150)), np.array([14.0, 11.0])
    frame = np.array([[0, 0], [400, 300]])
    centres = marks + label_offsets(marks, np.tile(size, (len(marks), 1)), marks, frame)
    is_clear = (np.abs(centres[:, None] - centres) >= size - 1e-6).any(axis=2)
    assert (is_clear | np.eye(len(marks), dtype=bool)).all()
    assert (centres[:, 0] >= size[0] / 2 - 1e-6).all()


def test_the_picture_reaches_to_sensors_beside_the_area(hills, make_layer, tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(section, "largest_blind_spots", lambda each: seen.append(each) or [])
    hills.cover(
        TARGETS=[make_layer([hills.line((18.5, 18), (18.5, 28))])],
        OBSTACLES=[make_layer([hills.box(14, 30, 17, 33)])],
        OUTPUT_REPORT=tmp_path / "report.html",
    )
    (overview,) = seen

    def cell_of(row, col):
        return tuple(map(int, overview.grid.to_cells(*hills.xy(row + 0.5, col + 0.5))))

    image = map_image(overview)
    for cell in hills.cells:
        assert overview.grid.window.holds(*cell_of(*cell)) and image[cell_of(*cell)][3] == 1
    assert overview.obstacles.sum() == 9 and overview.obstacles[cell_of(15, 31)]
    assert coverage_image(overview)[cell_of(19, 22)][3] == 1, "a line is drawn bold"


def test_a_target_is_named_at_its_middle(hills, make_layer, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(coverage_map, "draw_labels", lambda _, labels, __: drawn.extend(labels))
    lines = [hills.line((row, 18), (row, 28)) for row in (10.5, 18.5, 22.5)]
    gates = make_layer(lines, name=["North", "$South$", None])
    hills.cover(TARGETS=[gates], OUTPUT_REPORT=tmp_path / "report.html")
    north, south = (each for each in drawn if each.look is coverage_map.NAME_LOOK)
    assert (north.text, south.text) == ("North", "$South$")
    np.testing.assert_allclose(south.place_m - north.place_m, (0, 80), atol=0.1)


def test_a_cliff_on_coarse_cells_is_no_wall(hills, tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(section, "largest_blind_spots", lambda each: seen.append(each) or [])
    cliff = np.where(np.indices((40, 50))[1] < 25, 0.0, 200.0)
    dem = hills.raster(cliff, transform=(500_000, 30, 0, 5_000_000, 0, -30))
    hills.cover(DEM=dem, OUTPUT_REPORT=tmp_path / "report.html")
    assert np.ptp(map_image(seen[0])[-1, :, :3], axis=1).max() == 0, "greys alone"
