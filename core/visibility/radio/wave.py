"""A frequency and the ground that it travels over, in the form that kernels take."""

from __future__ import annotations

import math
from typing import NamedTuple

# The usual air bends a wave down as if the Earth were this much larger.
_EFFECTIVE_RADIUS_FACTOR = 4 / 3
# The speed of light as the Recommendations round it.
_METRES_TIMES_MHZ = 299.8
_LIGHT_MHZ = 5e8
_LAND_PERMITTIVITY = 22.0
_LAND_CONDUCTIVITY_S_PER_M = 0.003


class Wave(NamedTuple):
    mhz: float
    wavelength_m: float
    earth_radius_m: float  # the effective one
    # The surface admittance K of land, on an Earth whose radius in km times the GHz is 1.
    admittance: float
    height_gain_db: float  # of an antenna in the open, for ten times its height

    @classmethod
    def of(cls, mhz: float, body_radius_m: float, vertical: bool = True) -> Wave:
        """`vertical` is the polarisation."""
        conduction = 18_000 * _LAND_CONDUCTIVITY_S_PER_M / mhz
        admittance = 0.036 * ((_LAND_PERMITTIVITY - 1) ** 2 + conduction**2) ** -0.25
        if vertical:
            admittance *= math.hypot(_LAND_PERMITTIVITY, conduction)
        radius_m = _EFFECTIVE_RADIUS_FACTOR * body_radius_m
        height_gain_db = 21.8 + 6.2 * math.log10(mhz / 1000)
        return cls(float(mhz), _METRES_TIMES_MHZ / mhz, radius_m, admittance, height_gain_db)

    @classmethod
    def of_light(cls, drop_per_m2: float) -> Wave:
        """Bent as a model's lines of sight are, so that links by sight can be ranked and drawn."""
        radius_m = 1 / (2 * drop_per_m2) if drop_per_m2 else math.inf
        return cls(_LIGHT_MHZ, _METRES_TIMES_MHZ / _LIGHT_MHZ, radius_m, math.nan, math.nan)
