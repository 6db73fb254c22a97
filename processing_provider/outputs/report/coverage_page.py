"""The report on a layout of sensors. Import it late: it brings matplotlib and SciPy."""

from __future__ import annotations

from ...geo.result import Result
from ...translation import tr
from .markup import page
from .sections import costs, curve, network, overview, sensors, settings, summary, targets

_SECTIONS = (
    summary.section,
    overview.section,
    targets.section,
    costs.bill_section,
    costs.front_section,
    sensors.section,
    network.section,
    curve.section,
    settings.section,
)


def coverage_page(result: Result) -> str:
    return page(tr("Sensor coverage"), [part for each in _SECTIONS for part in each(result)])
