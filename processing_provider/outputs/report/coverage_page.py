"""The report on a layout of sensors. Import it late: it brings matplotlib and SciPy."""

from __future__ import annotations

from ...geo.result import Result
from ...geo.words import words_for
from .markup import page
from .sections import costs, curve, network, overview, sensors, settings, summary, survey, targets

_SECTIONS = (
    targets.section,
    summary.section,
    overview.section,
    targets.views_section,
    costs.bill_section,
    costs.hubs_section,
    costs.front_section,
    sensors.section,
    network.section,
    survey.section,
    curve.section,
    settings.section,
)


def coverage_page(result: Result) -> str:
    return page(
        words_for(result.model).title, [part for each in _SECTIONS for part in each(result)]
    )
