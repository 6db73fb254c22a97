"""Works out a camera's view from whichever of its angles, lens, chip and picture are stated."""

from __future__ import annotations

import math
from typing import NamedTuple

from ....core.domain.sensor import FULL_VFOV_DEG
from ....core.runtime.errors import InputError
from ...translation import tr
from .data_sheet import Span

# That of nearly every camera sold today.
USUAL_ASPECT = 16 / 9
# From here up a picture is not flat, and equal angles take equal numbers of pixels.
_FISHEYE_DEG = 180.0
# The width of a 1/2.8" chip. A picture may leave some of a chip unused, but not more than this.
_USUAL_CHIP_MM, _LEAST_SHARE_OF_CHIP = 5.1, 0.85


class ViewAngles(NamedTuple):
    """`vfov_deg` is None where nothing tells it."""

    hfov_deg: float
    vfov_deg: float | None


class StatedLens(NamedTuple):
    """What is stated of a camera. `aspect` is the picture's width over its height."""

    hfov_deg: Span | None = None
    vfov_deg: Span | None = None
    diagonal_deg: Span | None = None
    focal_mm: Span | None = None
    chip_mm: float | None = None
    aspect: float | None = None

    def settings(self, unstated_hfov_deg: float) -> list[ViewAngles]:
        """The one view of a fixed lens, or the two ends of a zoom, the wide one first."""
        wide_deg, tele_deg = self._hfov_deg() or (unstated_hfov_deg, unstated_hfov_deg)
        vfov_deg = None if self.aspect is None else scaled_deg(wide_deg, 1 / self.aspect)
        vfov_deg = self.vfov_deg.wide if self.vfov_deg else vfov_deg
        wide = ViewAngles(wide_deg, vfov_deg and min(vfov_deg, FULL_VFOV_DEG))
        if tele_deg == wide_deg:
            return [wide]
        if self.vfov_deg and self.vfov_deg.tele != self.vfov_deg.wide:
            return [wide, ViewAngles(tele_deg, self.vfov_deg.tele)]
        zoom = width_per_m(tele_deg) / width_per_m(wide_deg)
        return [wide, ViewAngles(tele_deg, wide.vfov_deg and scaled_deg(wide.vfov_deg, zoom))]

    @property
    def is_pinned(self) -> bool:
        """Whether the one view that is stated beside a zoom is too narrow to be its wide end."""
        stated, focal_mm = self.hfov_deg, self.focal_mm
        if not (stated and focal_mm) or stated.wide != stated.tele or focal_mm[0] == focal_mm[1]:
            return False
        by_chip = (self.chip_mm or _USUAL_CHIP_MM) / focal_mm.wide
        return width_per_m(stated.wide) < _LEAST_SHARE_OF_CHIP * by_chip

    def _hfov_deg(self) -> Span | None:
        """A stated angle wins over the lens and the chip, as wide lenses distort."""
        stated, focal_mm, chip_mm = self.hfov_deg, self.focal_mm, self.chip_mm
        if stated and focal_mm and stated.wide == stated.tele and focal_mm.wide != focal_mm.tele:
            return Span(stated.wide, scaled_deg(stated.wide, focal_mm.wide / focal_mm.tele))
        if stated:
            return stated
        if focal_mm and chip_mm:
            return Span(*(math.degrees(2 * math.atan(chip_mm / (2 * mm))) for mm in focal_mm))
        if self.diagonal_deg:
            aspect = self.aspect or USUAL_ASPECT
            share = aspect / math.hypot(aspect, 1)
            # A fisheye's round picture is as wide as its diagonal.
            return Span(
                *(d if d >= _FISHEYE_DEG else scaled_deg(d, share) for d in self.diagonal_deg)
            )
        if focal_mm:
            message = tr(
                "A focal length gives the view only with the width of the chip. Add a field "
                '"chip_mm", such as 5.6 or 1/2.8", or give "hfov".'
            )
            raise InputError(message)
        return None


def width_of_megapixels_px(megapixels: float, aspect: float) -> float:
    return round(math.sqrt(1e6 * megapixels * aspect))


def width_of_density_px(px_per_m_at_1_m: float, hfov_deg: float) -> float:
    """The width of a picture that is so sharp."""
    return px_per_m_at_1_m * width_per_m(hfov_deg)


def width_per_m(angle_deg: float) -> float:
    angle = math.radians(angle_deg)
    return 2 * math.tan(angle / 2) if angle_deg < _FISHEYE_DEG else angle


def scaled_deg(angle_deg: float, share: float) -> float:
    """The angle that `share` of the picture takes, about its middle."""
    if angle_deg >= _FISHEYE_DEG:
        return angle_deg * share
    return math.degrees(2 * math.atan(share * width_per_m(angle_deg) / 2))
