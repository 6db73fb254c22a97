"""Jobs on a Dask cluster, and what happens when parts of it fail."""

import numpy as np
import pytest
from dask_cluster import Cluster, closed_address

from sensor_placement.core import InputError, Model, Sensor, SensorType, SilentMonitor, Terrain
from sensor_placement.core.coverage import compute_coverage, cover_in_tiles
from sensor_placement.core.domain.targets import TargetSource
from sensor_placement.core.runtime import cluster as connecting
from sensor_placement.core.runtime.cluster import on_cluster
from sensor_placement.core.runtime.workers import workers_on

SENSORS = [Sensor(30, col, kind=SensorType(300, height_m=9)) for col in range(0, 16_000, 100)]


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(connecting, "CONNECT_TIMEOUT_S", 2.0)


@pytest.fixture(scope="module")
def terrain(hills):
    """Sixteen tiles."""
    return Terrain(hills((60, 16_000)))


def cover(terrain, address, at_first_tile=lambda: None):
    tiles = []

    def take(tile):
        if not tiles:
            at_first_tile()
        tiles.append(tile.probability)

    with on_cluster(address, "the setting", SilentMonitor()):
        cover_in_tiles(
            terrain.window, SENSORS, Model(), terrain.crop, TargetSource(lambda _: None), take
        )
    return np.hstack(tiles)


def test_a_job_outlives_a_worker_but_not_its_scheduler(terrain, tmp_path):
    with Cluster(tmp_path) as cluster:
        with pytest.raises(InputError, match=r"has no workers.*clear the setting"):
            cover(terrain, cluster.address)
        doomed, _ = cluster.add_workers(2)
        found = cover(terrain, cluster.address, doomed.kill)
        np.testing.assert_array_equal(found, compute_coverage(terrain, SENSORS).probability)

        (stranger,) = cluster.add_workers(1, has_package=False)
        with pytest.raises(InputError, match="cannot import the package sensor_placement"):
            cover(terrain, cluster.address)
        stranger.kill()
        stranger.wait()
        with pytest.raises(InputError, match="went away during the job"):
            cover(terrain, cluster.address, cluster.scheduler.kill)


def test_a_scheduler_that_is_away_is_named_with_the_remedy(terrain):
    pytest.importorskip("distributed")
    with closed_address() as address, pytest.raises(InputError) as refusal:
        cover(terrain, address)
    assert f"No Dask scheduler answers at {address}" in str(refusal.value)
    assert str(refusal.value).endswith("To work on this computer, clear the setting.")


def test_a_run_without_tasks_never_connects():
    with closed_address() as address, on_cluster(address, "the setting", SilentMonitor()):
        pass
    with workers_on(None) as workers:
        assert workers.threads >= 1
