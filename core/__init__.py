"""The sensing model and the optimizers: arrays and metres in, arrays out.

The names in `__all__` are the public interface, which later releases keep. The modules
behind them may change.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from .domain.cabling import Cabling
from .domain.catalogue import Catalogue, Offer
from .domain.listed import ListedTargets
from .domain.model import LineOfSight, Model, ViewShape
from .domain.network import Network
from .domain.options import Effort, Method, Options
from .domain.privacy import PrivateGround
from .domain.problem import Problem
from .domain.radio import Links, Node, Propagation, Routing, Signal, Surroundings, Transceiver
from .domain.results import (
    Comparison,
    Coverage,
    CoverageFigures,
    Placement,
    Plan,
    Run,
    Summary,
    TTest,
)
from .domain.screens import Screen, Screens
from .domain.sensor import Sensor, SensorType
from .domain.sites import SiteCells, SitePoints
from .domain.terrain import Terrain
from .runtime.errors import CancelledError, InputError
from .runtime.monitor import Monitor, SilentMonitor

if TYPE_CHECKING:
    from .comparison import compare
    from .connection import compute_network
    from .coverage import compute_coverage
    from .placement import optimize

__all__ = [
    "Cabling",
    "CancelledError",
    "Catalogue",
    "Comparison",
    "Coverage",
    "CoverageFigures",
    "Effort",
    "InputError",
    "LineOfSight",
    "Links",
    "ListedTargets",
    "Method",
    "Model",
    "Monitor",
    "Network",
    "Node",
    "Offer",
    "Options",
    "Placement",
    "Plan",
    "PrivateGround",
    "Problem",
    "Propagation",
    "Routing",
    "Run",
    "Screen",
    "Screens",
    "Sensor",
    "SensorType",
    "Signal",
    "SilentMonitor",
    "SiteCells",
    "SitePoints",
    "Summary",
    "Surroundings",
    "TTest",
    "Terrain",
    "Transceiver",
    "ViewShape",
    "compare",
    "compute_coverage",
    "compute_network",
    "optimize",
]
# Imported on first use, so that the plugin loads quickly, and without Numba.
_NEED_NUMBA = {
    "compare": "comparison",
    "compute_coverage": "coverage",
    "compute_network": "connection",
    "optimize": "placement",
}


def __getattr__(name: str) -> Any:
    if name not in _NEED_NUMBA:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_NEED_NUMBA[name]}", __name__), name)
