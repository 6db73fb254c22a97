"""What a sensor can do, and where one stands."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..runtime.errors import InputError, require_between, require_positive, require_whole
from .radio import Transceiver
from .window import LONGEST_M, Window

FULL_HFOV_DEG = 360.0
FULL_VFOV_DEG = 180.0
# Coverage is 0 beyond the distance at which the range membership falls under this.
NEGLIGIBLE_MEMBERSHIP = 1e-4
# Slope times threshold in the paper's range membership; it keeps that shape at any scale.
SHARPNESS = 30.0


@dataclass(frozen=True)
class SensorType:
    """A sensor's optics and mounting. The defaults are the paper's; None derives a slope.

    On a cell that needs a pixel density, a camera's range follows from its `pixels`, up to
    `range_cap_m`. On every other cell it is `range_m`. A `relay` covers nothing, and forwards.
    """

    range_m: float = 30.0
    hfov_deg: float = 120.0
    vfov_deg: float = 60.0
    height_m: float = 1.0
    target_height_m: float = 0.0
    min_range_m: float = 0.0
    range_slope_per_m: float | None = None
    pan_slope_per_deg: float | None = None
    tilt_slope_per_deg: float | None = None
    pixels: float | None = None
    range_cap_m: float | None = None
    relay: bool = False
    radio: Transceiver = Transceiver()

    def __post_init__(self) -> None:
        require_positive("The range", self.range_m, LONGEST_M)
        require_positive("The horizontal field of view", self.hfov_deg, FULL_HFOV_DEG)
        require_positive("The vertical field of view", self.vfov_deg, FULL_VFOV_DEG)
        require_between("The sensor height", self.height_m, 0, LONGEST_M)
        require_between("The target height", self.target_height_m, 0, LONGEST_M)
        require_between("The minimum range", self.min_range_m, 0)
        if self.min_range_m >= self.range_m:
            raise InputError(
                f"The minimum range, {self.min_range_m:g} m, is not under the range, "
                f"{self.range_m:g} m. Lower the minimum range, or raise the range."
            )
        for name, slope in zip(("range", "pan", "tilt"), self.slopes):
            require_positive(f"The {name} slope", slope)
        if self.pixels is not None:
            require_positive("The camera's width in pixels", self.pixels)
        if self.range_cap_m is not None:
            require_positive("The range", self.range_cap_m, LONGEST_M)

    @property
    def slopes(self) -> tuple[float, float, float]:
        """The slopes in force: range (per metre), pan and tilt (per degree)."""
        range_slope, pan_slope, tilt_slope = (
            self.range_slope_per_m,
            self.pan_slope_per_deg,
            self.tilt_slope_per_deg,
        )
        return (
            SHARPNESS / self.range_m if range_slope is None else range_slope,
            max(1.0, 2 * SHARPNESS / self.hfov_deg) if pan_slope is None else pan_slope,
            max(1.0, 2 * SHARPNESS / self.vfov_deg) if tilt_slope is None else tilt_slope,
        )

    @property
    def pans(self) -> bool:
        """Whether the azimuth matters."""
        return self.hfov_deg < FULL_HFOV_DEG

    @property
    def tilts(self) -> bool:
        """Whether the tilt matters."""
        return self.vfov_deg < FULL_VFOV_DEG

    @property
    def has_aim(self) -> bool:
        return (self.pans or self.tilts) and not self.relay

    @property
    def pixels_per_m_at_1_m(self) -> float:
        """Over a distance this is the pixel density, and over a need the range. 0 for no camera."""
        return (self.pixels or 0.0) / _picture_width_per_m(self.hfov_deg)

    def range_for(self, need_px_per_m: float) -> float:
        """The range on a cell with that need, where 0 is none."""
        if self.pixels is None or need_px_per_m <= 0:
            return self.range_m
        return min(self.pixels_per_m_at_1_m / need_px_per_m, self.range_cap_m or LONGEST_M)

    def reach_m(
        self, crisp: bool, negligible: float = NEGLIGIBLE_MEMBERSHIP, least_need: float = 0.0
    ) -> float:
        """The horizontal distance beyond which the sensor covers nothing.

        `least_need` is the lowest pixel density that any cell needs, or 0 if none has a need.
        """
        if self.relay:
            return 0.0
        range_m = max(self.range_m, self.range_for(least_need))
        slope = self.range_slope_per_m or SHARPNESS / range_m
        return min(range_m + (0.0 if crisp else fade_width(slope, negligible)), LONGEST_M)


@dataclass(frozen=True)
class Sensor:
    """A sensor that sees from the centre of a cell.

    Azimuth runs clockwise from grid north, and tilt is positive upward. `offset_cells` is
    the true position (down, right) from the cell's centre, which only the rules on spacing
    use. `site` is the index of the point site that the sensor was placed on, if any, and
    `offer` that of its type in the catalogue.
    """

    row: int
    col: int
    azimuth_deg: float = 0.0
    tilt_deg: float = 0.0
    kind: SensorType = SensorType()
    offset_cells: tuple[float, float] = (0.0, 0.0)
    site: int | None = None
    offer: int | None = None

    def __post_init__(self) -> None:
        require_whole("The sensor's row", self.row, -LONGEST_M, LONGEST_M)
        require_whole("The sensor's column", self.col, -LONGEST_M, LONGEST_M)
        require_between("The azimuth", self.azimuth_deg, -360, 720)
        require_between("The tilt", self.tilt_deg, -90, 90)
        object.__setattr__(self, "row", int(self.row))
        object.__setattr__(self, "col", int(self.col))
        # Twice, as a tiny negative angle comes out of the first as 360.0.
        object.__setattr__(self, "azimuth_deg", float(self.azimuth_deg) % 360 % 360)
        object.__setattr__(self, "tilt_deg", float(self.tilt_deg))

    @property
    def cell(self) -> Window:
        return Window.of_cell(self.row, self.col)

    def shifted(self, rows: int, cols: int) -> Sensor:
        return replace(self, row=self.row + rows, col=self.col + cols)


def fade_width(slope: float, negligible: float) -> float:
    """How far past its threshold a logistic edge of that slope falls to `negligible`."""
    return math.log(1 / negligible - 1) / slope


def _picture_width_per_m(hfov_deg: float) -> float:
    """How wide the view is a metre away: a flat picture, or from 180° up an arc."""
    hfov = math.radians(hfov_deg)
    return 2 * math.tan(hfov / 2) if hfov_deg < 180 else hfov


def require_range_of_a_cell(kind: SensorType, cell_width_m: float, cell_height_m: float) -> None:
    """Refuse a sensor that could see nothing but the cell it stands on."""
    if kind.range_m < min(cell_width_m, cell_height_m) and not kind.relay:
        raise InputError(
            f"The range, {kind.range_m:g} m, is less than one cell of the DEM "
            f"({cell_width_m:.4g} by {cell_height_m:.4g} m). Raise the range, or use finer cells."
        )
