"""Thins the listed targets: one stands for the neighbours that are like it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# What passing a required feature is worth to a search, where all coverage together is worth 1.
_REQUIRED_WORTH = 4.0
# Facings within one step of this are alike.
_FACING_STEP_DEG = 10.0


class Thinned(NamedTuple):
    """A required target is here twice. Its second weight is a share of all, not an amount."""

    listed: NDArray[np.intp]
    weights: NDArray[np.float64]
    is_required: NDArray[np.bool_]

    def only(self, kept: NDArray[np.bool_]) -> Thinned:
        return Thinned(self.listed[kept], self.weights[kept], self.is_required[kept])


class ListedSampler:
    def __init__(self, listed: NDArray) -> None:
        self._listed = listed
        self._by_stride: dict[int, Thinned] = {}
        traits = [
            *(listed[name] for name in ("height_m", "need", "max_side_deg", "max_down_deg")),
            listed["facing_deg"] // _FACING_STEP_DEG,
            np.where(listed["required_share"] > 0, listed["feature"], -1),
        ]
        self._kinds = _groups([np.nan_to_num(each, nan=-1e9) for each in traits])
        owners = np.unique(listed["feature"], return_inverse=True)[1]
        self._feature_weights = np.bincount(owners, listed["weight"])[owners]

    def thinned(self, stride: int, heavy: float) -> Thinned:
        """One for each block and kind. A block that weighs over `heavy` is cut."""
        if stride not in self._by_stride:
            chosen, weights = self._representatives(stride, heavy)
            is_required = self._listed["required_share"][chosen] > 0
            worths = (_REQUIRED_WORTH * weights / self._feature_weights[chosen])[is_required]
            self._by_stride[stride] = Thinned(
                np.append(chosen, chosen[is_required]),
                np.append(weights, worths),
                np.arange(len(chosen) + len(worths)) >= len(chosen),
            )
        return self._by_stride[stride]

    def _representatives(self, stride: int, heavy: float) -> tuple[NDArray[np.intp], NDArray]:
        # Shuffled, as a search would learn to miss what lies between the points of a grid.
        left = np.random.default_rng(0).permutation(len(self._listed))
        chosen = [left[:0]]
        weights: list[NDArray] = [np.empty(0)]
        while len(left):
            own = self._listed[left]
            groups = _groups([own["row"] // stride, own["col"] // stride, self._kinds[left]])
            sums = np.bincount(groups, own["weight"])
            is_done = (sums <= heavy) | (stride == 1)
            chosen.append(left[np.unique(groups, return_index=True)[1][is_done]])
            weights.append(sums[is_done])
            left, stride = left[~is_done[groups]], max(stride // 2, 1)
        return np.concatenate(chosen), np.concatenate(weights)


def _groups(traits: list[NDArray]) -> NDArray[np.intp]:
    """Numbers from 0, which are equal where all the traits are."""
    groups = np.zeros(len(traits[0]), np.intp)
    for trait in traits:
        values, codes = np.unique(trait, return_inverse=True)
        groups = np.unique(groups * len(values) + codes, return_inverse=True)[1]
    return groups
