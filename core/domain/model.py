"""The settings of the sensing model that all sensors of a job share."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from ..runtime.errors import InputError, require_between, require_positive, require_whole
from .radio import Propagation, Signal
from .sensor import SensorType

EARTH_RADIUS_M = 6_371_000.0
MAX_REDUNDANCY = 10


class LineOfSight(IntEnum):
    """How terrain between cell centres blocks a view. The values are the dialog's choices."""

    INTERPOLATED = 0
    WHOLE_CELLS = 1


class ViewShape(IntEnum):
    """What a field of view cuts out. The values are the dialog's choices."""

    WINDOW = 0  # in bearing and elevation, as in the paper
    PICTURE = 1  # a pyramid along the camera's own axes


@dataclass(frozen=True)
class Model:
    """Membership, line of sight, the Earth's shape, and how many sensors must see a target.

    With a `signal`, radio takes the place of sight. With `min_crossing_deg`, a target is covered
    only where two sensors' bearings to it cross at that angle or more, and so give a fix.
    """

    crisp: bool = False
    line_of_sight: LineOfSight = LineOfSight.INTERPOLATED
    curvature: bool = True
    refraction: float = 1 / 7
    redundancy: int = 1
    body_radius_m: float = EARTH_RADIUS_M
    view_shape: ViewShape = ViewShape.WINDOW
    signal: Signal | None = None
    propagation: Propagation = Propagation()
    min_crossing_deg: float | None = None

    def __post_init__(self) -> None:
        require_between("The refraction coefficient", self.refraction, -1, 1)
        require_whole("The redundancy", self.redundancy, 1, MAX_REDUNDANCY)
        require_whole("The line-of-sight rule", self.line_of_sight, 0, max(LineOfSight))
        require_positive("The radius of the planet", self.body_radius_m)
        require_whole("The shape of the view", self.view_shape, 0, max(ViewShape))
        object.__setattr__(self, "redundancy", int(self.redundancy))
        if self.min_crossing_deg is not None:
            require_positive("The least crossing angle", self.min_crossing_deg, 90)
            if not self.crisp or self.redundancy > 2:
                raise InputError(
                    "A least crossing angle (MIN_CROSSING) is for a fix by two crisp sensors. "
                    "Choose crisp membership, and a redundancy of 2 at most."
                )
            object.__setattr__(self, "redundancy", 2)

    @property
    def drop_per_m2(self) -> float:
        """A cell is lowered by this times the square of its distance from the sensor."""
        return (1 - self.refraction) / (2 * self.body_radius_m) if self.curvature else 0.0

    def takes_picture(self, kind: SensorType) -> bool:
        """No flat picture spans 180°, so wider sensors keep the window."""
        return self.view_shape == ViewShape.PICTURE and max(kind.hfov_deg, kind.vfov_deg) < 180
