"""Lists the targets of features that have heights, facings or a pass mark of their own."""

from __future__ import annotations

import itertools
from typing import Callable, NamedTuple, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from ....core.domain.listed import ListedTargets
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...translation import tr
from ..cells.patches import Patch, patches_at
from .facings import Stance
from .features import TargetFeature

ReadWeights = Callable[[Window], Optional["NDArray[np.float32]"]]
# They take about 200 bytes each while they are sorted and scored.
MOST_LISTED = 10_000_000
_NO_STANCE = Stance(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class WatchedFeature(NamedTuple):
    """A feature, its cells, and the weight that it gives to each of them.

    One that is not plain has a stance for each facing, and its targets share that weight.
    """

    feature: TargetFeature
    patches: list[Patch]
    cell_weight: float
    stances: Sequence[Stance] = ()


def require_few_enough(feature: TargetFeature, count: float) -> None:
    """`count` is of all listed targets, up to this feature's."""
    if count > MOST_LISTED:
        message = tr(
            "With {feature} there are {count:,.0f} targets that have a height, a facing or a pass "
            "mark of their own, one for each on each cell. The limit is {most:,}. Give larger "
            "cells (CELL_SIZE), or fewer heights and facings."
        )
        raise InputError(message.format(feature=feature.name, count=count, most=MOST_LISTED))


def listed_targets(
    targets: Sequence[WatchedFeature], read_factors: ReadWeights, probes: NDArray[np.int64]
) -> ListedTargets:
    """A target's `feature` is its index among `targets`.

    `probes` are rows of an index, a row and a column. Each is listed without weight, which makes
    the exact model say how it is seen.
    """
    blocks = [(_NO_STANCE, [0.0] * 7)]
    for number, target in enumerate(targets):
        feature, viewing = target.feature, target.feature.viewing
        own_m = viewing.heights_m or [np.nan]
        limits_deg = [
            np.nan if each is None else each
            for each in (viewing.max_side_deg, viewing.max_down_deg)
        ]
        required = feature.pass_share * viewing.is_required
        for stance, height_m in itertools.product(target.stances, own_m):
            weight = target.cell_weight / len(target.stances) / len(own_m)
            blocks.append((stance, [number, weight, height_m, feature.need, *limits_deg, required]))
    for number, row, col in probes.tolist():
        stance = Stance(np.array([row]), np.array([col]), np.array([np.nan]))
        blocks.append(
            (stance, [number, 0, np.nan, targets[number].feature.need, np.nan, np.nan, 0])
        )
    rows, cols, facings_deg = map(np.concatenate, zip(*(stance for stance, _ in blocks)))
    counts = [len(stance.rows) for stance, _ in blocks]
    numbers, weights, heights_m, needs, sides_deg, downs_deg, shares = (
        np.repeat(values, counts) for values in zip(*(own for _, own in blocks))
    )
    for window, indices in patches_at(rows, cols):
        if (factors := read_factors(window)) is not None:
            weights[indices] *= factors[rows[indices] - window.top, cols[indices] - window.left]
    return ListedTargets(
        rows,
        cols,
        weights,
        heights_m=heights_m,
        needs=needs,
        facings_deg=facings_deg,
        max_side_deg=sides_deg,
        max_down_deg=downs_deg,
        features=numbers,
        required_shares=shares,
    )
