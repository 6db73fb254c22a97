"""Results are the same on any executor."""

import functools
import multiprocessing
import operator
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from dask_cluster import Cluster

from sensor_placement.core import (
    Method,
    Problem,
    Sensor,
    SensorType,
    SilentMonitor,
    Terrain,
    compare,
    compute_coverage,
    optimize,
)
from sensor_placement.core.runtime.shared_arrays import Packer
from sensor_placement.core.runtime.workers import workers_on
from tools.checkout import import_checkout


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.add_workers(2, threads=5)
        with cluster.client() as client:
            yield client


@pytest.fixture(scope="module", params=["1 thread", "7 threads", "processes", "dask"])
def executor(request):
    if request.param == "dask":
        opened = request.getfixturevalue("client").get_executor(pure=False)
    elif request.param == "processes":
        opened = ProcessPoolExecutor(2, multiprocessing.get_context("spawn"), import_checkout)
    else:
        opened = ThreadPoolExecutor(int(request.param[0]))
    with opened as executor:
        yield executor


def test_placement(hills, quick, executor):
    problem = Problem(Terrain(hills((40, 60))), 5, SensorType(range_m=15), min_spacing_m=3)
    assert optimize(problem, options=quick, executor=executor) == optimize(problem, options=quick)


def test_coverage(hills, executor):
    terrain, kind = Terrain(hills((70, 2500))), SensorType(range_m=200, height_m=9)
    sensors = [Sensor(10, col, 90, kind=kind) for col in range(0, 2500, 100)]
    theirs, ours = (compute_coverage(terrain, sensors, executor=e) for e in (executor, None))
    np.testing.assert_array_equal(theirs.probability, ours.probability)
    np.testing.assert_array_equal(theirs.figures.unique_percent, ours.figures.unique_percent)
    assert theirs.percent == ours.percent > 10


def test_comparison(hills, quick, executor):
    problem = Problem(Terrain(hills((20, 20))), 2, SensorType(range_m=10))
    theirs, ours = (compare(problem, Method, 2, quick, executor=e).runs for e in (executor, None))
    assert [run.sensors for run in theirs] == [run.sensors for run in ours]


def test_one_tile_is_shared_out_by_sensors_to_the_same_sums(hills):
    terrain, kind = Terrain(hills((500, 500))), SensorType(400, 360, 180, height_m=9)
    sensors, threads = [Sensor(50 * n, 200, kind=kind) for n in range(8)], set()
    with ThreadPoolExecutor(1) as one:
        alone = compute_coverage(terrain, sensors, executor=one)
    with ThreadPoolExecutor(4, initializer=lambda: threads.add(threading.get_ident())) as four:
        shared = compute_coverage(terrain, sensors, executor=four)
    assert len(threads) > 1
    np.testing.assert_array_equal(shared.probability, alone.probability)
    np.testing.assert_array_equal(shared.figures.unique_percent, alone.figures.unique_percent)


def drawn_before_the_first_result(executor):
    drawn = []
    items = (drawn.append(item) or item for item in range(100))
    with workers_on(executor) as workers:
        next(workers.map(operator.is_, items, 100, SilentMonitor(), 1))
    return len(drawn)


def test_twice_as_many_tasks_are_under_way_as_the_executor_can_run(client):
    with ThreadPoolExecutor(23) as threads:
        assert drawn_before_the_first_result(threads) == 46
    assert drawn_before_the_first_result(client.get_executor(pure=False)) == 20


def test_the_terrain_is_sent_once(hills, client, monkeypatch):
    sent, submit = [], client.submit

    def weigh(*arguments, **keywords):
        sent.append(len(pickle.dumps(arguments)))
        return submit(*arguments, **keywords)

    monkeypatch.setattr(client, "submit", weigh)
    terrain = Terrain(hills((600, 600)))
    with workers_on(client.get_executor(pure=False)) as workers:
        for _ in range(2):
            items = [(terrain, number) for number in range(10)]
            assert not any(workers.map(operator.is_, items, 10, SilentMonitor()))
    assert len(sent) == 21 and sum(sent) < 1.1 * terrain.surface_m.nbytes


def test_a_packed_task_gets_its_arrays_back_as_they_were(hills):
    terrain = Terrain(hills((300, 300)))
    records = np.arange(100_000).astype([("a", "i4"), ("b", "f8")])
    parcel = Packer().pack(functools.partial(dict, terrain=terrain, rest=[records, records[::2]]))
    assert len(parcel.arrays) == 2
    found = pickle.loads(pickle.dumps(parcel.run))(*parcel.arrays.values())
    assert not found["terrain"].has_bare_earth
    np.testing.assert_array_equal(found["terrain"].surface_m, terrain.surface_m)
    for theirs, ours in zip(found["rest"], [records, records[::2]]):
        np.testing.assert_array_equal(theirs, ours)
