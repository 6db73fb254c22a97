"""The chart of what each further sensor adds."""

from __future__ import annotations

from ....geo.result import Result
from ....translation import tr
from ..charts import coverage_by_count, picture
from ..markup import Html, element


def section(result: Result) -> list[Html]:
    existing_count = result.deployment.existing_count
    # The front is the true curve, and is shown in its place.
    is_searched = result.placement is not None and not result.deployment.front
    if not is_searched or existing_count == len(result.deployment.sensors):
        return []
    title = tr("What each further sensor adds")
    note = tr(
        "The sensors of this layout, most useful first: each is the one that adds most to those "
        "before it. A run for fewer sensors may cover more than the curve shows, as it can move "
        "them."
    )
    chart = coverage_by_count(result.figures.cumulative_percent, existing_count)
    return [element("h2", title), element("p", note), picture(chart, title)]
