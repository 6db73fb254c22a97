"""How to start QGIS's own Python, as each system packages it."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import NamedTuple


class Python(NamedTuple):
    path: Path
    # What it needs in its environment.
    variables: dict[str, str]


def find_python() -> Python | None:
    """On Windows and macOS `sys.executable` is QGIS itself."""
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
    for candidate in filter(Path.is_file, candidates):
        # A bundle for macOS keeps the interpreter apart from its library, which it cannot find.
        is_apart = prefix not in candidate.parents and (prefix / "lib" / versioned).is_dir()
        return Python(candidate, {"PYTHONHOME": str(prefix)} if is_apart else {})
    return None


def flatpak_id() -> str:
    """Empty unless QGIS runs as a Flatpak."""
    return os.environ.get("FLATPAK_ID", "")


def terminal_words() -> list[str]:
    """What a user types to start this Python, with pip."""
    if flatpak_id():
        return ["flatpak", "run", "--devel", "--command=python3", flatpak_id()]
    python = find_python()
    if python is None:
        return ["python3"]
    settings = [f"{name}={value}" for name, value in python.variables.items()]
    return [*(["env", *settings] if settings else []), str(python.path)]
