"""Results are the same on any executor."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

from sensor_placement.core import (
    Method,
    Problem,
    Sensor,
    SensorType,
    Terrain,
    compare,
    compute_coverage,
    optimize,
)
from tools.checkout import PACKAGE, ROOT


@contextmanager
def dask_on_loopback(folder):
    distributed = pytest.importorskip("distributed")
    # The workers are new processes, which must find the checkout under the package's name.
    (folder / PACKAGE).symlink_to(ROOT)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        cluster = distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            local_directory=str(folder),
        )
        with cluster, distributed.Client(cluster) as client:
            yield client.get_executor(pure=False)


@pytest.fixture(scope="module", params=["1 thread", "7 threads", "dask"])
def executor(request, tmp_path_factory):
    if request.param == "dask":
        opened = dask_on_loopback(tmp_path_factory.mktemp("dask"))
    else:
        opened = ThreadPoolExecutor(int(request.param[0]))
    with opened as executor:
        yield executor


def test_placement(hills, quick, executor):
    problem = Problem(Terrain(hills((40, 60))), 5, SensorType(range_m=15), min_spacing_m=3)
    assert optimize(problem, options=quick, executor=executor) == optimize(problem, options=quick)


def test_coverage(hills, executor):
    terrain, kind = Terrain(hills((20, 2500))), SensorType(range_m=200, height_m=9)
    sensors = [Sensor(10, col, 90, kind=kind) for col in range(0, 2500, 100)]
    theirs, ours = (compute_coverage(terrain, sensors, executor=e) for e in (executor, None))
    np.testing.assert_array_equal(theirs.probability, ours.probability)
    np.testing.assert_array_equal(theirs.figures.unique_percent, ours.figures.unique_percent)
    assert theirs.percent == ours.percent > 10


def test_comparison(hills, quick, executor):
    problem = Problem(Terrain(hills((20, 20))), 2, SensorType(range_m=10))
    theirs, ours = (compare(problem, Method, 2, quick, executor=e).runs for e in (executor, None))
    assert [run.sensors for run in theirs] == [run.sensors for run in ours]
