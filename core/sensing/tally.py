"""What several sensors detect together: by their number, or by how their bearings cross."""

from __future__ import annotations

import copy
import math
from typing import Union

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.sensor import Sensor
from ..domain.window import Window
from .footprint import Footprint
from .poisson_binomial import include_each, unwatched
from .world import World


class Counts:
    """A target is covered once enough sensors detect it."""

    def __init__(self, target_count: int, redundancy: int) -> None:
        self._exactly = unwatched(target_count, redundancy)

    def include(self, sensor: Sensor, footprint: Footprint) -> None:
        include_each(self._exactly, *footprint)

    def copy(self) -> Counts:
        other = copy.copy(self)
        other._exactly = self._exactly.copy()
        return other

    def missed(self, targets: NDArray | slice = slice(None)) -> NDArray[np.float64]:
        """The chance that each is not covered."""
        return self._exactly[targets].sum(axis=1)

    def decisive(self, sensor: Sensor, targets: NDArray, count: int = 1) -> NDArray[np.float64]:
        """The chance that each lacks cover, and would have it if so many sensors there saw it."""
        return self._exactly[targets, -count:].sum(axis=1)

    def added(self, sensor: Sensor, footprints: list[Footprint]) -> NDArray[np.float64]:
        """To the chance of each target of the first footprint, by sensors that share a mast."""
        exactly = self._exactly[footprints[0].cells]
        missed, own = exactly.sum(axis=1), np.arange(len(exactly), dtype=np.uint32)
        for footprint in footprints:
            include_each(exactly, own, footprint.chances)
        return missed - exactly.sum(axis=1)


class Fixes:
    """A target is covered once the bearings of two sensors that detect it cross well enough."""

    def __init__(self, world: World, frame: Window, min_crossing_deg: float) -> None:
        self._world, self._frame = world, frame
        self._least_sine = math.sin(math.radians(min_crossing_deg)) - 1e-9
        # For each target, the pairs of sensors that give it a fix.
        self.pairs = np.zeros(frame.cell_count + len(world.listed), np.int32)
        self._seen: list[tuple[Sensor, NDArray[np.uint32]]] = []

    def include(self, sensor: Sensor, footprint: Footprint) -> None:
        targets = footprint.cells[footprint.chances > 0]
        self.pairs[targets] += self.partners(sensor, targets)
        self._seen.append((sensor, targets))

    def copy(self) -> Fixes:
        other = copy.copy(self)
        other.pairs, other._seen = self.pairs.copy(), list(self._seen)
        return other

    def missed(self, targets: NDArray | slice = slice(None)) -> NDArray[np.float64]:
        return (self.pairs[targets] == 0).astype(float)

    def decisive(self, sensor: Sensor, targets: NDArray, count: int = 1) -> NDArray[np.float64]:
        return self.missed(targets) * (self.partners(sensor, targets) > 0)

    def added(self, sensor: Sensor, footprints: list[Footprint]) -> NDArray[np.float64]:
        is_seen = np.any([footprint.chances for footprint in footprints], axis=0)
        return self.decisive(sensor, footprints[0].cells) * is_seen

    def partners(self, sensor: Sensor, targets: NDArray) -> NDArray[np.int32]:
        """For each target, the sensors so far that would give it a fix together with this one."""
        scene, places = self._world.scene, np.full(len(self.pairs), -1, np.int32)
        places[targets], counts = np.arange(len(targets)), np.zeros(len(targets), np.int32)
        rows, cols, _ = self._world.places_of(targets, self._frame)

        def arms_m(eye: Sensor, some: NDArray) -> NDArray[np.complex128]:
            south_m = (rows[some] - eye.row) * scene.cell_height_m
            return south_m + 1j * scene.cell_width_m * (cols[some] - eye.col)

        for other, theirs in self._seen:
            shared = places[theirs]
            shared = shared[shared >= 0]
            # It is 0 on either sensor's own cell, where there is no bearing.
            turn = arms_m(sensor, shared) * arms_m(other, shared).conj()
            counts[shared] += (abs(turn.imag) >= self._least_sine * abs(turn)) & (turn.imag != 0)
        return counts


Tally = Union[Counts, Fixes]


def new_tally(world: World, model: Model, frame: Window) -> Tally:
    if model.min_crossing_deg is not None:
        return Fixes(world, frame, model.min_crossing_deg)
    return Counts(frame.cell_count + len(world.listed), model.redundancy)
