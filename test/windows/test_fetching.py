"""Installing with Windows's own Python and wheels. `make windows` runs this under Wine."""

import sys

import pytest

from sensor_placement.core import CancelledError, SilentMonitor
from sensor_placement.processing_provider.host.packages import fetching, warm_up
from sensor_placement.processing_provider.host.packages.fetching import FetchOutcome, fetch
from sensor_placement.processing_provider.host.packages.interpreter import find_python

pytestmark = [
    pytest.mark.network,
    pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or `make windows`"),
]


class Printer(SilentMonitor):
    log = staticmethod(print)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def profile(tmp_path):
    return tmp_path / "Zoë 李's QGIS"


def test_numba_is_installed_without_numpy_and_compiles_the_planners(profile):
    assert fetch("numba", profile / "numba", find_python(), Printer()) is FetchOutcome.INSTALLED
    assert names(profile) == ["numba"]
    assert {"numba", "llvmlite"} <= set(names(profile / "numba"))
    assert not list(profile.glob("numba/numpy*"))
    assert warm_up.compile_in_new_process(find_python(), [profile / "numba"], Printer())


def test_a_copy_that_is_in_use_gives_way_once_it_is_free(profile):
    folder = profile / "colorama"
    folder.mkdir(parents=True)
    with (folder / "broken.dll").open("w"):
        assert fetch("colorama", folder, find_python(), Printer()) is FetchOutcome.INSTALLED
    fetching.take_up_successor(folder)
    assert (folder / "colorama").is_dir() and not (folder / "broken.dll").exists()


def test_cancel_ends_pip_and_leaves_nothing(profile):
    class Impatient(SilentMonitor):
        def is_cancelled(self):
            return any(profile.glob("*/pip-*"))

    with pytest.raises(CancelledError):
        fetch("numba", profile / "numba", find_python(), Impatient())
    assert names(profile) == []
