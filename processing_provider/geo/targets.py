"""Features that are watched, and how well each is covered."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

from qgis.core import QgsPointXY

from ...core.domain.listed import SHARE_TOLERANCE
from ..translation import tr
from .grid import Grid
from .legend import shortened

# Of the weight of a line or a polygon, unless it has its own mark.
PASS_PERCENT = 95
# More names than this, or longer ones, would hide the map.
_MOST_NAMES, _MOST_LETTERS = 12, 24


class TargetName(NamedTuple):
    """`name` is the user's own, and may be empty. `label` is how messages call the feature."""

    layer: str
    feature_id: int
    name: str
    label: str

    def __str__(self) -> str:
        return tr('{label} of "{layer}"').format(label=self.label, layer=self.layer)


class SeenAs(NamedTuple):
    """A target in the picture of the camera that shows it best. NaN is what does not apply."""

    sensor_id: int
    is_covered: bool
    px_per_m: float
    side_deg: float  # off its facing
    down_deg: float
    bearing_deg: float  # of the camera from the target, from true north
    off_square_deg: float  # off the right angle to its own line, or to a wall that it is near


class TargetCoverage(NamedTuple):
    """`percent` is None where no cell of it is watched. A `need` of 0 is none.

    The shares are of its weight, from 0 to 1. `unreachable` is the share that no allowed site
    could see, or None where that was not worked out. `middle` is a row and a column on the feature.
    """

    name: TargetName
    need: float
    percent: float | None
    uncovered: float = 0.0
    unreachable: float | None = None
    middle: tuple[float, float] | None = None
    pass_share: float = PASS_PERCENT / 100
    is_required: bool = False
    # Of a line: its longest stretch that is not covered.
    gap_m: float | None = None
    # Of a point: its worst target, if any camera has that in its picture.
    seen_as: SeenAs | None = None
    has_own_height: bool = False

    @property
    def fails(self) -> bool:
        if self.percent is None:
            return False
        slack = SHARE_TOLERANCE if self.pass_share < 1 else 0
        return self.uncovered > 1 - self.pass_share + slack

    @property
    def passed(self) -> bool | None:
        return None if self.percent is None else not self.fails


class MapName(NamedTuple):
    text: str
    point: QgsPointXY
    fails: bool


def names_on_map(targets: Sequence[TargetCoverage], grid: Grid) -> list[MapName]:
    """Without its name, a gate cannot be told from its fence. Of many, only those that fail."""
    names = [
        MapName(
            shortened(each.name.name, _MOST_LETTERS),
            QgsPointXY(*grid.to_map(*each.middle)),
            each.fails,
        )
        for each in targets
        if each.name.name.strip() and each.middle
    ]
    if len(names) > _MOST_NAMES:
        names = [each for each in names if each.fails]
    return names if len(names) <= _MOST_NAMES else []


def failures_first(targets: Sequence[TargetCoverage]) -> list[TargetCoverage]:
    """Those that are watched; the required and the worst first, and the rest as they came."""
    watched = [each for each in targets if each.percent is not None]
    return sorted(watched, key=_gravity)


def verdict_in_words(targets: Sequence[TargetCoverage]) -> str:
    watched = failures_first(targets)
    failed = sum(each.fails for each in watched)
    words = (
        tr("Targets that fail: {failed:,} of {count:,}") if failed else tr("Every target passes")
    )
    return words.format(failed=failed, count=len(watched))


def failures_heading() -> str:
    """Starts the line of the log that names them, by which the window picks that out."""
    return tr("Targets that fail")


def _gravity(target: TargetCoverage) -> tuple[bool, float]:
    if not target.fails:
        return True, math.inf
    return not target.is_required, target.percent or 0.0
