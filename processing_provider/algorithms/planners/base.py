"""What the planners do alike."""

from __future__ import annotations

from typing import Any, ClassVar, Iterable

from ...outputs.base import Output
from ...outputs.coverage import CoverageRaster
from ...outputs.files.destinations import Destinations
from ...outputs.front import FrontTable, PlanLayer
from ...outputs.sensors.output import SensorLayer
from ...outputs.shared import shared_outputs
from ...parameters import cabling, costs, declare, placement, presentation, results, terrain
from ...parameters.inputs import Inputs
from ...translation import tr
from ..base import Algorithm
from ..optimize import optimize_parameters

# Where the user sets no limit. The search buys only as many as it needs.
_MOST_SENSORS = 500
_ADVANCED_IN_ALL = (
    terrain.BAND,
    terrain.ELEVATION_UNIT,
    terrain.GROUND,
    terrain.WATER_LEVEL,
    terrain.WEIGHTS,
    placement.EXCLUDE,
    placement.SITE_HEIGHT_FIELD,
    costs.SITE_COST,
    costs.SITE_COST_FIELD,
    *cabling.NAMES,
    placement.EFFORT,
    placement.SEED,
    placement.TIME_LIMIT,
    *presentation.NAMES,
)


class Planner(Algorithm):
    """Subclasses give the few parameters in view, and what they imply for the others."""

    GROUP = None
    # Of what the sites can see at all, where the user gives no count, budget or coverage.
    USUAL_PERCENT: ClassVar[float] = 80
    # The parameters of `optimize` that are offered under Advanced, besides those of every planner.
    ADVANCED: ClassVar[tuple[str, ...]] = ()
    # Destinations of other trades, which the dialog does not show.
    UNSHOWN: ClassVar[tuple[str, ...]] = ()

    def in_view(self) -> list[declare.Parameter]:
        raise NotImplementedError

    def presets(self, inputs: Inputs) -> dict[str, Any]:
        """Values for parameters of `optimize`. It also notes what is assumed."""
        raise NotImplementedError

    def sensors_label(self) -> str:
        raise NotImplementedError

    def initAlgorithm(self, configuration: Any = None) -> None:
        own = self.in_view()
        taken = {each.name() for each in own}
        names = [name for name in (*self.ADVANCED, *_ADVANCED_IN_ALL) if name not in taken]
        self.add_parameters([*own, *declare.advanced(*borrowed(names))])
        self.add_results(results.of_placement())
        for output in map(self.parameterDefinition, self.UNSHOWN):
            output.setFlags(output.flags() | declare.Parameter.Flag.FlagHidden)

    def outputs(self) -> list[Output]:
        help_text = tr(
            'Most useful first. To change them, choose "Edit the plan on the map" in the '
            "layer's menu."
        )
        sensors = SensorLayer(self.sensors_label(), help_text)
        return [sensors, CoverageRaster(), *shared_outputs(), FrontTable(), PlanLayer()]

    def completed(self, inputs: Inputs) -> Inputs:
        inputs = inputs.extended([*optimize_parameters(), placement.of_reachable()], {})
        return inputs.extended([], {**self.presets(inputs), **self.goal(inputs)})

    def goal(self, inputs: Inputs) -> dict[str, Any]:
        if inputs.is_set(placement.SENSOR_COUNT) or inputs.is_set(costs.BUDGET):
            return {}
        if inputs.is_set(placement.TARGET_COVERAGE):
            return {placement.SENSOR_COUNT: _MOST_SENSORS}
        message = tr(
            "No number or budget is given, so this is the cheapest plan found that covers "
            "{percent:g}% of what can be reached from the allowed sites."
        )
        inputs.log.note(message.format(percent=self.USUAL_PERCENT))
        return {
            placement.SENSOR_COUNT: _MOST_SENSORS,
            placement.TARGET_COVERAGE: self.USUAL_PERCENT,
            placement.OF_REACHABLE: True,
        }

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        outputs = self.wanted_outputs(destinations)
        from ...engine.layouts import find_layout

        return find_layout(inputs, outputs, destinations)


def borrowed(names: Iterable[str]) -> list[declare.Parameter]:
    """Those of `optimize`, as they are."""
    by_name = {each.name(): each for each in optimize_parameters()}
    return [by_name[name] for name in names]


def reworded(name: str, label: str, help_text: str = "", default: Any = None) -> declare.Parameter:
    """One of `optimize` in a trade's words, in view, and with another default if one is given."""
    (parameter,) = borrowed([name])
    parameter.setDescription(label)
    parameter.setHelp(help_text or parameter.help())
    parameter.setFlags(parameter.flags() & ~declare.Parameter.Flag.FlagAdvanced)
    if default is not None:
        parameter.setDefaultValue(default)
    return parameter


def optional_count(label: str, percent: float) -> declare.Parameter:
    help_text = tr(
        "How many to place. Not set, you get the fewest that cover {percent:g}% of what can be "
        "reached."
    )
    return placement.optional_count(label, help_text.format(percent=percent))
