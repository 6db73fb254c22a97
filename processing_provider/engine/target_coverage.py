"""Sums the coverage of each feature that is watched, as the tiles pass."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ...core.domain.results import COVERED, NO_SENSOR, CoverageTile, Placement
from ...core.domain.window import Window
from ...core.sensing.best_view import BestView
from ...core.sensing.extras import Extra
from ..geo.targets import SeenAs, TargetCoverage
from ..outputs.base import Subject
from ..reading.cells.patches import Patch
from ..reading.cells.shapes import LINE
from ..reading.targets.weighing import FACES_PX_PER_M, WatchedFeatures
from .gaps import longest_gap_m

# The columns of the sums. The last three are weights.
_COUNT, _CHANCES, _WEIGHT, _MISSED, _UNREACHED = range(5)


class TargetSums:
    """With a `placement`, it also sums what no allowed site could see, where that is known."""

    def __init__(
        self, targets: WatchedFeatures, subject: Subject, placement: Placement | None
    ) -> None:
        self._targets, self._subject = targets, subject
        self._sums = np.zeros((len(targets.all), 5))
        # By feature: the rows, columns and misses of a line's targets, and the worst view.
        self._along: dict[int, list[NDArray]] = defaultdict(list)
        self._views: dict[int, tuple[tuple[float, float], np.void, np.void]] = {}
        self._is_line = np.array([_are_lines(each.feature.parts) for each in targets.all])
        self._is_viewed = np.array(
            [t.feature.is_point or t.feature.need >= FACES_PX_PER_M for t in targets.all]
        )
        self._reachable: Patch | None = None
        self._unreachable_listed: NDArray = np.empty(0)
        searched = subject.deployment.searched
        if placement is not None and placement.reachable is not None and searched is not None:
            self._reachable = Patch(searched, placement.reachable)
            self._unreachable_listed = np.asarray(placement.unreachable_listed)

    def extras(self) -> list[type[Extra]]:
        return [BestView] if self._is_viewed.any() else []

    def add(self, tile: CoverageTile, is_shown: NDArray[np.bool_]) -> None:
        self._add_plain(tile)
        if len(tile.listed):
            self._add_listed(tile)

    def results(self) -> list[TargetCoverage]:
        return [self._result(number) for number in range(len(self._targets.all))]

    def seen_as(self, number: int) -> SeenAs | None:
        """Of a point, or of any feature that needs enough detail to tell faces apart."""
        if number not in self._views or self._views[number][2]["sensor"] == NO_SENSOR:
            return None
        (_, target, view), facings = self._views[number], self._targets.facings
        cell, bearing_deg = (int(target["row"]), int(target["col"])), float(view["bearing_deg"])
        square_deg = facings.square_deg(self._targets.all[number].feature, *cell)
        return SeenAs(
            self._subject.deployment.sensors[view["sensor"]].sensor_id,
            bool(view["chance"] >= COVERED),
            float(view["px_per_m"]),
            float(view["side_deg"]),
            float(view["down_deg"]),
            (bearing_deg - facings.north_deg(*cell)) % 360,
            math.nan if square_deg is None else abs((bearing_deg - square_deg + 90) % 180 - 90),
        )

    def _add_plain(self, tile: CoverageTile) -> None:
        window = tile.window
        probability, weights = (
            each[: window.cell_count].reshape(window.shape)
            for each in (tile.target_probability, tile.target_weights)
        )
        is_reached = np.zeros(window.shape, bool)
        if self._reachable is not None:
            cells, mask = self._reachable.part_in(window)
            is_reached[cells] = mask
        for number, cells, mask in self._targets.parts_in(window):
            counts = mask & (weights[cells] > 0)
            if self._targets.all[number].stances or not counts.any():
                continue
            top, left = window.top + cells[0].start, window.left + cells[1].start
            part = Window(top, left, top + mask.shape[0], left + mask.shape[1])
            factors = self._targets.read_factors(part)
            chances = probability[cells][counts]
            own = np.ones(len(chances)) if factors is None else factors[counts].astype(float)
            is_missed = chances < COVERED
            is_unreached = is_missed & ~is_reached[cells][counts]
            sums = own.sum(), own[is_missed].sum(), own[is_unreached].sum()
            self._sums[number] += (len(chances), chances.sum(dtype=float), *sums)
            if self._is_line[number]:
                self._along[number].append(np.c_[np.argwhere(counts) + part[:2], is_missed])

    def _add_listed(self, tile: CoverageTile) -> None:
        listed, first = tile.listed, tile.window.cell_count
        chances, weights = (
            np.nan_to_num(tile.target_probability[first:]),
            tile.target_weights[first:],
        )
        counts, is_missed, owners = weights > 0, chances < COVERED, listed["feature"]
        is_unreached = is_missed & np.isin(listed["number"], self._unreachable_listed)
        sums = counts, chances * counts, weights, weights * is_missed, weights * is_unreached
        for column, values in enumerate(sums):
            self._sums[:, column] += np.bincount(owners, values, len(self._sums))
        for number, own in _by_feature(owners, counts & self._is_line[owners]):
            self._along[number].append(
                np.c_[listed["row"][own], listed["col"][own], is_missed[own]]
            )
        for number, own in _by_feature(owners, self._is_viewed[owners]):
            views = BestView.of(tile)[own]
            merits = np.c_[~is_missed[own], np.nan_to_num(views["px_per_m"])]
            worst = np.lexsort(merits.T[::-1])[0]
            if number not in self._views or tuple(merits[worst]) < self._views[number][0]:
                self._views[number] = tuple(merits[worst]), listed[own[worst]], views[worst]

    def _result(self, number: int) -> TargetCoverage:
        feature, sums = self._targets.all[number].feature, self._sums[number]
        is_required = feature.viewing.is_required
        if not sums[_COUNT]:
            # What is required cannot pass by lying where nothing is watched.
            percent = 0.0 if is_required else None
            return TargetCoverage(feature.name, feature.need, percent, 1.0, is_required=is_required)
        gap_m = None
        if self._is_line[number]:
            along = np.concatenate(self._along[number]).T
            gap_m = longest_gap_m(feature.parts, along[:2], along[2] > 0, self._subject.study.cell)
        return TargetCoverage(
            feature.name,
            feature.need,
            100 * sums[_CHANCES] / sums[_COUNT],
            sums[_MISSED] / sums[_WEIGHT],
            None if self._reachable is None else sums[_UNREACHED] / sums[_WEIGHT],
            _middle(feature.parts),
            feature.pass_share,
            is_required,
            gap_m,
            self.seen_as(number) if feature.is_point else None,
            bool(feature.viewing.heights_m),
        )


def _by_feature(owners: NDArray, is_kept: NDArray[np.bool_]) -> list[tuple[int, NDArray[np.intp]]]:
    """Each feature among those kept, with the indices of its own."""
    order = np.flatnonzero(is_kept)[np.argsort(owners[is_kept], kind="stable")]
    numbers, firsts = np.unique(owners[order], return_index=True)
    return list(zip(numbers.tolist(), np.split(order, firsts[1:])))


def _are_lines(parts: list[QgsGeometry]) -> bool:
    return bool(parts) and all(part.type() == LINE for part in parts)


def _middle(parts: list[QgsGeometry]) -> tuple[float, float]:
    """The row and the column of a point amid the longest part."""
    part = max(parts, key=QgsGeometry.length)
    found = part.interpolate(part.length() / 2) if part.type() == LINE else part.pointOnSurface()
    point = (part if found.isEmpty() else found).vertexAt(0)
    return point.y(), point.x()
