"""The aim of one sensor on the exact model: the best, and of equal ones the most central."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...domain.results import COVERED
from ...domain.sensor import Sensor
from ...runtime.jit import kernel
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...search.filming import PrivateView
from ...search.neighbourhood import Neighbourhood
from ...sensing.detection import Offset, angles_in_view_deg
from ...sensing.membership import Optics
from ...sensing.picture import axes_of

# Steps and the furthest turn of the search, as shares of the field of view.
_STEPS = (1 / 64, 1 / 256, 1 / 1024)
_SLACK = 1 / 12
# A turn must add this share of the gain, or it only follows the rounding.
_LEAST_RISE = 1e-7
# Soft edges make no two aims equal. Centring may cost this share of the sensor's gain.
_SOFT_LOSS = 2e-6
# Looking down, to leave out the sky, may cost this share.
_SKY_LOSS, _SKY_HALVINGS = 3e-4, 6
# Away from private ground, turns and nods of these shares of the view are tried.
_EVASIONS = (1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2)
# A required target is held at this, which rounding cannot take under the mark.
_PASSING = COVERED + 1e-3
# A sensor is there for the cells where it makes this much difference.
_DECISIVE = 0.02
# Where the whole way to the centre loses coverage, these shares of it are tried.
_APPROACHES = (1.0, 0.5, 0.25)
# Finer than any mount.
_NEGLIGIBLE_TURN_DEG = 1e-3
_AZIMUTH, _TILT = range(2)


class Aiming:
    """For one sensor of a neighbourhood's group, while all others stay as they are."""

    def __init__(self, near: Neighbourhood, index: int, context: SearchContext) -> None:
        sensor, filming = near.sensors[index], near.problem.filming
        self._sensor, self._context = sensor, context
        self._aim_deg = np.array([sensor.azimuth_deg, sensor.tilt_deg])
        self._fovs_deg = np.array([sensor.kind.hfov_deg, sensor.kind.vfov_deg])
        self._private = None if filming is None else PrivateView(filming, sensor)
        slack = max(_EVASIONS) if self._films(self._aim_deg) else _SLACK
        visible, others = (
            near.in_sight_of(sensor, slack * sensor.kind.hfov_deg),
            near.without([index]),
        )
        decisive = others.decisive(sensor, visible.cells)
        # If it adds nothing, it may as well look straight at what it sees.
        decisive = decisive if decisive.any() else np.ones(len(decisive))
        self._visible, self._decisive = visible.only(decisive > 0), decisive[decisive > 0]
        cells = self._visible.cells
        self._worth = near.weights[cells] * self._decisive
        listed = cells.searchsorted(np.uint32(near.frame.cell_count))
        shares = near.world.listed["required_share"][cells[listed:] - near.frame.cell_count]
        self._required = listed + np.flatnonzero(shares)
        self._lacking = others.missed(cells[self._required]) - (1 - _PASSING)
        self._chances, self._passed, self._gain = self._score(self._aim_deg)

    def best(self) -> Sensor:
        if self._films(self._aim_deg):
            self._evade()
        self._improve()
        self._centre()
        if self._visible.optics.takes_picture:
            self._lower()
        return replace(self._sensor, azimuth_deg=self._aim_deg[0], tilt_deg=self._aim_deg[1])

    def _evade(self) -> None:
        """Take the best of some aims nearby that film nothing private, if there is one."""
        kind, start_deg, self._passed = self._sensor.kind, self._aim_deg, -1
        turns = [0, *(sign * share for share in _EVASIONS * kind.pans for sign in (1, -1))]
        for shares in itertools.product(turns, [0, *(-share for share in _EVASIONS * kind.tilts)]):
            self._turn_to(start_deg + shares * self._fovs_deg, self._gain)

    def _improve(self) -> None:
        """A pattern search, with ever smaller steps."""
        kind, start_deg, turn_deg = self._sensor.kind, self._aim_deg, np.zeros(2)
        axes_deg = np.diag(self._fovs_deg)[[kind.pans, kind.tilts]]
        for step_deg in (sign * s * axis for s in _STEPS for axis in axes_deg for sign in (1, -1)):
            while (abs(turn_deg + step_deg) <= _SLACK * self._fovs_deg).all() and self._turn_to(
                start_deg + (turn_deg + step_deg), np.nextafter(self._gain * (1 + _LEAST_RISE), 1e9)
            ):
                turn_deg = turn_deg + step_deg

    def _centre(self) -> None:
        """Leave equal margins round what the sensor is there for, as far as that costs nothing."""
        kind, optics = self._sensor.kind, self._visible.optics
        least_gain = self._gain * (1 - (1e-12 if optics.crisp else _SOFT_LOSS))
        offsets_m = self._visible.only(self._chances * self._decisive > _DECISIVE).offsets_m()
        # A picture's axes turn with it, so each angle moves the other.
        axes = [_TILT] * kind.tilts + [_AZIMUTH] * kind.pans
        for axis in axes * (1 + optics.takes_picture) if len(offsets_m) else ():
            off_centre_deg = _middle_deg(optics, self._aim_deg, offsets_m)[axis]
            if optics.takes_picture and axis == _AZIMUTH:
                off_centre_deg /= max(math.cos(math.radians(self._aim_deg[_TILT])), 0.5)
            for share in _APPROACHES if abs(off_centre_deg) > _NEGLIGIBLE_TURN_DEG else ():
                turn_deg = share * off_centre_deg * np.eye(2)[axis]
                if self._turn_to(self._aim_deg + turn_deg, least_gain):
                    break

    def _lower(self) -> None:
        """Look down until no sky is in the picture, as far as that costs next to nothing."""
        least_gain = self._gain * (1 - (1e-12 if self._visible.optics.crisp else _SKY_LOSS))
        nod_deg = self._aim_deg[_TILT] + self._fovs_deg[_TILT] / 2
        for halvings in range(_SKY_HALVINGS if nod_deg > 0 else 0):
            step_deg = np.array([0, nod_deg / 2**halvings])
            if self._turn_to(self._aim_deg - step_deg, least_gain) and halvings == 0:
                return

    def _turn_to(self, aim_deg: NDArray[np.float64], least_gain: float) -> bool:
        """If that passes more required targets, or as many with so much gain."""
        if abs(aim_deg[1]) > 90 or self._context.is_out_of_time():
            return False
        chances, passed, gain = self._score(aim_deg)
        is_taken = (passed, gain) >= (self._passed, least_gain) and not self._films(aim_deg)
        if is_taken:
            self._aim_deg, self._chances, self._passed, self._gain = aim_deg, chances, passed, gain
        return is_taken

    def _films(self, aim_deg: NDArray[np.float64]) -> bool:
        return self._private is not None and self._private.films(aim_deg)

    def _score(self, aim_deg: NDArray[np.float64]) -> tuple[NDArray[np.float32], int, float]:
        checkpoint(self._context.monitor, 0.0)
        self._context.stats.count(1)
        chances, own = self._visible.footprint(*aim_deg).chances, self._required
        passed = np.count_nonzero(chances[own] * self._decisive[own] >= self._lacking)
        return chances, passed, float((chances * self._worth).sum())


@kernel
def _middle_deg(optics: Optics, aim_deg: NDArray, offsets_m: NDArray) -> tuple[float, float]:
    """How far right of the axis, and above it, the middle of the targets' extent lies."""
    axes = axes_of(aim_deg[0], aim_deg[1])
    left = bottom = 180.0
    right = top = -180.0
    for own in offsets_m:
        offset = Offset(own[0], own[1], own[2], own[3])
        aside_deg, above_deg = angles_in_view_deg(optics, axes, offset)
        if optics.takes_picture or offset.flat_m > 0:
            left, right = min(left, aside_deg), max(right, aside_deg)
        bottom, top = min(bottom, above_deg), max(top, above_deg)
    return (left + right) / 2, (bottom + top) / 2
