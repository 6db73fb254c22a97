"""The algorithms on a Dask cluster."""

import pytest
from dask_cluster import Cluster, closed_address
from qgis.core import QgsSettings

from sensor_placement.core.runtime import cluster as connecting
from sensor_placement.processing_provider.host.scheduler import SCHEDULER

SETTING = f"Processing/Configuration/{SCHEDULER}"


@pytest.fixture
def settings():
    yield QgsSettings()
    QgsSettings().remove(SETTING)


def test_coverage_is_the_same_on_the_cluster_of_the_settings(hills, settings, tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(1)
        settings.setValue(SETTING, cluster.address)
        outcome = hills.cover()
    hills.check(outcome)
    assert f"Working on the Dask cluster at {cluster.address}" in outcome.log


def test_the_variable_wins_and_a_scheduler_that_is_away_is_named(
    hills, settings, monkeypatch, refusal
):
    pytest.importorskip("distributed")
    monkeypatch.setattr(connecting, "CONNECT_TIMEOUT_S", 0.5)
    with closed_address() as address, closed_address() as other:
        settings.setValue(SETTING, other)
        monkeypatch.setenv(SCHEDULER, address)
        message = refusal(hills.optimize)
    assert f"answers at {address}" in message and f"environment variable {SCHEDULER}" in message
