"""The report on a comparison of methods. Import it late: it brings matplotlib."""

from __future__ import annotations

from typing import Sequence

from ....core.domain.results import Comparison, TTest
from ...geo.result import Setting
from ...translation import tr
from ..report.charts import coverage_by_time, picture
from ..report.markup import (
    Html,
    element,
    key_figures,
    page,
    settings_section,
    table,
    warnings_section,
)

_SIGNIFICANCE = 0.05


def comparison_page(
    comparison: Comparison, dem_name: str, settings: Sequence[Setting], warnings: Sequence[str] = ()
) -> str:
    best = comparison.best
    chart_title = tr("Coverage against time")
    chart_note = tr(
        "Each line is one run: the coverage of the layout that the method held to be its best by "
        "then, scored afterwards at full resolution. The marker at its end is the result."
    )
    parts = [
        element("p", tr("Terrain: {}.").format(dem_name)),
        key_figures(
            {
                tr("Best layout"): f"{best.percent:.2f}%",
                tr("Found by"): best.method.label,
                tr("With seed"): str(best.seed),
            }
        ),
        *warnings_section(warnings),
        element("h2", tr("Coverage by method")),
        _summaries(comparison),
        element("p", _verdict(comparison.t_test)),
        element("h2", chart_title),
        element("p", chart_note),
        picture(coverage_by_time(comparison), chart_title),
        *settings_section(settings),
    ]
    return page(tr("Comparison of placement methods"), parts)


def _summaries(comparison: Comparison) -> Html:
    headings = (
        tr("Method"),
        tr("Runs"),
        tr("Mean (%)"),
        tr("Standard deviation"),
        tr("Best (%)"),
        tr("CPU time a run (s)"),
        tr("Evaluations a run"),
    )
    rows = (
        (
            summary.method.label,
            summary.runs,
            f"{summary.mean_percent:.2f}",
            f"{summary.stdev_percent:.2f}" if summary.runs > 1 else "–",
            f"{summary.best_percent:.2f}",
            f"{summary.mean_cpu_s:,.2f}",
            f"{summary.mean_evaluations:,.0f}",
        )
        for summary in comparison.summaries
    )
    return table(headings, rows)


def _verdict(test: TTest | None) -> str:
    if test is None:
        return tr("There is no t-test: it needs two methods, and runs whose results differ.")
    if test.p_value < _SIGNIFICANCE:
        finding = tr("{first} is better than {second}, significantly at the {level:.0%} level")
    else:
        finding = tr("{first} and {second} do not differ significantly at the {level:.0%} level")
    finding = finding.format(first=test.first.label, second=test.second.label, level=_SIGNIFICANCE)
    figures = tr("Student's two-sided t-test: t = {t:.2f}, p = {p:.2g}")
    return f"{finding} ({figures.format(t=test.statistic, p=test.p_value)})."
