"""Diffraction over a smooth sphere: ITU-R P.1812, section 4.3."""

from __future__ import annotations

import math

from ...runtime.jit import inner_kernel
from .wave import Wave

# The share of the first Fresnel zone's radius that must be clear for no loss.
_LOSSLESS_CLEARANCE = 0.552


@inner_kernel
def clears_sphere(wave: Wave, length_m: float, start_m: float, end_m: float) -> bool:
    """A quick test that antennas at these heights, or higher, surely lose nothing to it.

    At a share t of the way, the ray's height over √(t (1 - t)) is at least twice the geometric
    mean of the two heights, less the Earth's part. The Fresnel radius over the same is constant.
    """
    least_m = 2 * math.sqrt(start_m * end_m) - length_m**2 / (4 * wave.earth_radius_m)
    return least_m > _LOSSLESS_CLEARANCE * math.sqrt(length_m * wave.wavelength_m)


@inner_kernel
def spherical_loss_db(wave: Wave, length_m: float, start_m: float, end_m: float) -> float:
    """L_dsph, for antennas at these heights above the sphere."""
    # On a sphere of this radius the ray would graze the horizon.
    grazing_radius_m = 0.5 * (length_m / (math.sqrt(start_m) + math.sqrt(end_m))) ** 2
    share = 1.0
    if grazing_radius_m < wave.earth_radius_m:
        share -= _least_clearance(wave, length_m, start_m, end_m) / _LOSSLESS_CLEARANCE
        if share <= 0:
            return 0.0
    radius_m = min(grazing_radius_m, wave.earth_radius_m)
    return share * max(_first_term_db(wave, radius_m, length_m, start_m, end_m), 0.0)


@inner_kernel
def _least_clearance(wave: Wave, length_m: float, start_m: float, end_m: float) -> float:
    """The ray's height above the point of reflection, in radii of the first Fresnel zone."""
    bulge_m = length_m**2 / (2 * wave.earth_radius_m)
    imbalance, bend = (start_m - end_m) / (start_m + end_m), 0.5 * bulge_m / (start_m + end_m)
    # The point is a root of a cubic, here in its trigonometric form.
    scale = math.sqrt((bend + 1) / (3 * bend))
    along = 0.5 + scale * math.sin(math.asin(1.5 * imbalance / (scale * (bend + 1))) / 3)
    height_m = start_m + (end_m - start_m) * along - bulge_m * along * (1 - along)
    return height_m / math.sqrt(wave.wavelength_m * length_m * along * (1 - along))


@inner_kernel
def _first_term_db(
    wave: Wave, radius_m: float, length_m: float, start_m: float, end_m: float
) -> float:
    """L_dft, the first term of the residue series, over land."""
    ghz, radius_km = wave.mhz / 1000, radius_m / 1000
    size = (radius_km * ghz) ** (1 / 3)
    admittance = wave.admittance / size
    k2 = admittance**2
    beta = (1 + k2 * (1.6 + 0.67 * k2)) / (1 + k2 * (4.5 + 1.53 * k2))
    distance = 21.88 * beta * size * length_m / radius_m
    if distance >= 1.6:
        distance_db = 11 + 10 * math.log10(distance) - 17.6 * distance
    else:
        distance_db = -20 * math.log10(distance) - 5.6488 * distance**1.425
    per_m, least_db = 0.9575 * beta**2 * ghz / size, 2 + 20 * math.log10(admittance)
    start_db = max(_height_gain_db(per_m * start_m), least_db)
    return -distance_db - start_db - max(_height_gain_db(per_m * end_m), least_db)


@inner_kernel
def _height_gain_db(height: float) -> float:
    """G, of the normalised height B."""
    if height > 2:
        return 17.6 * math.sqrt(height - 1.1) - 5 * math.log10(height - 1.1) - 8
    return 20 * math.log10(height + 0.1 * height**3)
