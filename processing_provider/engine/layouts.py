"""From a run's inputs to its results: for sensors that are given, and for sensors to place."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Sequence

from qgis.core import QgsWkbTypes

from ...core.domain.options import Method
from ...core.domain.results import Placement
from ...core.placement import optimize
from ...core.runtime.errors import CancelledError
from ...core.runtime.monitor import PartMonitor
from ..geo.bill import bill_of, total_of
from ..geo.result import Result
from ..outputs.base import Output, Subject
from ..outputs.files.destinations import Destinations
from ..outputs.sensors.output import SensorLayer
from ..parameters import placement, results
from ..parameters.inputs import Inputs
from ..parameters.layers import VectorLayer
from ..reading.cells.shapes import POLYGON
from ..reading.checks.roofs import warn_of_roof_edges
from ..reading.plan.capture import capture_settings
from ..reading.plan.record import read_record
from ..reading.price_list.catalogue import is_priced
from ..reading.radio.settings import read_gateways
from ..reading.radio.survey import read_survey
from ..reading.sensors.layer import read_sensors
from ..reading.study.settings import read_model, read_options
from ..reading.study.siting import Siting
from ..reading.study.study_area import StudyArea, read_study
from .assessment import assess
from .draft import DraftedError, save_draft
from .limits import state_bill, state_limits
from .prospects import warn_of_little_reach

# The share of the progress bar that the search takes; the final coverage takes the rest.
_SEARCH = 0.9


def check_layout(
    inputs: Inputs,
    sensors_parameter: str,
    outputs: Sequence[Output],
    destinations: Destinations,
    use_fields: bool = True,
) -> dict[str, Any]:
    subject = given_subject(inputs, sensors_parameter, _study_for(inputs, outputs), use_fields)
    record = read_record(inputs, destinations.wants(SensorLayer.name))
    return _figures(assess(subject, record, outputs, destinations, inputs.log))


def given_subject(
    inputs: Inputs, sensors_parameter: str, study: StudyArea, use_fields: bool = True
) -> Subject:
    as_existing = sensors_parameter == placement.EXISTING
    deployment = read_sensors(
        inputs, sensors_parameter, study, use_fields=use_fields, as_existing=as_existing
    )
    deployment = replace(deployment, gateways=read_gateways(inputs, study))
    warn_of_roof_edges(deployment, study, inputs.log)
    model = read_model(inputs)
    deployment = replace(deployment, survey=read_survey(inputs, study, deployment, model))
    state_bill(deployment, inputs.log)
    return Subject(study, deployment, deployment.model(model), inputs.log)


def find_layout(
    inputs: Inputs, outputs: Sequence[Output], destinations: Destinations
) -> dict[str, Any]:
    return finish(inputs, *search(inputs, outputs), outputs, destinations)


def search(
    inputs: Inputs, outputs: Sequence[Output], all_are_built: bool = True
) -> tuple[Subject, Placement]:
    """The terrain of the search is freed on return, before that of the tiles is read."""
    options, log = read_options(inputs), inputs.log
    study = _study_for(inputs, outputs)
    siting = Siting(inputs, study, all_are_built)
    warn_of_little_reach(siting.problem, log)
    try:
        found = optimize(
            siting.problem,
            Method(inputs.choice(placement.METHOD)),
            options,
            target_percent=inputs.optional_number(placement.TARGET_COVERAGE),
            of_reachable=inputs.is_set(placement.OF_REACHABLE)
            and inputs.flag(placement.OF_REACHABLE),
            front=any(each.needs_front(is_priced(inputs)) for each in outputs),
            monitor=PartMonitor(log, 0, _SEARCH),
        )
    except CancelledError as error:
        if not error.best:
            raise
        best = siting.deployment_with(error.best)
        raise DraftedError(save_draft(best, study.grid, capture_settings(inputs))) from None
    deployment = siting.deployment_with(found.sensors, found.front)
    state_bill(deployment, log)
    state_limits(found, log)
    # On any other site the search chose the roof, and meant it.
    is_mounted = inputs.is_set(placement.SITES) and _has_no_polygons(inputs.vector(placement.SITES))
    warn_of_roof_edges(deployment if is_mounted else siting.deployment_with([]), study, log)
    return Subject(study, deployment, siting.problem.model, log), found


def finish(
    inputs: Inputs,
    subject: Subject,
    found: Placement,
    outputs: Sequence[Output],
    destinations: Destinations,
) -> dict[str, Any]:
    monitor = PartMonitor(inputs.log, _SEARCH, 1)
    record = read_record(inputs, destinations.wants(SensorLayer.name))
    return _figures(assess(subject, record, outputs, destinations, monitor, placement=found))


def _has_no_polygons(layer: VectorLayer) -> bool:
    return QgsWkbTypes.geometryType(layer.wkb_type) != POLYGON


def _study_for(inputs: Inputs, outputs: Sequence[Output]) -> StudyArea:
    study = read_study(inputs)
    for output in outputs:
        output.require_possible(study.grid)
    return study


def _figures(result: Result) -> dict[str, Any]:
    """The results that are not outputs, by their names in scripts."""
    figures: dict[str, Any] = {results.COVERAGE_PERCENT: float(result.figures.percent)}
    if (found := result.placement) is not None:
        figures[results.SENSORS_PLACED] = sum(not each.kind.relay for each in found.sensors)
        figures[results.TOTAL_COST] = float(found.cost)
        if found.reachable_percent is not None:
            figures[results.REACHABLE_PERCENT] = float(found.reachable_percent)
        if found.upper_bound_percent is not None:
            figures[results.UPPER_BOUND_PERCENT] = float(found.upper_bound_percent)
    if bill := bill_of(result.deployment.sensors):
        figures[results.TOTAL_COST] = total_of(bill)
    if result.targets:
        verdicts = [each.passed for each in result.targets]
        figures[results.TARGETS_PASSED] = verdicts.count(True)
        figures[results.TARGETS_FAILED] = verdicts.count(False)
    if survey := result.deployment.survey:
        figures[results.OFFSET_DB] = result.model.propagation.offset_db
        figures[results.SPREAD_DB] = survey.spread_db
    if result.network is not None:
        figures[results.SENSORS_CONNECTED] = result.network.on_grid.sensors_connected
    return figures
