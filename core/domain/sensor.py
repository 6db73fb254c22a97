"""What a sensor can do, and where one stands."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..runtime.errors import InputError, require_between, require_positive, require_whole
from .window import Window

FULL_HFOV_DEG = 360.0
FULL_VFOV_DEG = 180.0
# Coverage is 0 beyond the distance at which the range membership falls under this.
NEGLIGIBLE_MEMBERSHIP = 1e-4
# Slope times threshold in the paper's range membership; it keeps that shape at any scale.
_SHARPNESS = 30.0
# Far beyond any real job, and small enough for the kernels' whole-number arithmetic.
LONGEST_M = 1e9


@dataclass(frozen=True)
class SensorType:
    """A sensor's optics and mounting. The defaults are the paper's; None derives a slope."""

    range_m: float = 30.0
    hfov_deg: float = 120.0
    vfov_deg: float = 60.0
    height_m: float = 1.0
    target_height_m: float = 0.0
    min_range_m: float = 0.0
    range_slope_per_m: float | None = None
    pan_slope_per_deg: float | None = None
    tilt_slope_per_deg: float | None = None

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
                f"{self.range_m:g} m. Lower the one or raise the other."
            )
        for name, slope in zip(("range", "pan", "tilt"), self.slopes):
            require_positive(f"The {name} slope", slope)

    @property
    def slopes(self) -> tuple[float, float, float]:
        """The slopes in force: range (per metre), pan and tilt (per degree)."""
        range_slope, pan_slope, tilt_slope = (
            self.range_slope_per_m,
            self.pan_slope_per_deg,
            self.tilt_slope_per_deg,
        )
        return (
            _SHARPNESS / self.range_m if range_slope is None else range_slope,
            max(1.0, 2 * _SHARPNESS / self.hfov_deg) if pan_slope is None else pan_slope,
            max(1.0, 2 * _SHARPNESS / self.vfov_deg) if tilt_slope is None else tilt_slope,
        )

    @property
    def pans(self) -> bool:
        """Whether the azimuth matters."""
        return self.hfov_deg < FULL_HFOV_DEG

    @property
    def tilts(self) -> bool:
        """Whether the tilt matters."""
        return self.vfov_deg < FULL_VFOV_DEG

    def reach_m(self, crisp: bool, negligible: float = NEGLIGIBLE_MEMBERSHIP) -> float:
        """The horizontal distance beyond which the sensor covers nothing."""
        fade_m = 0.0 if crisp else fade_width(self.slopes[0], negligible)
        return min(self.range_m + fade_m, LONGEST_M)


@dataclass(frozen=True)
class Sensor:
    """A sensor that sees from the centre of a cell.

    Azimuth runs clockwise from grid north, and tilt is positive upward. `offset_cells` is
    the true position (down, right) from the cell's centre, which only the rules on spacing
    use. `site` is the index of the point site that the sensor was placed on, if any.
    """

    row: int
    col: int
    azimuth_deg: float = 0.0
    tilt_deg: float = 0.0
    kind: SensorType = SensorType()
    offset_cells: tuple[float, float] = (0.0, 0.0)
    site: int | None = None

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


def camera_range_m(pixels: float, density_px_per_m: float, hfov_deg: float) -> float:
    """The distance at which a picture `pixels` wide still has the wanted pixel density."""
    require_positive("The camera's width in pixels", pixels)
    require_positive("The pixel density", density_px_per_m)
    if not 0 < hfov_deg < 180:
        raise InputError(
            f"Pixel density gives a range only for a horizontal field of view under 180°, "
            f"not {hfov_deg:g}°. Narrow the field of view, or give the range itself."
        )
    return pixels / (2 * density_px_per_m * math.tan(math.radians(hfov_deg) / 2))


def require_range_of_a_cell(kind: SensorType, cell_width_m: float, cell_height_m: float) -> None:
    """Refuse a sensor that could see nothing but the cell it stands on."""
    if kind.range_m < min(cell_width_m, cell_height_m):
        raise InputError(
            f"The range, {kind.range_m:g} m, is less than one cell of the DEM "
            f"({cell_width_m:.4g} by {cell_height_m:.4g} m). Raise the range or use a finer DEM."
        )
