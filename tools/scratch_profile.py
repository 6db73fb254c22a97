"""Runs `qgis_process` in a profile of its own, so that the user's is never touched."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from .checkout import PACKAGE, ROOT


class ScratchProfile:
    """An empty QGIS profile under `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder / "profiles" / "default"
        self.plugin_folder = self.folder / "python" / "plugins" / PACKAGE
        self.plugin_folder.parent.mkdir(parents=True)

        # Debian 12's wrapper passes an option that qgis_process refuses.
        program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
        if program is None:
            raise FileNotFoundError("qgis_process is not on PATH. Install QGIS.")
        commands = folder / "bin"
        commands.mkdir(mode=0o700)
        (commands / "qgis_process").symlink_to(program)
        # QGIS takes its Python library from the first python3 on PATH, which must be its own.
        path = [str(commands), str(Path(program).parent), os.environ["PATH"]]
        self.environment = {
            **os.environ,
            "PATH": os.pathsep.join(path),
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
            "XDG_RUNTIME_DIR": str(commands),
        }

    @classmethod
    def with_checkout(cls, folder: Path) -> ScratchProfile:
        profile = cls(folder)
        profile.plugin_folder.symlink_to(ROOT)
        profile.enable_plugin()
        return profile

    def enable_plugin(self, folder_name: str = PACKAGE) -> None:
        self.output_of("plugins", "enable", folder_name)

    def call(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            ["qgis_process", *arguments],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            check=False,
        )

    def output_of(self, *arguments: str) -> str:
        done = self.call(*arguments)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(done.args)} failed:\n{done.stdout}\n{done.stderr}")
        return done.stdout

    def run(self, algorithm: str, **parameters: object) -> dict[str, Any]:
        """Run an algorithm or a model file, and return its results. Give absolute paths."""
        values = [
            f"{name}={each}"
            for name, value in parameters.items()
            for each in (value if isinstance(value, list) else [value])
        ]
        return json.loads(self.output_of("--json", "run", algorithm, "--", *values))["results"]
