"""Targets that one weight and one pixel density for each cell cannot describe."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError
from .results import COVERED
from .window import Window

LISTED = np.dtype(
    [
        ("row", np.int32),
        ("col", np.int32),
        ("number", np.int32),  # its place in the order that it was given in
        ("feature", np.int32),
        ("height_m", np.float64),  # NaN for the sensor's own target height
        ("weight", np.float32),
        ("need", np.float32),
        ("facing_deg", np.float32),  # NaN for none
        ("max_side_deg", np.float32),
        ("max_down_deg", np.float32),  # NaN for no limit
        ("required_share", np.float32),
    ]
)
NO_LISTED: NDArray = np.empty(0, LISTED)
# A face or a number plate is of use up to this far from the front, and from level.
USUAL_LIMIT_DEG = 30.0
# Shares are single precision, so one that is met exactly may seem to be missed by this much.
SHARE_TOLERANCE = 1e-6


class ListedTargets:
    """Targets by row and column. One cell may hold several. A NaN is a value that is not given.

    `heights_m` are above the ground, and replace the sensors' own target height. `needs` are
    pixels a metre. A target that faces `facings_deg`, clockwise from grid north, is detected only
    within `max_side_deg` of the front and `max_down_deg` above level, both 30° unless given.

    Targets with one number in `features` pass or fail together. Where `required_shares` is above
    0, a plan must cover that share of their weight before it covers anything else.
    """

    def __init__(
        self,
        rows: ArrayLike,
        cols: ArrayLike,
        weights: ArrayLike = 1.0,
        *,
        heights_m: ArrayLike = np.nan,
        needs: ArrayLike = 0.0,
        facings_deg: ArrayLike = np.nan,
        max_side_deg: ArrayLike = np.nan,
        max_down_deg: ArrayLike = np.nan,
        features: ArrayLike | None = None,
        required_shares: ArrayLike = 0.0,
    ) -> None:
        records: NDArray = np.empty(np.size(rows), LISTED)
        records["number"] = np.arange(len(records))
        given = {
            "row": rows,
            "col": cols,
            "weight": np.nan_to_num(weights),
            "height_m": heights_m,
            "need": np.nan_to_num(needs),
            "facing_deg": facings_deg,
            "max_side_deg": max_side_deg,
            "max_down_deg": max_down_deg,
            "feature": records["number"] if features is None else features,
            "required_share": required_shares,
        }
        for field, values in given.items():
            if np.shape(values) not in ((), records.shape):
                raise InputError(f"The {len(records):,} listed targets need one {field} each.")
            records[field] = values
        _require_values(records)
        has_facing = ~np.isnan(records["facing_deg"])
        for field in "max_side_deg", "max_down_deg":
            records[field][has_facing & np.isnan(records[field])] = USUAL_LIMIT_DEG
        # By row and column, so that those of any window are found quickly.
        self.records = records[np.lexsort((records["col"], records["row"]))]

    def __len__(self) -> int:
        return len(self.records)

    def within(self, window: Window) -> ListedTargets:
        """Those in the window, counted from its corner."""
        part = ListedTargets([], [])
        part.records = listed_in(self.records, window).copy()
        part.records["row"] -= window.top
        part.records["col"] -= window.left
        return part


def listed_in(records: NDArray, window: Window) -> NDArray:
    return records[indices_in(records, window)]


def indices_in(records: NDArray, window: Window) -> NDArray[np.int64]:
    first, stop = records["row"].searchsorted(np.array([window.top, window.bottom], np.int32))
    cols = records["col"][first:stop]
    return first + np.flatnonzero((window.left <= cols) & (cols < window.right)).astype(np.int64)


def failed_features(records: NDArray, probability: NDArray) -> NDArray[np.int32]:
    """The required features that fall short, with that probability on each of the records."""
    is_required = records["required_share"] > 0
    own, is_covered = records[is_required], probability[is_required] >= COVERED
    features, owners = np.unique(own["feature"], return_inverse=True)
    wanted = np.bincount(owners, own["weight"] * (own["required_share"] - SHARE_TOLERANCE))
    return features[np.bincount(owners, own["weight"] * is_covered) < wanted]


def _require_values(records: NDArray) -> None:
    limits = {
        "weight": (0, np.finfo(np.float32).max),
        "height_m": (0, 1e9),
        "need": (0, 1e9),
        "facing_deg": (-360, 720),
        "max_side_deg": (0, 180),
        "max_down_deg": (-90, 90),
        "required_share": (0, 1),
    }
    for field, (least, most) in limits.items():
        wrong = records[field][(records[field] < least) | (records[field] > most)]
        if len(wrong):
            raise InputError(
                f"A listed target has a {field} of {wrong[0]:g}. Give {least:g} to {most:g}."
            )
