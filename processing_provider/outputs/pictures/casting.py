"""Finds what each pixel's ray meets first. Positions are metres east and north of the camera.

The ground is a height for each place, and all else is a shape on the map between two heights.
So the pixels of one bearing share a vertical cut, and each bearing is worked out only once.
"""

from __future__ import annotations

from typing import Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

# What a pixel shows. The faces of solids count on from `FIRST_FACE`.
SKY, FAR_GROUND, GROUND, FIRST_FACE = range(4)
_NEAREST_M = 0.02
_EVEN_STEPS, _GROWING_STEPS = 200, 200
_VOID_M = -1e9
_ROOF_LIGHT, _UNDERSIDE_LIGHT = 1.0, 0.55
# The heights above the lens, at arrays of positions. NaN where they are not known.
Heights = Callable[[NDArray, NDArray], NDArray]


class Solid(NamedTuple):
    """`segments_m` is indexed by segment, end and axis. Its heights are above the ground."""

    segments_m: NDArray[np.float64]
    is_area: bool
    base_m: float
    top_m: float
    opacity: float = 1.0


class Sight:
    """For each pixel: the `part` that it shows, and how far away that is on the map.

    `light` is that on a solid's face, and `clear` the share that the screens before it let by.
    """

    def __init__(self, bearings: NDArray, rises: NDArray, bearing_count: int) -> None:
        low, high = float(bearings.min()), float(bearings.max())
        columns = np.rint((bearings - low) * ((bearing_count - 1) / (high - low))).astype(np.int16)
        # Sorted by bearing, the pixels that one shape may hide lie together.
        self._order = np.argsort(columns, kind="stable")
        self._columns, self._rises = columns[self._order].astype(np.intp), rises[self._order]
        self._starts = np.searchsorted(self._columns, np.arange(bearing_count + 1))
        even = np.linspace(low, high, bearing_count)
        self._headings = np.column_stack([np.sin(even), np.cos(even)])
        self._part = np.where(self._rises < 0, FAR_GROUND, SKY).astype(np.int32)
        self._distance_m = np.full(len(rises), np.inf, np.float32)
        self._light, self._clear = np.ones((2, len(rises)), np.float32)
        self._face_count = FIRST_FACE

    def finished(self) -> tuple[NDArray, ...]:
        """The part, the distance, the light and what is clear, in the pixels' own order."""
        back = np.empty_like(self._order)
        back[self._order] = np.arange(len(back))
        return tuple(a[back] for a in (self._part, self._distance_m, self._light, self._clear))

    def add_ground(self, surface: Heights, step_m: float, reach_m: float) -> None:
        near_m = min(_EVEN_STEPS * step_m, reach_m / 2)
        distances_m = np.concatenate(
            [
                np.linspace(_NEAREST_M, near_m, _EVEN_STEPS, endpoint=False),
                np.geomspace(near_m, reach_m, _GROWING_STEPS),
            ]
        )
        up_m = surface(*(self._headings.T[..., None] * distances_m))
        up_m[np.isnan(up_m)] = _VOID_M
        # A ray meets the ground where the skyline first rises to it. All bearings make one list.
        skyline = np.maximum.accumulate(np.arctan(up_m / distances_m), axis=1)
        keys = (skyline + 4 * np.arange(len(skyline))[:, None]).ravel()
        found = np.searchsorted(keys, np.arctan(self._rises) + 4.0 * self._columns)
        steps = found - self._columns * len(distances_m)
        met = np.flatnonzero(steps < len(distances_m))
        after, rises = steps[met].clip(1), self._rises[met]
        cells = self._columns[met] * len(distances_m) + after
        near_m, far_m = distances_m[after - 1], distances_m[after]
        over_m = rises * near_m - up_m.ravel()[cells - 1]
        under_m = up_m.ravel()[cells] - rises * far_m
        shares = (over_m / (over_m + under_m).clip(1e-9)).clip(0, 1)
        self._distance_m[met], self._part[met] = near_m + shares * (far_m - near_m), GROUND

    def add_solids(self, solids: Sequence[Solid], ground: Heights) -> None:
        """Those that can be seen through come last, as each veils only what lies behind it."""
        for solid in sorted(solids, key=lambda each: -each.opacity):
            distances_m, segments = self._crossings(solid)
            if solid.is_area:
                known_m = ground(*solid.segments_m[:, 0].T)
                level_m = np.nanmean(known_m) if np.isfinite(known_m).any() else np.nan
            step = 2 if solid.is_area else 1
            for first in range(0, distances_m.shape[1] - step + 1, step):
                enters_m, leaves_m = distances_m[:, first], distances_m[:, first + step - 1]
                columns = np.flatnonzero(np.isfinite(leaves_m))
                if not len(columns):
                    break
                levels_m = np.full(len(enters_m), level_m if solid.is_area else np.nan)
                if not solid.is_area:
                    feet_m = self._headings[columns].T * enters_m[columns]
                    levels_m[columns] = ground(*feet_m)
                self._add_slab(solid, columns, enters_m, leaves_m, levels_m, segments[:, first])
            self._face_count += len(solid.segments_m) + 1

    def _crossings(self, solid: Solid) -> tuple[NDArray, NDArray]:
        """For each bearing, nearest first: how far each edge is, or infinity, and which it is."""
        starts_m, spans_m = solid.segments_m[:, 0], np.diff(solid.segments_m, axis=1)[:, 0]
        across = self._headings[:, ::-1] * (1, -1)
        # A corner is on one side of a ray or the other, so no ray slips between two edges.
        is_right = across @ solid.segments_m.transpose(1, 2, 0) > 0
        reach = starts_m[:, 0] * spans_m[:, 1] - starts_m[:, 1] * spans_m[:, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            distances_m = reach / -(across @ spans_m.T)
        distances_m[(is_right[0] == is_right[1]) | ~(distances_m > 0)] = np.inf
        counts = np.isfinite(distances_m).sum(axis=1)
        if solid.is_area:
            # From inside its outline, as under a canopy, a ray starts in it.
            distances_m = np.column_stack([distances_m, np.where(counts % 2, _NEAREST_M, np.inf)])
        segments = np.argsort(distances_m, axis=1)[:, : counts.max() + 1]
        return np.take_along_axis(distances_m, segments, axis=1), segments

    def _add_slab(
        self,
        solid: Solid,
        columns: NDArray,
        enters_m: NDArray,
        leaves_m: NDArray,
        levels_m: NDArray,
        segments: NDArray,
    ) -> None:
        """The arrays after `columns` have a value for every bearing."""
        pixels = slice(self._starts[columns[0]], self._starts[columns[-1] + 1])
        own, rises = self._columns[pixels], self._rises[pixels]
        # What stands on the ground reaches down into it, however that slopes.
        low_m = levels_m + solid.base_m if solid.base_m else np.full(len(levels_m), _VOID_M)
        high_m = levels_m + solid.top_m
        with np.errstate(invalid="ignore"):
            lowest = np.minimum(low_m / enters_m, low_m / leaves_m)
            highest = np.maximum(high_m / enters_m, high_m / leaves_m)
        highest[~np.isfinite(leaves_m)] = np.nan
        met = np.flatnonzero((rises <= highest[own]) & (rises >= lowest[own]))
        own, rises, met = own[met], rises[met], met + pixels.start
        at_wall_m = rises * enters_m[own]
        is_roof, is_under = at_wall_m > high_m[own], at_wall_m < low_m[own]
        with np.errstate(divide="ignore", invalid="ignore"):
            to_plane_m = np.where(is_roof, high_m[own], low_m[own]) / rises
        distances_m = np.where(is_roof | is_under, to_plane_m, enters_m[own])
        is_nearer = distances_m < self._distance_m[met]
        if solid.opacity < 1:
            self._clear[met[is_nearer]] *= 1 - solid.opacity
            return
        spans_m = np.diff(solid.segments_m, axis=1)[:, 0]
        facing = np.abs(np.cos(np.arctan2(*spans_m.T) - 1))
        lights = np.append(0.68 + 0.24 * facing, _ROOF_LIGHT)
        faces = np.where(is_roof | is_under, len(spans_m), segments[own])[is_nearer]
        met = met[is_nearer]
        self._distance_m[met], self._part[met] = distances_m[is_nearer], self._face_count + faces
        self._light[met] = np.where(is_under[is_nearer], _UNDERSIDE_LIGHT, lights[faces])
