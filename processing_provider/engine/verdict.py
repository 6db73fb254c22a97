"""Says which features fail and why, and which pass only because they were given no facing."""

from __future__ import annotations

import math
from typing import Sequence

from ..geo.targets import SeenAs, TargetCoverage, failures_first, failures_heading
from ..host.log import as_percent, listed
from ..outputs.base import Subject
from ..reading.targets.features import TargetFeature
from ..reading.targets.weighing import FACES_PX_PER_M, WatchedFeatures
from ..translation import tr
from .target_coverage import TargetSums

# A warning for each of so many, as each has its own cause.
_MOST_EXPLAINED = 10


def state_verdict(
    targets: WatchedFeatures, sums: TargetSums, subject: Subject, were_placed: bool
) -> list[TargetCoverage]:
    results, log = sums.results(), subject.log
    watched = failures_first(results)
    failed = [each for each in watched if each.fails]
    if failed:
        names = listed([f"{each.name}: {_in_words(each)}" for each in failed])
        message = tr("{heading} ({failed:,} of {count:,}): {names}.")
        counts = {"failed": len(failed), "count": len(watched)}
        log.log(message.format(heading=failures_heading(), names=names, **counts))
    else:
        log.log(tr("Every target passes."))
    features = {each.feature.name: each.feature for each in targets.all}
    for each in [each for each in failed if each.is_required][:_MOST_EXPLAINED]:
        cause = _cause(each, features[each.name], subject, were_placed)
        log.warn(tr("The required {feature} fails. {cause}").format(feature=each.name, cause=cause))
    _name_the_cut(targets, results, subject)
    _name_those_without_facing(targets, sums, subject)
    _name_those_pieced_together(targets, results, subject)
    return results


def _in_words(target: TargetCoverage) -> str:
    words = tr("{} covered").format(as_percent(1 - target.uncovered))
    return words + (tr(", with a gap of {:,.1f} m").format(target.gap_m) if target.gap_m else "")


def _cause(
    target: TargetCoverage, feature: TargetFeature, subject: Subject, were_placed: bool
) -> str:
    if target.middle is None:
        return tr("It lies where nothing is watched. Move it, or watch more.")
    if not were_placed:
        seen = target.seen_as
        view = (
            tr("By sensor {} it is {}. ").format(seen.sensor_id, _view_in_words(seen))
            if seen
            else ""
        )
        return view + tr("Move or add a sensor, or place them again (PLACE_AGAIN).")
    if target.unreachable and target.unreachable > 1 - target.pass_share:
        if feature.viewing.facings or feature.viewing.max_down_deg is not None:
            return tr(
                "No allowed site sees enough of it from the front, at its density and within its "
                "angles. Allow a site before it, a lower mount or a longer lens, or widen its "
                '"max_side_deg" and "max_down_deg".'
            )
        return tr(
            "No allowed site sees enough of it. Allow a site nearer to it, or a longer range, or "
            'lower its "density" or "pass_pct".'
        )
    private = subject.study.private
    if private and private.is_avoided:
        return tr(
            "No plan was found, within the limits, that shows it without filming private ground. "
            "Allow a site that looks away from that or down on the target, offer a narrower lens, "
            "or mask private ground in place of avoiding it (PRIVATE_RULE)."
        )
    return tr(
        "No plan was found that passes it within the limits. Raise the budget or the number of "
        "sensors, allow more sites, or require less."
    )


def _name_the_cut(
    targets: WatchedFeatures, results: Sequence[TargetCoverage], subject: Subject
) -> None:
    cut = [str(r.name) for r, t in zip(results, targets.all) if t.patches and r.middle is None]
    if cut:
        message = tr(
            "Not watched, as they lie on nodata, outside the area or the rectangle to watch, "
            "or where the importance is 0: {features}."
        )
        subject.log.warn(message.format(features=listed(cut)))


def _name_those_without_facing(
    targets: WatchedFeatures, sums: TargetSums, subject: Subject
) -> None:
    names = []
    for number, (feature, patches, *_) in enumerate(targets.all):
        if patches and feature.need >= FACES_PX_PER_M and not feature.viewing.facings:
            seen = sums.seen_as(number)
            names.append(f"{feature.name}, {_view_in_words(seen) if seen else tr('not seen')}")
    if names and subject.model.signal is None:
        message = tr(
            "A face or a number plate is of use only from the front, but these have no facing, so "
            'any side counts: {features}. Give each a field "facing": degrees, a compass point, '
            '"in" for a door, or "left" or "right" for a gate that is drawn as a line.'
        )
        subject.log.warn(message.format(features=listed([f"[{name}]" for name in names])))


def _name_those_pieced_together(
    targets: WatchedFeatures, results: Sequence[TargetCoverage], subject: Subject
) -> None:
    """The model takes sensors to miss independently, but two behind one tree miss together."""
    names = [
        str(each.name)
        for each, target in zip(results, targets.all)
        if each.passed
        and target.feature.is_point
        and not (each.seen_as and each.seen_as.is_covered)
    ]
    if names and subject.model.signal is None:
        message = tr(
            "These pass only because several poor views add up, as through a tree or at the edge "
            "of a range, and no one sensor covers them: {features}. Give each a clear view."
        )
        subject.log.warn(message.format(features=listed(names)))


def _view_in_words(seen: SeenAs) -> str:
    words = [tr("seen from a bearing of {:.0f}°").format(seen.bearing_deg)]
    if not math.isnan(seen.side_deg):
        words.append(tr("{:.0f}° from the front").format(seen.side_deg))
    elif not math.isnan(seen.off_square_deg):
        words.append(tr("{:.0f}° from straight ahead").format(seen.off_square_deg))
    words.append(tr("{:.0f}° from above").format(seen.down_deg))
    if not (seen.is_covered or math.isnan(seen.px_per_m)):
        words.append(tr("at {:.0f} px/m").format(seen.px_per_m))
    return ", ".join(words)
