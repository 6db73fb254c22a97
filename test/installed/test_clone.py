"""The repository itself, cloned into QGIS's plugins or installed with pip."""

import os
import subprocess
import sys

from tools.checkout import PACKAGE, ROOT
from tools.manual import code_blocks
from tools.scratch_profile import ScratchProfile


def test_a_clone_of_any_name_runs_the_main_job(repository, small_job, tmp_path):
    profile = ScratchProfile(tmp_path / "qgis")
    clone = profile.plugin_folder.with_name("sensor-placement-main")
    subprocess.run(["git", "clone", "--quiet", repository, clone], check=True)
    profile.enable_plugin(clone.name)

    assert 3.5 < profile.run("sensorplacement:optimize", **small_job)["COVERAGE_PERCENT"] < 4.4
    assert all(small_job[name].stat().st_size for name in small_job if name.startswith("OUTPUT"))


def test_pip_gives_the_engine_without_qgis(repository, tmp_path):
    target = tmp_path / "site-packages"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
    ]
    subprocess.run([*pip, "--target", target, f"git+{repository.as_uri()}"], check=True)
    installed = {path.name for path in (target / PACKAGE).iterdir()} - {"__pycache__"}
    assert installed == {"__init__.py", "py.typed", "core"}

    without_gis = "import sys; sys.modules['qgis'] = sys.modules['osgeo'] = None\n"
    example = code_blocks(ROOT / "docs" / "python.md", "python")[0]
    done = subprocess.run(
        [sys.executable, "-c", without_gis + example],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(target)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    assert "%" in done.stdout
