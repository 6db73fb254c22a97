"""Installs a package in the profile, without touching what QGIS came with, and says how it went."""

from __future__ import annotations

import shlex
import subprocess  # nosec B404
import sys
import sysconfig
from pathlib import Path

import numpy as np

from ....core.runtime.monitor import Monitor
from ...translation import tr
from ..log import Log
from .dependencies import REQUIREMENTS, package_folder
from .fetching import FetchOutcome, fetch, successor_of
from .interpreter import find_python, flatpak_id, terminal_words
from .warm_up import compile_in_new_process


class InstallError(Exception):
    """The message gives the cause."""


def install(package: str, log: Log) -> None:
    python = find_python()
    if python is None:
        raise InstallError(tr("QGIS's Python was not found in {}.").format(sys.base_exec_prefix))
    outcome = fetch(REQUIREMENTS[package], package_folder(package), python, log)
    if outcome is FetchOutcome.NO_PIP:
        raise InstallError(_lack_of_pip())
    if outcome is FetchOutcome.PIP_FAILED:
        raise InstallError(
            tr("pip failed; its own words are in the log above. Check the internet connection.")
        )
    if outcome is FetchOutcome.DOES_NOT_LOAD:
        raise InstallError(tr("it was fetched, but does not load in this QGIS."))
    log.log(tr("pip's copy of NumPy is discarded: QGIS keeps its own."))
    if outcome is FetchOutcome.UNTRIED:
        log.log(tr("macOS does not let this Python try the package, so QGIS will try it."))


def compile_planners(monitor: Monitor) -> None:
    """Saves the first plan its wait. Without this it still runs, so a failure is only a warning."""
    monitor.log(
        tr(
            "Compiling the planners for this computer, which takes a minute or two the first time. "
            "If you cancel, the packages stay, and your first plan compiles the rest."
        )
    )
    folders = [package_folder(package) for package in REQUIREMENTS]
    newest_first = [each for each in (*map(successor_of, folders), *folders) if each.is_dir()]
    python = find_python()
    try:
        is_compiled = python is not None and compile_in_new_process(python, newest_first, monitor)
    except OSError as error:
        monitor.log(str(error))
        is_compiled = False
    if not is_compiled:
        monitor.warn(tr("The planners were not compiled, so your first plan will take longer."))


def manual_command(packages: list[str]) -> str:
    """For a terminal. It installs in the user's home, and pins NumPy so that pip leaves it be."""
    words = [*terminal_words(), "-m", "pip", "install", "--user", "--upgrade"]
    if Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists():
        words.append("--break-system-packages")
    words += [*packages, f"numpy=={np.__version__}"]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _lack_of_pip() -> str:
    if flatpak_id():
        message = tr(
            "this Flatpak has no pip. Install the org.kde.Sdk that `flatpak info {id}` names, "
            "start QGIS once with `flatpak run --devel {id}`, and run this again."
        )
        return message.format(id=flatpak_id())
    return tr("QGIS's Python has no pip. Install its package, python3-pip.")
