"""Where one more sensor would add most."""

from __future__ import annotations

from typing import Any

from ..host.packages.dependencies import require_packages
from ..outputs.files.destinations import Destinations
from ..outputs.styles.siting import paint_gain
from ..outputs.styles.style import Level, Style
from ..parameters import cabling, costs, declare, placement, privacy, radio
from ..parameters.inputs import Inputs
from ..reading.radio.budget import with_reach_of_radio
from ..translation import tr
from .base import Algorithm
from .optimize import optimize_parameters

OUTPUT_GAIN = "OUTPUT_GAIN"


class BestSites(Algorithm):
    def name(self) -> str:
        return "bestsites"

    def displayName(self) -> str:
        return tr("Map the best sites")

    def tags(self) -> list[str]:
        return tr(
            "total viewshed,visibility index,suitability,siting,tower,camera,mast,gain"
        ).split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Maps, for every cell on which a sensor may stand, how much coverage one more sensor "
            "there would add to those already in place. It takes its best aim, and the best type "
            "of a price list.\n"
            "The map is an estimate, within about 5% of the greatest gain. Check a site that you "
            'choose with "Compute viewshed coverage".\n'
            "A long range on a large DEM takes long, and the log soon says how long. A larger "
            "cell size, among the advanced settings, is much faster."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        unused = {each.name() for each in _of_a_whole_plan()}
        gain = declare.raster_output(
            OUTPUT_GAIN,
            tr("Gain from one more sensor"),
            tr("Points of coverage, from 0 to 100. Nodata where no sensor may stand."),
            by_default=True,
        )
        self.add_parameters([*(p for p in optimize_parameters() if p.name() not in unused), gain])

    def styles(self) -> dict[str, Style]:
        return {OUTPUT_GAIN: Style(paint_gain, Level.AMOUNTS)}

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        require_packages()
        from ..engine.best_sites import map_best_sites

        unused = _of_a_whole_plan()
        values = {**dict.fromkeys(each.name() for each in unused), placement.SENSOR_COUNT: 1}
        map_best_sites(
            with_reach_of_radio(inputs).extended(unused, values), destinations, OUTPUT_GAIN
        )
        return {}


def _of_a_whole_plan() -> list[declare.Parameter]:
    """The parameters of `optimize` that have no bearing on what one sensor sees."""
    return [
        placement.sensor_count(),
        placement.target_coverage(),
        costs.budget(),
        *costs.site_costs(),
        *cabling.retention(),
        *(each for each in cabling.runs() if each.name() == cabling.RUN_COST),
        *privacy.privacy(),
        *radio.links(),
        placement.method(),
        *placement.search(),
    ]
