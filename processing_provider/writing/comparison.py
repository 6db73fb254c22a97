"""The table, the log lines and the page of a comparison of methods."""

from __future__ import annotations

from ...core.domain.results import Comparison
from ..job import Job
from ..translation import tr
from .columns import column
from .settings import settings_of
from .table import Table


def summary_table(comparison: Comparison) -> Table:
    """A row for each method, the best mean first."""
    summaries = comparison.summaries
    return Table(
        [
            column("method", str, [each.method.label for each in summaries]),
            column("runs", int, [each.runs for each in summaries]),
            column("mean_pct", float, [each.mean_percent for each in summaries]),
            column("stdev_pct", float, [each.stdev_percent for each in summaries]),
            column("best_pct", float, [each.best_percent for each in summaries]),
            column("cpu_s", float, [each.mean_cpu_s for each in summaries]),
            column("evals", float, [each.mean_evaluations for each in summaries]),
        ]
    )


def log_findings(job: Job, comparison: Comparison) -> None:
    for each in comparison.summaries:
        message = tr("{method}: mean {mean:.2f}%, best {best:.2f}%, {cpu:.3g} CPU seconds a run.")
        job.log.log(
            message.format(
                method=each.method.label,
                mean=each.mean_percent,
                best=each.best_percent,
                cpu=each.mean_cpu_s,
            )
        )
    test = comparison.t_test
    if test is None:
        job.log.log(tr("There is no t-test: it needs two methods, and runs that differ."))
    else:
        message = tr("{first} against {second}: t = {t:.3g}, p = {p:.3g}.")
        job.log.log(
            message.format(
                first=test.first.label, second=test.second.label, t=test.statistic, p=test.p_value
            )
        )
    message = tr("The best layout is that of {method} with seed {seed}.")
    job.log.log(message.format(method=comparison.best.method.label, seed=comparison.best.seed))


def page_of(job: Job, comparison: Comparison, dem_name: str) -> str:
    # Late, as it takes matplotlib with it.
    from ..report.comparison_page import comparison_page

    return comparison_page(comparison, dem_name, settings_of(job))
