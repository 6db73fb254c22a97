"""Which of some given sensors reach a gateway, and by what routes."""

from __future__ import annotations

import functools
from concurrent.futures import Executor
from typing import Callable, Sequence

from .domain.model import Model
from .domain.network import Network
from .domain.radio import Links
from .domain.sensor import Sensor
from .domain.terrain import Terrain
from .domain.window import Window
from .network.routing import network_of, warm_up_network
from .runtime.compilation import compile_by
from .runtime.memory import require_memory_to_read
from .runtime.monitor import Monitor, SilentMonitor
from .runtime.workers import workers_on


def compute_network(
    terrain: Terrain,
    sensors: Sequence[Sensor],
    links: Links,
    model: Model = Model(),
    *,
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Network:
    """Routes by the links' rule of routing, and the figures of their links.

    Of `model`, only the line of sight, the planet's radius and the propagation matter.
    """
    return _connect(terrain, terrain.window, sensors, links, model, monitor, executor)


def connect_on_part(
    read_terrain: Callable[[Window], Terrain],
    sensors: Sequence[Sensor],
    links: Links,
    model: Model,
    monitor: Monitor,
) -> Network:
    """The same for a terrain that need not fit in memory. Reads the nodes' bounding box."""
    window = functools.reduce(Window.union, (sensor.cell for sensor in sensors), links.window)
    corner = read_terrain(Window.of_cell(window.top, window.left))
    require_memory_to_read(window.shape, corner.has_bare_earth)
    return _connect(read_terrain(window), window, sensors, links, model, monitor, None)


def _connect(
    terrain: Terrain,
    window: Window,
    sensors: Sequence[Sensor],
    links: Links,
    model: Model,
    monitor: Monitor | None,
    executor: Executor | None,
) -> Network:
    monitor = monitor or SilentMonitor()
    compile_by([warm_up_network], monitor)
    with workers_on(executor) as workers:
        return network_of(terrain, sensors, links, model, workers, monitor, window)
