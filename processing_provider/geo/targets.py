"""Features that are watched, and how well each is covered."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

from qgis.core import QgsPointXY

from ..translation import tr
from .grid import Grid
from .legend import shortened

# Soft edges keep any target a little under 100%.
ENOUGH_PERCENT = 95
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


class TargetCoverage(NamedTuple):
    """`percent` is None where no cell of it is watched. A `need` of 0 is none.

    The two shares are of its watched cells, from 0 to 1. `unreachable` is the share that no
    allowed site could see, or None where that was not worked out. `middle` is a row and a column
    on the feature.
    """

    name: TargetName
    need: float
    percent: float | None
    uncovered: float = 0.0
    unreachable: float | None = None
    middle: tuple[float, float] | None = None

    @property
    def falls_short(self) -> bool:
        return self.percent is not None and (self.uncovered > 0 or self.percent < ENOUGH_PERCENT)

    @property
    def fails(self) -> bool:
        return self.falls_short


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
    """Those that are watched; the worst first, and those that pass as they came."""
    watched = [each for each in targets if each.percent is not None]
    return sorted(watched, key=lambda each: (each.percent or 0) if each.fails else math.inf)


def verdict_in_words(targets: Sequence[TargetCoverage]) -> str:
    watched = failures_first(targets)
    failed = sum(each.fails for each in watched)
    words = (
        tr("Targets that fail: {failed:,} of {count:,}") if failed else tr("Every target passes")
    )
    return words.format(failed=failed, count=len(watched))
