"""Gets a package into a folder of its own with pip. It needs no QGIS, so it is tested on Wine."""

from __future__ import annotations

import os
import shutil
import sys
import sysconfig
import uuid
from contextlib import contextmanager, suppress
from enum import Enum, auto
from pathlib import Path
from typing import Iterator

import numpy as np

from ....core.runtime.monitor import Monitor
from ..file_locks import move
from .interpreter import Python

NUMPY_SERIES = ".".join(np.__version__.split(".")[:2])
# With --target, pip also fetches these, which would then hide QGIS's own.
_NEVER_KEPT = ("numpy*", "setuptools*", "pkg_resources", "_distutils_hack")
_PIP_OPTIONS = (
    "--only-binary=:all:",
    "--no-input",
    "--no-user",
    "--disable-pip-version-check",
    "--no-warn-conflicts",
    # Bytecode has the longest paths, and Windows allows 260 characters.
    "--no-compile",
)


class FetchOutcome(Enum):
    INSTALLED = auto()
    # Installed too, but macOS kept the interpreter from loading it.
    UNTRIED = auto()
    NO_PIP = auto()
    PIP_FAILED = auto()
    DOES_NOT_LOAD = auto()


def fetch(requirement: str, folder: Path, python: Python, monitor: Monitor) -> FetchOutcome:
    """`folder` has the name to import. Only a package that loads gets its place there."""
    with _scratch_beside(folder) as scratch:
        pip = _find_pip(python, monitor)
        if pip is None:
            return FetchOutcome.NO_PIP
        staged = scratch / folder.name
        # Naming QGIS's NumPy makes pip choose a release that fits it.
        wanted = [requirement, f"numpy=={NUMPY_SERIES}.*"]
        command = [*pip, "install", "--target", str(staged), *_PIP_OPTIONS, *wanted]
        if python.run(command, {"TMPDIR": str(scratch)}, monitor).returncode:
            return FetchOutcome.PIP_FAILED
        for path in [path for pattern in _NEVER_KEPT for path in staged.glob(pattern)]:
            # NumPy 1.26 for Windows comes with an empty file that is named after its wheel.
            shutil.rmtree(path) if path.is_dir() else path.unlink()

        trial = python.run(["-c", f"import {folder.name}"], search_path([staged]), monitor)
        # QGIS itself is signed apart from its interpreter, and may load what that one may not.
        if trial.returncode and not is_signature_refusal(trial.stdout):
            return FetchOutcome.DOES_NOT_LOAD
        _replace(successor_of(folder), staged)
    take_up_successor(folder)
    return FetchOutcome.UNTRIED if trial.returncode else FetchOutcome.INSTALLED


def successor_of(folder: Path) -> Path:
    """Where a new copy waits for a restart, if Windows holds on to a library of the old one."""
    return folder.with_name(f"{folder.name}.new")


def take_up_successor(folder: Path) -> None:
    if successor_of(folder).is_dir():
        with suppress(OSError):
            _replace(folder, successor_of(folder))


def search_path(folders: list[Path]) -> dict[str, str]:
    """The environment in which another Python finds these first, and then what this one does."""
    return {"PYTHONPATH": os.pathsep.join(map(str, [*folders, *sys.path]))}


def is_signature_refusal(error: str) -> bool:
    """Whether macOS kept a signed program from loading a library of another maker."""
    return "not valid for use in process" in error


def _find_pip(python: Python, monitor: Monitor) -> list[str] | None:
    """The arguments that run pip: the installed one, or else the wheel that Python comes with."""
    wheels = Path(sysconfig.get_path("stdlib"), "ensurepip").glob("_bundled/pip-*.whl")
    for pip in (["-m", "pip"], *([str(wheel / "pip")] for wheel in wheels)):
        if not python.run([*pip, "--version"], {}, monitor).returncode:
            return pip
    return None


def _replace(folder: Path, new: Path) -> None:
    with _scratch_beside(folder) as scratch:
        if folder.exists():
            folder.rename(scratch / "replaced")
        move(new, folder)


@contextmanager
def _scratch_beside(folder: Path) -> Iterator[Path]:
    """Not a `TemporaryDirectory`, which fails if Windows keeps it from deleting one file."""
    scratch = folder.with_name(f"~{uuid.uuid4().hex[:6]}")
    scratch.mkdir(parents=True)
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
