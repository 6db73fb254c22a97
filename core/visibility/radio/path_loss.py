"""Free space, delta-Bullington diffraction (ITU-R P.1812, section 4.3) and the terminals' loss."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import as_float, inner_kernel
from ..scene import Scene
from .profile import Path, Profile, path_length_m, path_steps, trace_profile
from .ray import Ray, obstruction_of, ray_over
from .spherical_earth import clears_sphere, spherical_loss_db
from .terminal import knife_edge_db, terminal_at
from .wave import Wave

# The loss over 1 m at 1 MHz.
_FREE_SPACE_DB = -27.6
# Under this diffraction parameter an edge is too far below the ray to matter.
_HARMLESS_EDGE = -0.78


@inner_kernel
def path_loss_db(
    scene: Scene, wave: Wave, path: Path, stride: int, limit_db: float, profile: Profile
) -> float:
    """The median loss: exact with a `stride` of 1, 0 within a cell, and NaN to nodata.

    Where the obstacles alone take more than `limit_db`, only that part is returned. More points
    can only add to it, so it is then a lower bound of the exact loss at any stride.
    """
    if path_steps(path) == 0:
        return 0.0
    points = trace_profile(scene, path, stride, profile)
    length_m = path_length_m(scene, path)
    start = terminal_at(scene, wave, path.start_row, path.start_col, path.start_height_m)
    end = terminal_at(scene, wave, path.end_row, path.end_col, path.end_height_m)
    for point in range(points if start.bare_m + end.bare_m > 0 else 0):
        along_m = profile.along[point] * length_m
        if along_m <= start.bare_m or length_m - along_m <= end.bare_m:
            profile.surface_m[point] = profile.ground_m[point]
    ray = ray_over(wave, profile, points, length_m, start.height_m, end.height_m)
    loss_db = obstacle_loss_db(wave, profile, ray) + (start.loss_db + end.loss_db + scene.offset_db)
    return loss_db + smooth_earth_db(wave, profile, ray) if loss_db <= limit_db else loss_db


def free_space_reach_m(wave: Wave, loss_db: float) -> float:
    """How far a wave gets before free space alone has taken `loss_db`."""
    return 10 ** min((loss_db - _FREE_SPACE_DB) / 20, 100) / wave.mhz


@inner_kernel
def obstacle_loss_db(wave: Wave, profile: Profile, ray: Ray) -> float:
    """Free space plus Bullington's loss over the surface."""
    distance_m2 = ray.length_m**2 + (ray.end_m - ray.start_m) ** 2
    free_db = _FREE_SPACE_DB + 10 * math.log10(wave.mhz**2 * distance_m2)
    return free_db + _bullington_db(wave, ray, profile.along, profile.surface_m)


@inner_kernel
def smooth_earth_db(wave: Wave, profile: Profile, ray: Ray) -> float:
    """The "delta": what a smooth Earth takes beyond the loss that Bullington's method gives it."""
    start_m, end_m = _effective_heights_m(profile, ray)
    if clears_sphere(wave, ray.length_m, start_m, end_m):
        return 0.0
    sphere_db = spherical_loss_db(wave, ray.length_m, start_m, end_m)
    if sphere_db == 0:
        return 0.0
    over_sphere = Ray(ray.points, ray.length_m, start_m, end_m, ray.bulge_m)
    return max(sphere_db - _bullington_db(wave, over_sphere, profile.along, profile.smooth_m), 0.0)


@inner_kernel
def _bullington_db(
    wave: Wave, ray: Ray, along: NDArray[np.float32], heights_m: NDArray[np.float32]
) -> float:
    """L_bull: one knife edge, where the two horizons meet, or else at the closest point."""
    obstruction = obstruction_of(ray, along, heights_m)
    per_m2 = 2 / (wave.wavelength_m * ray.length_m)
    if obstruction.highest_m > 0:
        nu = math.sqrt(per_m2 * obstruction.from_start_m * obstruction.from_end_m)
    else:
        nu = -math.sqrt(per_m2 * obstruction.closest_m2)
    if nu <= _HARMLESS_EDGE:
        return 0.0
    edge_db = knife_edge_db(nu)
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * ray.length_m / 1000)


@inner_kernel
def _effective_heights_m(profile: Profile, ray: Ray) -> tuple[float, float]:
    """The antennas' heights above the smooth Earth that is fitted to the ground.

    That is the least-squares line, lowered by the highest obstruction, and not above the ground
    at either antenna.
    """
    last = ray.points - 1
    # Twice the integral of the height over t, and six times that of the height times t.
    area = moment = before = here = 0.0
    for point in range(ray.points):
        after = as_float(profile.along[np.uint64(min(point + 1, last))])
        strip = profile.ground_m[np.uint64(point)] * (after - before)
        area += strip
        moment += strip * (before + here + after)
        before, here = here, after
    start_m, end_m = 2 * area - moment, moment - area

    over_flat_earth = Ray(ray.points, ray.length_m, ray.start_m, ray.end_m, 0.0)
    obstruction = obstruction_of(over_flat_earth, profile.along, profile.ground_m)
    if obstruction.highest_m > 0:
        share = obstruction.highest_m / (obstruction.from_start_m + obstruction.from_end_m)
        start_m -= share * obstruction.from_start_m
        end_m -= share * obstruction.from_end_m
    return (
        ray.start_m - min(start_m, profile.ground_m[0]),
        ray.end_m - min(end_m, profile.ground_m[last]),
    )
