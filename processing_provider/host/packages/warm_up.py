"""Fills the cache of compiled kernels, by running tiny jobs like those of the planners.

It takes a process of its own: QGIS's may be unable to load the new packages until it restarts,
Cancel can end it at once, and a crash of the compiler harms nothing.
"""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from .... import core
from ....core.runtime.monitor import Monitor, PartMonitor
from .fetching import search_path
from .interpreter import Python

_PROGRESS = "Share compiled: "
# Kernels are cached by the name of the plugin's package, which need not be that of its folder.
_PROGRAM = """
import importlib, importlib.util, sys
path, module = sys.argv[1:]
name = module.partition(".")[0]
spec = importlib.util.spec_from_file_location(name, path)
sys.modules[name] = importlib.util.module_from_spec(spec)
importlib.import_module(module.rpartition(".")[0] + ".old_numpy").supply_array_annotation()
importlib.import_module(module).run_jobs()
"""
_SIDE_CELLS, _CELL_M = 12, 10.0


def compile_in_new_process(python: Python, packages: list[Path], monitor: Monitor) -> bool:
    """Whether it succeeded. `packages` are folders to look in first."""
    plugin = Path(core.__file__).parents[1] / "__init__.py"
    arguments = ["-c", _PROGRAM, str(plugin), __name__]
    return not python.run(arguments, search_path(packages), _Listener(monitor, 0, 1)).returncode


class _Listener(PartMonitor):
    def log(self, message: str) -> None:
        if message.startswith(_PROGRESS):
            self.report(float(message[len(_PROGRESS) :]))
        else:
            super().log(message)


def run_jobs() -> None:
    """Only through core's public functions, so that it holds whichever kernels they use."""
    steps = list(_steps())
    for done, step in enumerate(steps, 1):
        step()
        print(f"{_PROGRESS}{done / len(steps)}")


def _steps() -> Iterator[Callable[[], object]]:
    options = core.Options(core.Effort.QUICK)
    for problem, needs in _problems():
        terrain, model = problem.terrain, problem.model
        sensors = [core.Sensor(1, col, kind=problem.kind) for col in (1, _SIDE_CELLS - 2)]
        yield partial(core.compute_coverage, terrain, sensors, model, needs=needs)
        if problem.links is not None:
            yield partial(core.compute_network, terrain, sensors, problem.links, model)
        yield partial(core.optimize, problem, options=options)
        yield partial(core.optimize, problem, options=options, target_percent=80, of_reachable=True)


def _problems() -> Iterator[tuple[core.Problem, NDArray | None]]:
    """Each with the pixel density that its targets need."""
    rows, cols = np.indices((_SIDE_CELLS, _SIDE_CELLS))
    terrain = core.Terrain(5 * np.sin(rows / 2) * np.cos(cols / 3), _CELL_M, _CELL_M)
    range_m = _SIDE_CELLS * _CELL_M / 2

    cameras = core.Catalogue(
        core.Offer(core.SensorType(range_m, hfov_deg, height_m=4, pixels=1920), cost=cost)
        for hfov_deg, cost in ((100, 1), (40, 2))
    )
    needs = np.full(terrain.shape, 25.0)
    pictures = core.Model(view_shape=core.ViewShape.PICTURE)
    yield core.Problem(terrain, 3, cameras, pictures, needs=needs), needs

    mast, gateways = core.SensorType(range_m, 360, 180, height_m=10), [core.Node(0, 0, 10)]
    for model, links in (
        (core.Model(crisp=True), None),
        (core.Model(signal=core.Signal(868, 120)), None),
        (core.Model(crisp=True), core.Links(gateways)),
        (core.Model(signal=core.Signal(868, 120)), core.Links(gateways, mhz=868, budget_db=120)),
    ):
        yield core.Problem(terrain, 3, mast, model, sensors_per_site=1, links=links), None
