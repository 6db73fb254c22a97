"""The features that are watched: how each layer fares, and which of them fall short."""

from __future__ import annotations

from typing import Sequence

from ....geo.result import Result
from ....geo.targets import ENOUGH_PERCENT, TargetCoverage
from ....host.log import as_percent
from ....translation import tr
from ..markup import Html, element, table

# The table of features has them all.
_MOST_ROWS = 200


def section(result: Result) -> list[Html]:
    watched = [each for each in result.targets if each.percent is not None]
    if not watched:
        return []
    heading = element("h2", tr("Targets that fall short"))
    short = sorted((each for each in watched if each.falls_short), key=lambda t: t.percent or 0)
    note = tr(
        "{short:,} of the {count:,} features that are watched have a gap, where the probability "
        "of detection is under 50%, or a coverage under {enough}%."
    ).format(short=len(short), count=len(watched), enough=ENOUGH_PERCENT)
    if not short:
        none = tr("None. All {count:,} features that are watched are covered without a gap.")
        return [heading, element("p", none.format(count=len(watched)))]
    if len(short) > _MOST_ROWS:
        note += " " + tr("These are the worst {:,}.").format(_MOST_ROWS)
    return [heading, element("p", note), _table(short[:_MOST_ROWS], result.placement is not None)]


def _table(short: Sequence[TargetCoverage], were_placed: bool) -> Html:
    headings = [tr("Feature"), tr("Layer"), tr("Needs (px/m)"), tr("Coverage (%)"), tr("Gap")]
    rows = [
        [
            each.name.name or each.name.label,
            each.name.layer,
            f"{each.need:g}" if each.need else "",
            f"{each.percent:.1f}",
            as_percent(each.uncovered),
        ]
        for each in short
    ]
    if were_placed:
        headings.append(tr("Can it be seen?"))
        rows = [[*row, _prospect(each)] for row, each in zip(rows, short)]
    return table(headings, rows, numbers=False)


def _prospect(target: TargetCoverage) -> str:
    if target.unreachable is None:
        return tr("Not worked out, as the job is large")
    if target.unreachable == 1:
        return tr("No allowed site can see it")
    if target.unreachable:
        return tr("No allowed site can see {} of it").format(as_percent(target.unreachable))
    return tr("Yes, from an allowed site: it takes more sensors")
