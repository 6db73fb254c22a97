"""The settings of the sensing model that all sensors of a job share."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from ..runtime.errors import require_between, require_whole

EARTH_RADIUS_M = 6_371_000.0
MAX_REDUNDANCY = 10


class LineOfSight(IntEnum):
    """How terrain between cell centres blocks a view. The values are the dialog's choices."""

    INTERPOLATED = 0
    WHOLE_CELLS = 1


@dataclass(frozen=True)
class Model:
    """Membership, line of sight, the Earth's shape, and how many sensors must see a target."""

    crisp: bool = False
    line_of_sight: LineOfSight = LineOfSight.INTERPOLATED
    curvature: bool = True
    refraction: float = 1 / 7
    redundancy: int = 1

    def __post_init__(self) -> None:
        require_between("The refraction coefficient", self.refraction, -1, 1)
        require_whole("The redundancy", self.redundancy, 1, MAX_REDUNDANCY)
        require_whole("The line-of-sight rule", self.line_of_sight, 0, max(LineOfSight))
        object.__setattr__(self, "redundancy", int(self.redundancy))

    @property
    def drop_per_m2(self) -> float:
        """A cell is lowered by this times the square of its distance from the sensor."""
        return (1 - self.refraction) / (2 * EARTH_RADIUS_M) if self.curvature else 0.0
