"""How to find and run QGIS's own Python, as each system packages it."""

from __future__ import annotations

import os
import subprocess  # nosec B404
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import NamedTuple

from ....core.runtime.errors import CancelledError
from ....core.runtime.monitor import Monitor

_CANCEL_POLL_S = 0.1


class Python(NamedTuple):
    path: Path
    # What it needs in its environment.
    variables: dict[str, str]

    def run(
        self, arguments: list[str], variables: dict[str, str], monitor: Monitor
    ) -> subprocess.CompletedProcess[str]:
        """With its output in the log."""
        command, output = [str(self.path), *arguments], ""
        plain_output = {"PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8"}
        environment = {**os.environ, **self.variables, **plain_output, **variables}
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
            # Another thread waits for each line, so that Cancel is heard while it is silent.
            lines = iter(process.stdout or ())
            while True:
                line = reader.submit(next, lines, "")
                while not monitor.is_cancelled() and not line.done():
                    wait([line], _CANCEL_POLL_S)
                if monitor.is_cancelled():
                    process.kill()
                    raise CancelledError
                if not line.result():
                    return subprocess.CompletedProcess(command, process.wait(), output)
                output += line.result()
                monitor.log(line.result().rstrip())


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
