"""How the terrain of a profile stands to the straight ray between two antennas.

Positions are shares t of the path's length. Where terrain stands h above the ray, h / t and
h / (1 - t) are its slopes as seen from the two antennas. Their product is the square of h in
radii of the first Fresnel zone, but for a factor that the whole path shares. So a point takes
one division and no square root.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import as_float, inner_kernel
from .profile import Profile
from .wave import Wave


class Ray(NamedTuple):
    """The line between two antennas, over the first `points` of a profile."""

    points: int
    length_m: float
    start_m: float  # on the profile's datum
    end_m: float
    bulge_m: float  # the Earth rises this times t (1 - t) towards it


class Obstruction(NamedTuple):
    """Extremes over the points between the antennas. All but the last are 0 under a clear ray."""

    highest_m: float  # h
    from_start_m: float  # h / t
    from_end_m: float  # h / (1 - t)
    deepest_m2: float  # h² / (t (1 - t)), of points above the ray
    closest_m2: float  # the least of the same, of all points; infinite without any


@inner_kernel
def ray_over(
    wave: Wave, profile: Profile, points: int, length_m: float, start_m: float, end_m: float
) -> Ray:
    """The ray between antennas at these heights above the ground."""
    start_m, end_m = profile.ground_m[0] + start_m, profile.ground_m[points - 1] + end_m
    return Ray(points, length_m, start_m, end_m, length_m**2 / (2 * wave.earth_radius_m))


@inner_kernel
def obstruction_of(
    ray: Ray, along: NDArray[np.float32], heights_m: NDArray[np.float32]
) -> Obstruction:
    start_m, bulge_m = np.float32(ray.start_m), np.float32(ray.bulge_m)
    climb_m = np.float32(ray.end_m - ray.start_m)
    highest = from_start = from_end = deepest = _bits(np.float32(0))
    closest = _bits(np.float32(np.inf))
    for point in range(1, ray.points - 1):
        done = along[np.uint64(point)]
        rest = np.float32(1) - done
        above_m = heights_m[np.uint64(point)] - start_m - (climb_m - bulge_m * rest) * done
        scaled_m = above_m / (done * rest)
        highest = max(highest, _bits(above_m))
        from_start = max(from_start, _bits(scaled_m * rest))
        from_end = max(from_end, _bits(scaled_m * done))
        deepest = max(deepest, _bits(scaled_m * abs(above_m)))
        closest = min(closest, _bits(scaled_m * above_m))
    return Obstruction(
        _number(highest), _number(from_start), _number(from_end), _number(deepest), _number(closest)
    )


@inner_kernel
def fresnel_clearance(wave: Wave, profile: Profile, ray: Ray) -> float:
    """The least height of the ray above the surface, in radii of the first Fresnel zone.

    It is negative where the ray is blocked, and infinite with no point between the antennas.
    """
    obstruction = obstruction_of(ray, profile.along, profile.surface_m)
    zone_m2 = wave.wavelength_m * ray.length_m
    if obstruction.deepest_m2 > 0:
        return -math.sqrt(obstruction.deepest_m2 / zone_m2)
    return math.sqrt(obstruction.closest_m2 / zone_m2)


@inner_kernel
def _bits(number: np.float32) -> np.int32:
    """Positive floats are ordered as their bits are, and negative ones have negative bits.

    Without `fastmath`, LLVM vectorises the greatest of whole numbers but not that of floats.
    """
    return np.float32(number).view(np.int32)


@inner_kernel
def _number(bits: np.int32) -> float:
    return as_float(np.int32(bits).view(np.float32))
