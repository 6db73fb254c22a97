"""What test/installed cannot reach: the layouts of other systems, Cancel, a broken package."""

import sys

import pytest
from qgis.core import QgsApplication, QgsProcessingException

from sensor_placement.core.runtime.errors import CancelledError
from sensor_placement.processing_provider.log import Log
from sensor_placement.processing_provider.packages import dependencies, installer

VERSIONED = "python{}.{}".format(*sys.version_info)


@pytest.mark.parametrize(
    ("qgis", "prefix", "python"),
    [
        ("bin/qgis-bin.exe", "apps/Python312", "apps/Python312/python.exe"),
        ("Contents/MacOS/QGIS", "where/it/was/built", "Contents/MacOS/bin/python3"),
        ("Contents/MacOS/QGIS", "Contents/Frameworks", f"Contents/MacOS/{VERSIONED}"),
        ("usr/bin/qgis", "usr", f"usr/bin/{VERSIONED}"),
    ],
)
def test_python_is_found_where_the_executable_is_qgis(monkeypatch, tmp_path, qgis, prefix, python):
    monkeypatch.setattr(sys, "executable", str(tmp_path / qgis))
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path / prefix))
    with pytest.raises(installer.InstallError, match="not found"):
        installer.find_python()
    assert installer.manual_command(["numba"]).startswith("python3 -m pip install")

    (tmp_path / python).parent.mkdir(parents=True)
    (tmp_path / python).touch()
    assert installer.find_python() == str(tmp_path / python)


def test_cancel_stops_the_installation_and_leaves_nothing(feedback):
    feedback.cancel()
    with pytest.raises(CancelledError):
        installer.install("cma", Log(feedback))
    assert list(dependencies.package_folder("cma").parent.iterdir()) == []


def test_a_package_that_fails_to_load_is_named_with_its_error(monkeypatch, tmp_path):
    (tmp_path / "numba.py").write_text("raise SystemError('built for another NumPy')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    with pytest.raises(
        QgsProcessingException, match=r"numba .+SystemError: built for another.+Install"
    ):
        dependencies.require_packages()


def test_the_toolbox_opens_a_dialog_before_anything_is_downloaded():
    registry = QgsApplication.processingRegistry()
    assert registry.algorithmById("sensorplacement:installdependencies").countVisibleParameters()


def test_only_a_report_needs_matplotlib(hills, refusal, monkeypatch, tmp_path):
    (tmp_path / "matplotlib.py").write_text("raise ImportError('no kiwisolver')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "matplotlib", raising=False)
    hills.check(hills.cover())
    message = refusal(hills.cover, OUTPUT_REPORT=tmp_path / "report.html")
    assert "matplotlib" in message
    assert "Install dependencies" in message
