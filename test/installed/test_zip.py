"""The zip, in a QGIS that lacks Numba and cma as a stock one on Windows does."""

import configparser
import json
import subprocess
import sys
import zipfile
from pathlib import Path, PurePosixPath

import numpy as np
import pytest

from tools.checkout import PACKAGE
from tools.package import write_zip
from tools.scratch_profile import ScratchProfile

INSTALL = "sensorplacement:installdependencies"
# Python runs this as it starts. Each folder that holds the packages gives way to one with
# links to all else in it, so that they are absent and not merely made to fail.
HIDE_PACKAGES = """
import pathlib, sys
for index, folder in enumerate(map(pathlib.Path, sys.path)):
    hidden = {path for name in ("numba*", "llvmlite*", "cma*") for path in folder.glob(name)}
    if hidden and "profiles" not in folder.parts and folder.name.endswith("-packages"):
        view = pathlib.Path(__file__).parent.joinpath("views", *folder.parts[1:])
        if not view.exists():
            view.mkdir(parents=True)
            for path in set(folder.iterdir()) - hidden:
                (view / path.name).symlink_to(path)
        sys.path[index] = str(view)
"""
LOAD = """
import json, sys
from qgis.core import QgsApplication
application = QgsApplication([], False)
application.initQgis()
import numpy.typing
del numpy.typing.NDArray  # as in NumPy 1.20
import sensor_placement
counts = []
for attempt in range(2):
    plugin = sensor_placement.classFactory(None)
    plugin.initProcessing()
    plugin.initGui()
    counts.append(len(application.processingRegistry().algorithms()))
    plugin.unload()
    counts.append(len(application.processingRegistry().algorithms()))
print(json.dumps([counts, list(sys.modules)]))
application.exitQgis()
"""


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with zipfile.ZipFile(write_zip(tmp_path_factory.mktemp("dist"))) as archive:
        yield archive


@pytest.fixture
def profile(archive, tmp_path):
    profile = ScratchProfile(tmp_path / "my Qgís")
    archive.extractall(profile.plugin_folder.parent)
    profile.enable_plugin()
    return profile


@pytest.fixture
def stock(profile, tmp_path):
    (tmp_path / "startup").mkdir()
    (tmp_path / "startup" / "sitecustomize.py").write_text(HIDE_PACKAGES)
    profile.environment["PYTHONPATH"] = str(tmp_path / "startup")
    return profile


def test_the_zip_is_fit_for_the_plugin_repository(archive):
    paths = [PurePosixPath(name) for name in archive.namelist()]
    assert {path.parts[0] for path in paths} == {PACKAGE}
    suffixes = {"", ".py", ".typed", ".txt", ".csv", ".md", ".svg", ".jpg", ".model3"}
    assert {path.suffix for path in paths} == suffixes
    assert Path(archive.filename).stat().st_size < 25e6

    parser = configparser.ConfigParser()
    parser.read_string(archive.read(f"{PACKAGE}/metadata.txt").decode())
    metadata = parser["general"]
    assert Path(archive.filename).name == f"{PACKAGE}-{metadata['version']}.zip"
    assert all(metadata[key] for key in ("name", "description", "about", "author", "email"))
    assert (metadata["qgisMinimumVersion"], metadata["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert {f"{PACKAGE}/LICENSE", f"{PACKAGE}/{metadata['icon']}"} <= set(archive.namelist())


def test_the_plugin_loads_and_unloads_without_the_slow_packages(profile):
    done = subprocess.run(
        [sys.executable, "-c", LOAD],
        cwd=profile.plugin_folder.parent,
        env=profile.environment,
        capture_output=True,
        check=True,
    )
    counts, modules = json.loads(done.stdout)
    assert counts == [counts[0], 0, counts[0], 0] and counts[0] >= 5
    assert not {"numba", "llvmlite", "cma", "scipy", "matplotlib", "dask"} & set(modules)


def test_a_run_without_numba_points_to_the_remedy(stock, small_job):
    assert "sensorplacement:optimize" in stock.output_of("list")
    with pytest.raises(RuntimeError, match=r'numba is not installed\. Run "Install dep') as error:
        stock.run("sensorplacement:optimize", **small_job)
    assert "cma" not in str(error.value)
    assert "Traceback" not in str(error.value)
    assert not small_job["OUTPUT_SENSORS"].exists()


def test_a_failed_installation_gives_the_manual_command_and_leaves_nothing(stock):
    stock.environment.update(PIP_NO_INDEX="1", PIP_FIND_LINKS=str(stock.folder))
    done = stock.call("run", INSTALL)
    assert done.returncode != 0
    assert "No matching distribution found for numba" in done.stdout
    assert "-m pip install --user" in done.stderr
    assert f"numba cma numpy=={np.__version__}" in done.stderr
    assert list(stock.folder.glob("sensor_placement/*/*")) == []


def test_each_planner_runs_on_the_sample_site_and_the_model_is_listed(profile, tmp_path):
    site = Path(
        profile.run("sensorplacement:samplesite", OUTPUT_FOLDER=tmp_path / "site")["OUTPUT_FOLDER"]
    )
    mountains = {"DEM": site / "mountains.tif", "AREA": site / "forest.gpkg", "SENSOR_COUNT": 2}
    jobs = {
        "plancameras": {
            "TARGETS": site / "gates.gpkg",
            "SITES": site / "mounts.gpkg",
            "CELL_SIZE": 1,
        },
        "plantowers": mountains,
        "planradio": mountains,
    }
    for name, job in jobs.items():
        pdf = tmp_path / f"{name}.pdf"
        results = profile.run(f"sensorplacement:{name}", **job, EFFORT=0, OUTPUT_PDF=pdf)
        assert results["COVERAGE_PERCENT"] > 30
        assert pdf.read_bytes().startswith(b"%PDF")
    model = profile.output_of("help", "sensorplacement:Cameras among buildings")
    assert "optimize:Cameras" in model


@pytest.mark.network
def test_after_installing_dependencies_the_main_job_runs(stock, small_job):
    log = stock.output_of("run", INSTALL)
    assert "Collecting numba" in log
    assert "The plugin is ready." in log
    installed = {path.name.split("-")[0] for path in stock.folder.glob("sensor_placement/*/*/*")}
    assert {"numba", "llvmlite", "cma"} <= installed
    assert not any(name.startswith("numpy") for name in installed)
    assert stock.run(INSTALL) == {"INSTALLED": ""}

    assert 3.5 < stock.run("sensorplacement:optimize", **small_job)["COVERAGE_PERCENT"] < 4.4
    by_cma = stock.run("sensorplacement:optimize", **small_job, METHOD=1, ITERATIONS=5)
    assert by_cma["SENSORS_PLACED"] == 2
