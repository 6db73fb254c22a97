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

from ...core.runtime.errors import CancelledError
from ..log import Log
from ..translation import tr
from .dependencies import NUMPY_SERIES, REQUIREMENTS, package_folder

# With --target, pip also fetches these, which would then hide QGIS's own.
_NEVER_KEPT = ("numpy*", "setuptools*", "pkg_resources", "_distutils_hack")
_CANCEL_POLL_S = 0.1


class InstallError(Exception):
    """The message gives the cause."""


def install(package: str, log: Log) -> None:
    """Fetch `package` and try it. Only if it loads does it get its place in the profile."""
    python, folder = find_python(), package_folder(package)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        staged = Path(scratch, package)
        if not _run([python, "-m", "pip", "--version"], {}, log):
            raise InstallError(tr("QGIS's Python has no pip. Install its package, python3-pip."))
        pip = [python, "-m", "pip", "install", "--target", str(staged), "--only-binary=:all:"]
        plain = ["--no-input", "--no-user", "--disable-pip-version-check", "--no-warn-conflicts"]
        # Naming QGIS's NumPy makes pip choose a release that fits it.
        wanted = [REQUIREMENTS[package], f"numpy=={NUMPY_SERIES}.*"]
        if not _run([*pip, *plain, *wanted], {"TMPDIR": scratch}, log):
            raise InstallError(tr("pip failed; its own words are in the log above."))
        for pattern in _NEVER_KEPT:
            for path in list(staged.glob(pattern)):
                shutil.rmtree(path)
        log.log(tr("pip's copy of NumPy is discarded: QGIS keeps its own."))

        search_path = {"PYTHONPATH": os.pathsep.join([str(staged), *sys.path])}
        if not _run([python, "-c", f"import {package}"], search_path, log):
            raise InstallError(tr("it was fetched, but does not load in this QGIS."))
        if folder.exists():
            folder.rename(Path(scratch, "replaced"))
        staged.rename(folder)


def find_python() -> str:
    """QGIS's own interpreter. On Windows and macOS `sys.executable` is QGIS itself."""
    versioned = "python{}.{}".format(*sys.version_info)
    prefix, beside = Path(sys.base_exec_prefix), Path(sys.executable or "").parent
    candidates = (
        prefix / "python.exe",
        prefix / "bin" / versioned,
        beside / versioned,
        beside / "bin" / versioned,
        beside / "bin" / "python3",
        beside / "python",
    )
    for candidate in candidates:
        if candidate.is_file():
            return str(candidate)
    raise InstallError(tr("QGIS's Python was not found in {} or {}.").format(prefix, beside))


def manual_command(packages: list[str]) -> str:
    """For a terminal. It installs in the user's home, and pins NumPy so that pip leaves it be."""
    try:
        python = find_python()
    except InstallError:
        python = "python3"
    words = [python, "-m", "pip", "install", "--user", "--upgrade"]
    if Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists():
        words.append("--break-system-packages")
    words += [*packages, f"numpy=={np.__version__}"]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _run(command: list[str], variables: dict[str, str], log: Log) -> bool:
    """Run a command with its output in the log, and return whether it succeeded."""
    environment = {**os.environ, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8", **variables}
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
                return process.wait() == 0
            log.log(line.result().rstrip())
