"""The features that fail, and how each point is seen."""

from __future__ import annotations

from typing import Sequence

from ....geo.result import Result
from ....geo.targets import TargetCoverage, failures_first, failures_heading
from ....host.log import as_percent
from ....translation import tr
from ...schedule.tables import view_listings
from ..markup import Html, element, table

# The table of features has them all.
_MOST_ROWS = 200


def section(result: Result) -> list[Html]:
    watched = failures_first(result.targets)
    failed = [each for each in watched if each.fails]
    if not watched:
        return []
    rule = tr(
        "A point passes where all of it is covered, and a line or a polygon where the share in "
        "its field pass_pct is, or else 95%."
    )
    if not failed:
        none = tr("All {count:,} features that are watched pass.").format(count=len(watched))
        return [element("h2", tr("Every target passes")), element("p", f"{none} {rule}")]
    note = tr("{failed:,} of the {count:,} features that are watched fail.")
    note = f"{note.format(failed=len(failed), count=len(watched))} {rule}"
    if len(failed) > _MOST_ROWS:
        note += " " + tr("These are the worst {:,}.").format(_MOST_ROWS)
    rows = _table(failed[:_MOST_ROWS], result.placement is not None)
    return [element("h2", failures_heading()), element("p", note), rows]


def views_section(result: Result) -> list[Html]:
    points = [each for each in failures_first(result.targets) if each.seen_as][:_MOST_ROWS]
    if not points or result.model.signal is not None:
        return []
    columns = [each for each in view_listings(points) if any(v is not None for v in each.values)]
    rows = (
        [each.name.name or each.name.label, *(column.text(row) for column in columns)]
        for row, each in enumerate(points)
    )
    note = tr("By the sensor that shows it best. Of a point's several targets, this is the worst.")
    return [
        element("h2", tr("How each point is seen")),
        element("p", note),
        table([tr("Feature"), *(column.heading for column in columns)], rows),
    ]


def _table(failed: Sequence[TargetCoverage], were_placed: bool) -> Html:
    headings = [tr("Feature"), tr("Layer"), tr("Needs (px/m)"), tr("Covered"), tr("To pass")]
    rows = [
        [
            (tr("{} (required)") if each.is_required else "{}").format(
                each.name.name or each.name.label
            ),
            each.name.layer,
            f"{each.need:g}" if each.need else "",
            as_percent(1 - each.uncovered),
            as_percent(each.pass_share),
        ]
        for each in failed
    ]
    if any(each.gap_m for each in failed):
        headings.append(tr("Longest gap (m)"))
        rows = [[*row, f"{t.gap_m:,.1f}" if t.gap_m else ""] for row, t in zip(rows, failed)]
    if were_placed:
        headings.append(tr("Can it be seen?"))
        rows = [[*row, _prospect(each)] for row, each in zip(rows, failed)]
    return table(headings, rows, numbers=False)


def _prospect(target: TargetCoverage) -> str:
    if target.unreachable is None:
        return tr("Not worked out, as the job is large")
    if target.unreachable == 1:
        return tr("No allowed site can see it")
    if target.unreachable:
        return tr("No allowed site can see {} of it").format(as_percent(target.unreachable))
    return tr("Yes, from an allowed site: it takes more sensors")
