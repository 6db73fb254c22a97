"""A quick ceiling on what any aim collects, from the targets' worth by sectors of bearing."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import inner_kernel, kernel
from ..sensing.membership import Optics, angular_membership

_SECTORS = 256
_SECTOR_DEG = 360 / _SECTORS
# The most by which `_bearing_deg` is wrong.
_ERROR_DEG = 0.25
# In a picture, the bearing tells little of a target that is steeper than this.
_STEEP_DEG = 20.0
_STEEP_COSINE = math.cos(math.radians(_STEEP_DEG))
# Further round than the first angle, any other target is off the picture's middle by the second.
_BEHIND_DEG, _BEHIND_TILT_DEG = 135.0, 62.0
# Leaving out a lower membership, and rounding to single precision, lose under this share.
_NEGLIGIBLE, _MARGIN = 1e-6, 5e-5


class Compass(NamedTuple):
    """Kernels overwrite the last two."""

    steep_cosine2: float
    shares: NDArray[np.float32]  # the most that counts of a sector, by its turn from the aim's
    worths: NDArray[np.float64]  # by sector; the last holds what counts for every aim
    sums: NDArray[np.float32]  # by sector of the aim, twice round

    @classmethod
    def of(cls, optics: Optics) -> Compass:
        shares = np.empty(_SECTORS, np.float32)
        _set_shares(optics, shares)
        counted = np.flatnonzero(shares > _NEGLIGIBLE)
        return cls(
            _STEEP_COSINE**2 if optics.takes_picture else 0.0,
            shares[counted[0] : counted[-1] + 1],
            np.zeros(_SECTORS + 1),
            np.zeros(2 * _SECTORS, np.float32),
        )


@inner_kernel
def add_worth(compass: Compass, east_m: float, north_m: float, up_m: float, worth: float) -> None:
    flat_m2, sector = east_m**2 + north_m**2, _SECTORS
    if flat_m2 > compass.steep_cosine2 * (flat_m2 + up_m**2):
        sector = int(_bearing_deg(east_m, north_m) * (1 / _SECTOR_DEG) + _SECTORS) % _SECTORS
    compass.worths[sector] += worth


@inner_kernel
def take_ceiling(compass: Compass) -> float:
    """Of the worth that was added, which is then cleared."""
    _, shares, worths, sums = compass
    total = most = everywhere = float(worths[_SECTORS])
    for sector in range(_SECTORS):
        worth, aims = np.float32(worths[sector]), sums[sector:]
        if worth > 0:
            total += worths[sector]
            for turn in range(len(shares)):
                aims[np.uint64(turn)] += worth * shares[np.uint64(turn)]
    for aim in range(_SECTORS):
        most = max(most, everywhere + sums[aim] + sums[aim + _SECTORS])
        worths[aim] = sums[aim] = sums[aim + _SECTORS] = 0.0
    worths[_SECTORS] = 0.0
    return most + _MARGIN * total


@inner_kernel
def _bearing_deg(east_m: float, north_m: float) -> float:
    """Several times faster than an arctangent."""
    east, north = abs(east_m), abs(north_m)
    ratio = min(east, north) / max(east, north)
    octant_deg = ratio * (45.0 + 15.64 * (1.0 - ratio))
    quadrant_deg = octant_deg if east < north else 90.0 - octant_deg
    return math.copysign(quadrant_deg if north_m > 0 else 180.0 - quadrant_deg, east_m)


@kernel
def _set_shares(optics: Optics, shares: NDArray[np.float32]) -> None:
    for index in range(_SECTORS):
        turn_deg = abs(index - _SECTORS // 2) * _SECTOR_DEG
        least_deg = max(turn_deg - _SECTOR_DEG - _ERROR_DEG, 0.0)
        if not optics.takes_picture:
            shares[index] = angular_membership(optics.pan, least_deg)
            continue
        # Past a right angle the sine falls again, up to where the target is behind the camera.
        most_deg = min(turn_deg + _SECTOR_DEG + _ERROR_DEG, _BEHIND_DEG)
        sine = min(math.sin(math.radians(least_deg)), math.sin(math.radians(most_deg)))
        beside = angular_membership(optics.pan, math.degrees(math.asin(_STEEP_COSINE * sine)))
        behind = angular_membership(optics.tilt, _BEHIND_TILT_DEG)
        shares[index] = max(
            beside if least_deg < _BEHIND_DEG else 0.0, behind if most_deg == _BEHIND_DEG else 0.0
        )
