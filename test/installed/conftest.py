"""These tests start real processes, outside the checkout and in profiles of their own."""

import subprocess

import pytest

from tools.checkout import ROOT
from tools.sample_site import write_sample_site


@pytest.fixture(scope="module", autouse=True)
def own_environment():
    """Keeps the checkout out of reach. Its compiled kernels serve any copy of the same name."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    write_sample_site(folder)
    return folder


@pytest.fixture
def small_job(site, tmp_path):
    """Parameters of `optimize`. Two sensors can cover 4.3% of this DEM at most."""
    return {
        "DEM": site / "ground.tif",
        "SENSOR_COUNT": 2,
        "EFFORT": 0,
        "OUTPUT_SENSORS": tmp_path / "sensors.gpkg",
        "OUTPUT_COVERAGE": tmp_path / "coverage.tif",
        "OUTPUT_REPORT": tmp_path / "report.html",
    }


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A git repository whose one commit is the working tree, less what git ignores."""
    folder = tmp_path_factory.mktemp("repository")
    subprocess.run(["git", "init", "--quiet", folder], check=True)
    git = ["git", f"--git-dir={folder / '.git'}", f"--work-tree={ROOT}"]
    identity = ["-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
    subprocess.run([*git, "add", "--all"], cwd=ROOT, check=True)
    subprocess.run([*git, *identity, "commit", "--quiet", "--message=Test"], cwd=ROOT, check=True)
    return folder
