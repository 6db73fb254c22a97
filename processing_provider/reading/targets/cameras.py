"""Holds the cameras of a run against the detail that its targets need."""

from __future__ import annotations

from typing import Iterable

from ....core.domain.sensor import SensorType
from ....core.runtime.errors import InputError
from ...host.log import Log, listed
from ...translation import tr
from .weighing import WatchedFeatures


def check_cameras(
    targets: WatchedFeatures | None, kinds: Iterable[SensorType], who: str, log: Log
) -> None:
    """Refuse a need that none of `kinds` could be held to, and state the range for each need."""
    if targets is None or not targets.with_need:
        return
    sensing = [kind for kind in kinds if not kind.relay]
    cameras = [kind for kind in sensing if kind.pixels is not None]
    if sensing and not cameras:
        message = tr(
            "A pixel density is needed by {features}, but {who} have no picture width in pixels. "
            'Give "Camera\'s picture width" (CAMERA_PIXELS, Advanced) or a field "pixels", or '
            'empty the targets\' field "density".'
        )
        features = listed([str(feature.name) for feature in targets.with_need])
        raise InputError(message.format(features=features, who=who))
    if len(cameras) < len(sensing):
        message = tr(
            "{count:,} of {who} have no picture width in pixels. They count up to their range, "
            "whatever detail a target needs."
        )
        log.warn(message.format(count=len(sensing) - len(cameras), who=who))
    if cameras:
        needs = sorted({feature.need for feature in targets.with_need})
        ranges = listed([_range_in_words(cameras, need) for need in needs])
        log.note(tr("The range of {who} is {ranges}.").format(who=who, ranges=ranges))


def _range_in_words(cameras: list[SensorType], need: float) -> str:
    ranges_m = [camera.range_for(need) for camera in cameras]
    span = dict.fromkeys(f"{range_m:.4g}" for range_m in (min(ranges_m), max(ranges_m)))
    return tr("{range} m at {need:g} px/m").format(range=tr(" to ").join(span), need=need)
