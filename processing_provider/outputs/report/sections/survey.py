"""The measured losses against the model's, and the error that is left."""

from __future__ import annotations

from matplotlib.figure import Figure

from ....geo.palette import EXISTING_SENSOR, NEW_SENSOR, OTHER_SENSOR
from ....geo.result import Result
from ....geo.survey import Survey
from ....translation import tr
from ..charts import picture, plain_axes
from ..markup import Html, element, key_figures


def section(result: Result) -> list[Html]:
    survey = result.deployment.survey
    if survey is None:
        return []
    figures = {
        tr("Places measured"): f"{len(survey.points):,}",
        tr("Offset"): f"{survey.offset_db:+.1f} dB",
        tr("Spread"): f"{survey.spread_db:.1f} dB",
        tr("Error before"): f"{survey.error_before_db:.1f} dB",
        tr("Error to expect"): f"{survey.error_db:.1f} dB",
    }
    note = tr(
        "The offset is added to every loss. The errors are root mean squares; the one to expect "
        "has each place left out in turn, and predicted from the others. A survey shows only "
        "where a signal came through, so weak places are likely to be worse than it says."
    )
    title = tr("Measured against modelled")
    parts = key_figures(figures), element("p", note), picture(_chart(survey), title)
    return [element("h2", title), *parts]


def _chart(survey: Survey) -> Figure:
    axes = plain_axes(tr("Modelled loss (dB)"), tr("Measured loss (dB)"))
    ends_db = [survey.modelled_db.min() - 2, survey.modelled_db.max() + 2]
    shifted_db = [each + survey.offset_db for each in ends_db]
    axes.plot(
        survey.modelled_db, survey.measured_db, "o", ms=4, color=NEW_SENSOR, label=tr("Place")
    )
    axes.plot(ends_db, ends_db, ls="--", color=OTHER_SENSOR, label=tr("The model alone"))
    axes.plot(ends_db, shifted_db, color=EXISTING_SENSOR, label=tr("With the offset"))
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return axes.figure
