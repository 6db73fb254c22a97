"""What test/installed cannot reach: the layouts of other systems, Cancel, a broken package."""

import subprocess
import sys
import sysconfig

import pytest
from qgis.core import QgsApplication, QgsProcessingException

from sensor_placement.core.runtime.errors import CancelledError
from sensor_placement.processing_provider.host.log import Log
from sensor_placement.processing_provider.host.packages import dependencies, installer, interpreter

VERSIONED = "python{}.{}".format(*sys.version_info)
SIGNATURE = "code signature in libllvmlite.dylib not valid for use in process"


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
    assert interpreter.find_python() is None
    assert installer.manual_command(["numba"]).startswith("python3 -m pip install")

    (tmp_path / python).parent.mkdir(parents=True)
    (tmp_path / python).touch()
    assert interpreter.find_python().path == tmp_path / python


@pytest.fixture
def bundle(monkeypatch, tmp_path):
    """Lays out a QGIS for macOS whose interpreter is a script. It fails without its home."""
    home, programs = tmp_path / "My QGIS.app" / "Frameworks", tmp_path / "My QGIS.app" / "MacOS"
    (home / "lib" / VERSIONED).mkdir(parents=True)
    programs.mkdir()
    monkeypatch.setattr(sys, "executable", str(programs / "QGIS"))
    monkeypatch.setattr(sys, "base_exec_prefix", str(home))
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(home / "lib" / VERSIONED))
    monkeypatch.setattr(installer, "package_folder", lambda name: tmp_path / "profile" / name)

    def bundle(cases=""):
        (programs / VERSIONED).write_text(
            f"""#!/bin/sh
            [ "$PYTHONHOME" = "{home}" ] || exit 1
            case "$*" in {cases} esac
            while [ $# -gt 0 ]; do [ "$1" = --target ] && mkdir -p "$2/cma"; shift; done
            exit 0"""
        )
        (programs / VERSIONED).chmod(0o755)
        return home / "lib" / VERSIONED

    return bundle


def test_a_bare_interpreter_is_given_its_home(bundle, feedback, tmp_path):
    bundle()
    installer.install("cma", Log(feedback))
    assert (tmp_path / "profile" / "cma" / "cma").is_dir()
    assert subprocess.call(installer.manual_command(["cma"]), shell=True) == 0


def test_only_a_signature_excuses_a_failed_trial(bundle, feedback, tmp_path):
    bundle("-c*) echo 'Symbol not found'; exit 1;;")
    with pytest.raises(installer.InstallError, match="does not load"):
        installer.install("cma", Log(feedback))
    assert not (tmp_path / "profile" / "cma").exists()

    bundle(f"-c*) echo '{SIGNATURE}'; exit 1;;")
    installer.install("cma", Log(feedback))
    assert (tmp_path / "profile" / "cma").exists()


def test_without_pip_the_bundled_wheel_serves_or_flatpak_gets_its_remedy(
    bundle, feedback, monkeypatch, tmp_path
):
    library = bundle("'-m pip'*) echo 'No module named pip'; exit 1;;")
    monkeypatch.setenv("FLATPAK_ID", "org.qgis.qgis")
    with pytest.raises(installer.InstallError, match=r"flatpak run --devel org\.qgis\.qgis"):
        installer.install("cma", Log(feedback))
    assert installer.manual_command(["cma"]).startswith("flatpak run --devel --command=python3 org")

    (library / "ensurepip" / "_bundled").mkdir(parents=True)
    (library / "ensurepip" / "_bundled" / "pip-24.0-py3-none-any.whl").touch()
    installer.install("cma", Log(feedback))
    assert (tmp_path / "profile" / "cma").exists()


def test_an_old_numba_is_named_and_not_loaded(monkeypatch, tmp_path):
    egg = tmp_path / "numba-0.50.1-py3.9-macosx-10.13.0-x86_64.egg"
    for folder in ("numba", "EGG-INFO"):
        (egg / folder).mkdir(parents=True)
    (egg / "numba" / "__init__.py").touch()
    (egg / "EGG-INFO" / "PKG-INFO").write_text("Name: numba\nVersion: 0.50.1\n")
    monkeypatch.syspath_prepend(egg)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    with pytest.raises(QgsProcessingException, match=r"has 0\.50\.1, and 0\.56 .+Install dep"):
        dependencies.require_packages()
    assert "numba" not in sys.modules


def test_cancel_stops_the_installation_and_leaves_nothing(feedback):
    feedback.cancel()
    with pytest.raises(CancelledError):
        installer.install("cma", Log(feedback))
    assert list(dependencies.package_folder("cma").parent.iterdir()) == []


@pytest.mark.parametrize(
    ("error", "remedy"), [("built for another NumPy", "Install dep"), (SIGNATURE, "conda-forge")]
)
def test_a_package_that_fails_to_load_is_named_with_its_error(monkeypatch, tmp_path, error, remedy):
    (tmp_path / "numba.py").write_text(f"raise SystemError('{error}')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    with pytest.raises(QgsProcessingException, match=f"numba .+SystemError: {error}.+{remedy}"):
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
