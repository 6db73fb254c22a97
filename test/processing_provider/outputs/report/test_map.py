"""The map holds every sensor, and shows obstacles and thin targets."""

import numpy as np

from sensor_placement.processing_provider.geo.map_image import coverage_image, map_image
from sensor_placement.processing_provider.outputs.report.sections import overview as section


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


def test_a_cliff_on_coarse_cells_is_no_wall(hills, tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(section, "largest_blind_spots", lambda each: seen.append(each) or [])
    cliff = np.where(np.indices((40, 50))[1] < 25, 0.0, 200.0)
    dem = hills.raster(cliff, transform=(500_000, 30, 0, 5_000_000, 0, -30))
    hills.cover(DEM=dem, OUTPUT_REPORT=tmp_path / "report.html")
    assert np.ptp(map_image(seen[0])[-1, :, :3], axis=1).max() == 0, "greys alone"
