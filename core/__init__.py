"""The sensing model and the optimizers: arrays and metres in, arrays out.

The names in `__all__` are the public interface, which later releases keep. The modules
behind them may change.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from .errors import CancelledError, InputError
from .model import LineOfSight, Model
from .monitor import SilentMonitor
from .options import Effort, Method, Options
from .problem import Problem
from .sensor import Sensor, SensorType
from .sites import SiteCells, SitePoints
from .terrain import Terrain

if TYPE_CHECKING:
    from .comparison import compare
    from .coverage import compute_coverage
    from .placement import optimize

__all__ = [
    "CancelledError",
    "Effort",
    "InputError",
    "LineOfSight",
    "Method",
    "Model",
    "Options",
    "Problem",
    "Sensor",
    "SensorType",
    "SilentMonitor",
    "SiteCells",
    "SitePoints",
    "Terrain",
    "compare",
    "compute_coverage",
    "optimize",
]
# Imported on first use, so that the plugin loads quickly, and without Numba.
_NEED_NUMBA = {"compare": "comparison", "compute_coverage": "coverage", "optimize": "placement"}


def __getattr__(name: str) -> Any:
    if name not in _NEED_NUMBA:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_NEED_NUMBA[name]}", __name__), name)
