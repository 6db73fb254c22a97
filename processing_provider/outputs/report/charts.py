"""Charts, and how a figure gets into a page.

Figures are drawn without pyplot, which keeps global state and may open windows.
"""

from __future__ import annotations

import io
from typing import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, MaxNLocator, StrMethodFormatter
from numpy.typing import NDArray

from ....core.domain.results import Comparison, Plan
from ...geo.legend import shortened
from ...geo.palette import EXISTING_SENSOR, GATEWAY, NEW_SENSOR, SERIES
from ...translation import tr
from .lettering import letter, plain_text
from .markup import Html, element, image

WIDTH_INCHES = 9.6
_DOTS_PER_INCH = 130
_MOST_MARKERS, _MOST_LETTERS = 60, 60
_MARKERS = "osD^vPX"
# A logarithmic axis has no zero.
_SHORTEST_TIME_S = 0.001


def picture(figure: Figure, description: str) -> Html:
    png = io.BytesIO()
    FigureCanvasAgg(figure)
    marks = letter(figure)
    figure.savefig(
        png, format="png", dpi=_DOTS_PER_INCH, bbox_inches="tight", metadata={"Software": None}
    )
    key = [f"{mark} {element('bdi', text)}" for mark, text in marks.items()]
    caption = f"<p>{'<br>'.join(key)}</p>" if key else ""
    return Html(image(png.getvalue(), description) + caption)


def coverage_by_count(cumulative_percent: NDArray[np.float64], existing_count: int) -> Figure:
    """Coverage against the number of new sensors, starting from what the existing ones give."""
    percent = np.concatenate([[0.0], cumulative_percent])[existing_count:]
    axes = _coverage_axes(tr("New sensors"))
    axes.plot(percent, color=NEW_SENSOR, marker="o" if len(percent) <= _MOST_MARKERS else "")
    if existing_count:
        axes.axhline(percent[0], color=EXISTING_SENSOR, ls="--", label=tr("Existing sensors alone"))
        axes.legend(frameon=False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylim(bottom=0)
    return axes.figure


def coverage_by_cost(plans: Sequence[Plan], cost_label: str) -> Figure:
    """The last plan is the chosen one."""
    axes, costs = (
        _coverage_axes(plain_text(shortened(cost_label, _MOST_LETTERS))),
        [plan.cost for plan in plans],
    )
    percents, twice = [plan.percent for plan in plans], [plan.twice_percent for plan in plans]
    axes.plot(costs, percents, color=NEW_SENSOR, marker="o", label=tr("Coverage"))
    axes.plot(
        costs, twice, color=EXISTING_SENSOR, marker="s", ms=4, ls="--", label=tr("Seen twice")
    )
    ring = {"marker": "o", "ms": 15, "mfc": "none", "mew": 1.5, "ls": "", "clip_on": False}
    axes.plot(costs[-1], percents[-1], color=GATEWAY, label=tr("Chosen plan"), **ring)
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), labelspacing=0.9)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    return axes.figure


def coverage_by_time(comparison: Comparison) -> Figure:
    """A line for each run, which ends in a dot at its result."""
    axes = _coverage_axes(tr("CPU time (s)"))
    ends = {}
    for run in comparison.runs:
        times_s, percent = np.transpose([*run.trace, (run.cpu_s, run.percent)])
        times_s = np.maximum(times_s, _SHORTEST_TIME_S)
        # Their counts share no factor, so further methods get pairs of their own.
        colour, marker = SERIES[run.method % len(SERIES)], _MARKERS[run.method % len(_MARKERS)]
        axes.step(times_s, percent, where="post", color=colour, alpha=0.5, linewidth=1)
        (ends[run.method.label],) = axes.plot(times_s[-1], percent[-1], color=colour, marker=marker)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.legend(ends.values(), ends.keys(), frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return axes.figure


def _coverage_axes(x_label: str) -> Axes:
    return plain_axes(x_label, tr("Coverage (%)"))


def plain_axes(x_label: str, y_label: str) -> Axes:
    axes = Figure(figsize=(WIDTH_INCHES, 3.8)).add_subplot()
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(color="#e3e8ec")
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    return axes
