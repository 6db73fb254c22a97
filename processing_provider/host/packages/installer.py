"""Installs a package with pip, in the profile, without touching what QGIS came with."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess  # nosec B404
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np

from ....core.runtime.errors import CancelledError
from ...translation import tr
from ..log import Log
from .dependencies import NUMPY_SERIES, REQUIREMENTS, is_signature_refusal, package_folder
from .interpreter import Python, find_python, flatpak_id, terminal_words

# With --target, pip also fetches these, which would then hide QGIS's own.
_NEVER_KEPT = ("numpy*", "setuptools*", "pkg_resources", "_distutils_hack")
_CANCEL_POLL_S = 0.1


class InstallError(Exception):
    """The message gives the cause."""


def install(package: str, log: Log) -> None:
    """Fetch `package` and try it. Only if it loads does it get its place in the profile."""
    python, folder = find_python(), package_folder(package)
    if python is None:
        raise InstallError(tr("QGIS's Python was not found in {}.").format(sys.base_exec_prefix))
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        staged = Path(scratch, package)
        pip = [*_find_pip(python, log), "install", "--target", str(staged), "--only-binary=:all:"]
        plain = ["--no-input", "--no-user", "--disable-pip-version-check", "--no-warn-conflicts"]
        # Naming QGIS's NumPy makes pip choose a release that fits it.
        wanted = [REQUIREMENTS[package], f"numpy=={NUMPY_SERIES}.*"]
        if _run(python, [*pip, *plain, *wanted], {"TMPDIR": scratch}, log).returncode:
            raise InstallError(
                tr("pip failed; its own words are in the log above. Check the internet connection.")
            )
        for pattern in _NEVER_KEPT:
            for path in list(staged.glob(pattern)):
                shutil.rmtree(path)
        log.log(tr("pip's copy of NumPy is discarded: QGIS keeps its own."))

        _try_import(python, package, staged, log)
        if folder.exists():
            folder.rename(Path(scratch, "replaced"))
        staged.rename(folder)


def manual_command(packages: list[str]) -> str:
    """For a terminal. It installs in the user's home, and pins NumPy so that pip leaves it be."""
    words = [*terminal_words(), "-m", "pip", "install", "--user", "--upgrade"]
    if Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists():
        words.append("--break-system-packages")
    words += [*packages, f"numpy=={np.__version__}"]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _find_pip(python: Python, log: Log) -> list[str]:
    """The arguments that run pip: the installed one, or else the wheel that Python comes with."""
    wheels = Path(sysconfig.get_path("stdlib"), "ensurepip").glob("_bundled/pip-*.whl")
    for pip in (["-m", "pip"], *([str(wheel / "pip")] for wheel in wheels)):
        if not _run(python, [*pip, "--version"], {}, log).returncode:
            return pip
    if flatpak_id():
        message = tr(
            "this Flatpak has no pip. Install the org.kde.Sdk that `flatpak info {id}` names, "
            "start QGIS once with `flatpak run --devel {id}`, and run this again."
        )
        raise InstallError(message.format(id=flatpak_id()))
    raise InstallError(tr("QGIS's Python has no pip. Install its package, python3-pip."))


def _try_import(python: Python, package: str, folder: Path, log: Log) -> None:
    search_path = {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])}
    trial = _run(python, ["-c", f"import {package}"], search_path, log)
    # QGIS itself is signed apart from its interpreter, and may load what that one may not.
    if trial.returncode and is_signature_refusal(trial.stdout):
        log.log(tr("macOS does not let this Python try the package, so QGIS will try it."))
    elif trial.returncode:
        raise InstallError(tr("it was fetched, but does not load in this QGIS."))


def _run(
    python: Python, arguments: list[str], variables: dict[str, str], log: Log
) -> subprocess.CompletedProcess[str]:
    """Run Python with its output in the log."""
    command, output = [str(python.path), *arguments], ""
    plain_output = {"PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"}
    environment = {**os.environ, **python.variables, **plain_output, **variables}
    # No shell is used, and no part of the command comes from the user.
    with subprocess.Popen(  # nosec B603
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process, ThreadPoolExecutor(1) as reader:
        # Another thread waits for each line, so that Cancel is heard while pip is silent.
        lines = iter(process.stdout or ())
        while True:
            line = reader.submit(next, lines, "")
            while not log.is_cancelled() and not line.done():
                wait([line], _CANCEL_POLL_S)
            if log.is_cancelled():
                process.kill()
                raise CancelledError
            if not line.result():
                return subprocess.CompletedProcess(command, process.wait(), output)
            output += line.result()
            log.log(line.result().rstrip())
