"""Where the checkout is, and how to import it whatever its folder is called."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path

PACKAGE = "sensor_placement"
ROOT = Path(__file__).resolve().parents[1]
# Real terrain and an independent scorer; optional, and never part of the repository.
SHARED = ROOT.parent / "shared"


def import_checkout() -> None:
    """Make `import sensor_placement` give this checkout."""
    if PACKAGE in sys.modules:
        return
    spec = importlib.util.spec_from_file_location(PACKAGE, ROOT / "__init__.py")
    if spec is None or spec.loader is None:
        raise ImportError(f"{ROOT} is not a Python package")
    sys.modules[PACKAGE] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[PACKAGE])
