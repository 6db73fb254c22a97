"""Moves files on Windows, which refuses while any program has one open."""

from __future__ import annotations

import time
from pathlib import Path

# A virus scanner lets go of a new file within that time, and so does a map that is being drawn.
PAUSES_S: tuple[float, ...] = (0.05, 0.15, 0.3, 0.5, 1.0, 1.0)


def move(source: Path, target: Path) -> None:
    """As `Path.replace`, but it outwaits a brief lock."""
    for pause_s in PAUSES_S:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(pause_s)
        else:
            return
    source.replace(target)
