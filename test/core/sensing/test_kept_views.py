"""Views that are kept from one pass to the next change no figure."""

from dataclasses import replace

import numpy as np

from sensor_placement.core.coverage import compute_coverage, cover_in_tiles
from sensor_placement.core.domain.model import Model
from sensor_placement.core.domain.sensor import Sensor, SensorType
from sensor_placement.core.domain.targets import TargetSource
from sensor_placement.core.domain.terrain import Terrain
from sensor_placement.core.sensing import tile_coverage
from sensor_placement.core.sensing.kept_views import KeptViews


def test_only_the_sensor_that_changed_is_looked_at_again(monkeypatch):
    terrain = Terrain(np.random.RandomState(1).uniform(0, 2, (60, 70)))
    kind, kept, looked = SensorType(25, 90, 60, 4), KeptViews(), []
    sensors = [Sensor(10 + 9 * n, 12 * n, 70 * n, -10, kind) for n in range(5)]
    look = tile_coverage._look
    monkeypatch.setattr(tile_coverage, "_look", lambda *a: looked.extend(a[1]) or look(*a))
    for step, change in enumerate(({}, {"azimuth_deg": 5}, {"row": 3}, {"kind": SensorType()})):
        sensors[2] = replace(sensors[2], **change)
        expected = compute_coverage(terrain, sensors).figures
        looked.clear()
        everywhere = TargetSource(lambda window: None)
        figures = cover_in_tiles(
            terrain.window, sensors, Model(), terrain.crop, everywhere, lambda _: None, kept=kept
        )
        assert looked == (sensors[2:3] if step else sensors)
        assert figures.percent == expected.percent
        np.testing.assert_array_equal(figures.unique_percent, expected.unique_percent)
