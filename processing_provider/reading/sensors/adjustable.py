"""A type of sensor whose lens zooms, or whose height may be chosen."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.domain.sensor import FULL_VFOV_DEG, SensorType
from .data_sheet import Span
from .lens import scaled_deg, width_per_m

_MOST_SETTINGS = 6
# Settings whose pictures differ in width by less than this ratio are not worth telling apart.
_LEAST_STEP = 1.1


class Adjustable(NamedTuple):
    """`wide` and `tele` are the ends of its zoom, at its lowest. A fixed lens has both alike.

    A choice of fixed lenses is not continuous: only its ends are known to exist.
    """

    wide: SensorType
    tele: SensorType
    highest_m: float
    focal_mm: Span | None = None
    is_continuous: bool = True

    def settings(self) -> list[tuple[SensorType, float]]:
        """Those that a search chooses among, each with its share of the way up its heights."""
        steps = min(int(self._zoom / math.log(_LEAST_STEP)), _MOST_SETTINGS - 1)
        count = 1 + bool(self._zoom) * (max(steps, 1) if self.is_continuous else 1)
        lowest_m, span_m = self.wide.height_m, self.highest_m - self.wide.height_m
        return [
            (replace(self._zoomed(float(zoom)), height_m=lowest_m + up * span_m), up)
            for up in ((0.0, 0.5, 1.0) if span_m else (0.0,))
            for zoom in np.linspace(0, 1, count)
        ]

    def nearest(self, hfov_deg: float | None, height_m: float | None) -> SensorType:
        """As near to those as it can be set. Without them it is wide, and low."""
        kind = self._zoomed(self._zoom_at(hfov_deg))
        return replace(kind, height_m=min(max(height_m or 0, kind.height_m), self.highest_m))

    def focal_at_mm(self, hfov_deg: float) -> float | None:
        """None where it is not known, or the lens has no such view."""
        zoom = self._zoom_at(hfov_deg)
        if self.focal_mm is None or not math.isclose(self._zoomed(zoom).hfov_deg, hfov_deg):
            return None
        return round(_between(*self.focal_mm, zoom), 2)

    def hfov_at_deg(self, focal_mm: float) -> float | None:
        """None unless it zooms to that."""
        lens = self.focal_mm
        if not (
            lens and self._zoom and lens.wide < lens.tele and lens.wide <= focal_mm <= lens.tele
        ):
            return None
        zoom = math.log(focal_mm / lens.wide) / math.log(lens.tele / lens.wide)
        return self._zoomed(zoom if self.is_continuous else round(zoom)).hfov_deg

    @property
    def _zoom(self) -> float:
        """The logarithm of the ratio of its pictures' widths."""
        return math.log(width_per_m(self.wide.hfov_deg) / width_per_m(self.tele.hfov_deg))

    def _zoom_at(self, hfov_deg: float | None) -> float:
        if not (self._zoom and hfov_deg and 0 < hfov_deg < self.wide.hfov_deg):
            return 0.0
        zoom = min(
            math.log(width_per_m(self.wide.hfov_deg) / width_per_m(hfov_deg)) / self._zoom, 1
        )
        return zoom if self.is_continuous else round(zoom)

    def _zoomed(self, zoom: float) -> SensorType:
        """From 0 at the wide end to 1 at the other, in equal ratios."""
        wide, tele = self.wide, self.tele
        if zoom in (0, 1):
            return tele if zoom else wide
        hfov_deg, vfov_deg = (
            scaled_deg(widest, _between(1, width_per_m(narrowest) / width_per_m(widest), zoom))
            for widest, narrowest in (
                (wide.hfov_deg, tele.hfov_deg),
                (wide.vfov_deg, tele.vfov_deg),
            )
        )
        range_m = min(wide.range_m * math.exp(self._zoom * zoom), tele.range_m)
        vfov_deg = min(vfov_deg, FULL_VFOV_DEG)
        return replace(wide, hfov_deg=hfov_deg, vfov_deg=vfov_deg, range_m=range_m)


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
