"""Runs the exact model over the watched area, tile by tile, and feeds the outputs."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Sequence

import numpy as np

from ...core.coverage import cover_in_tiles
from ...core.domain.listed import NO_LISTED
from ...core.domain.model import EARTH_RADIUS_M, Model
from ...core.domain.results import Comparison, CoverageFigures, CoverageTile, Placement
from ...core.domain.targets import TargetSource
from ...core.runtime.monitor import Monitor, PartMonitor
from ...core.sensing.extras import Extra
from ...core.sensing.kept_views import KeptViews
from ..geo.deployment import Deployment
from ..geo.linework import Linework
from ..geo.result import Record, Result
from ..host.log import Log
from ..outputs.base import Output, Subject, TakeTile
from ..outputs.files.destinations import Destinations
from ..outputs.report.quantities import area
from ..translation import tr
from .limits import state_hubs
from .linework import linework_of
from .overview import OverviewBuilder, pictured_window
from .privacy import with_private_areas
from .propagation import state_radio
from .prospects import LOW_PERCENT, warn_of_long_run
from .radio import qualify_signal, route_to_gateways
from .sea import warn_of_views_through_sea
from .target_coverage import TargetSums
from .target_distances import TargetDistances
from .verdict import state_verdict


def assess(
    subject: Subject,
    record: Record,
    outputs: Sequence[Output],
    destinations: Destinations,
    monitor: Monitor,
    *,
    placement: Placement | None = None,
    comparison: Comparison | None = None,
    kept: KeptViews | None = None,
) -> Result:
    """Work out what the sensors cover, and write each of `outputs`."""
    subject = with_private_areas(subject)
    study, deployment, model, log = subject
    loads, radio_facts = state_hubs(subject, record.retention_days), state_radio(subject)
    warn_of_long_run(subject.window, log)
    _note_other_planet(model, log)
    qualify_signal(subject)
    warn_of_views_through_sea(subject)
    network = route_to_gateways(subject, PartMonitor(monitor, 0, 0))
    builder = (
        OverviewBuilder(study, pictured_window(study, deployment))
        if any(each.needs_overview for each in outputs)
        else None
    )
    sums = TargetSums(study.targets, subject, placement) if study.targets else None
    has_cameras = any(each.kind.pixels for each in deployment.on_grid)
    distances = TargetDistances(subject) if has_cameras else None
    with ExitStack() as files:
        takers = [files.enter_context(each.gathering(subject, destinations)) for each in outputs]
        takers += [each.add for each in (builder, sums, distances) if each]
        extras = [kind for each in (*outputs, sums) if each for kind in each.extras()]
        per_sensor = any(each.needs_parts for each in outputs)
        figures = _cover(subject, list(filter(None, takers)), extras, per_sensor, kept, monitor)
    log.stop_if_cancelled()
    study.landscape.warn_of_obstacles_on_nodata()
    targets = []
    if study.targets and sums:
        targets = state_verdict(study.targets, sums, subject, placement is not None)
    count = _sensing_count(deployment)
    message = tr("Coverage: {percent:.2f}% with {count:,} sensors.")
    if count == 1:
        message = tr("Coverage: {percent:.2f}% with one sensor.")
    if study.walled_share:
        message += " " + tr("Walls take {walled:.0%} of the areas, which counts in no figure.")
    log.log(message.format(percent=figures.percent, count=count, walled=study.walled_share))
    _explain_low_coverage(deployment, model.redundancy, figures, log)

    result = Result(
        dem_name=study.dem.name,
        grid=study.grid,
        cell=study.cell,
        model=model,
        deployment=distances.deployment() if distances else deployment,
        figures=figures,
        record=record,
        warnings=log.warnings,
        notes=log.notes,
        walled_share=study.walled_share,
        targets=targets,
        hub_loads=loads,
        radio_facts=radio_facts,
        network=network,
        overview=builder.finished() if builder else None,
        network_overview=builder.around(network.on_grid) if builder and network else None,
        linework=linework_of(subject) if any(o.needs_linework for o in outputs) else Linework(),
        placement=placement,
        comparison=comparison,
    )
    for output in outputs:
        log.stop_if_cancelled()
        output.write(result, destinations)
    return result


def _cover(
    subject: Subject,
    takers: list[TakeTile],
    extras: list[type[Extra]],
    per_sensor: bool,
    kept: KeptViews | None,
    monitor: Monitor,
) -> CoverageFigures:
    study, watched, targets = subject.study, subject.study.watched, subject.study.targets

    def pass_on(tile: CoverageTile) -> None:
        if takers:
            is_shown = ~np.isnan(tile.probability) & watched.mask(tile.window)
            for take in takers:
                take(tile, is_shown)

    source = TargetSource(
        study.read_weights,
        targets.read_needs if targets and targets.least_need else None,
        targets.least_need if targets else 0.0,
        targets.listed.records if targets else NO_LISTED,
        study.focus(subject.deployment.on_grid, subject.model.crisp),
    )
    with study.naming_layers():
        return cover_in_tiles(
            subject.window,
            subject.deployment.on_grid,
            subject.model,
            study.read_terrain,
            source,
            pass_on,
            extras=list(dict.fromkeys(extras)),
            per_sensor=per_sensor,
            kept=kept,
            monitor=monitor,
        )


def _note_other_planet(model: Model, log: Log) -> None:
    if model.curvature and model.body_radius_m != EARTH_RADIUS_M:
        message = tr(
            "The DEM is not of the Earth: curvature uses its body's radius, {radius:,.0f} km, "
            "and a refraction of {refraction:.3g}. Where there is no air, give 0 for that."
        )
        log.note(message.format(radius=model.body_radius_m / 1000, refraction=model.refraction))


def _sensing_count(deployment: Deployment) -> int:
    return sum(not sensor.kind.relay for sensor in deployment.on_grid)


def _explain_low_coverage(
    deployment: Deployment, redundancy: int, figures: CoverageFigures, log: Log
) -> None:
    """The default range on a DEM of mountains, for one, gives a map that looks empty."""
    count = _sensing_count(deployment)
    if count < redundancy:
        message = tr(
            "Nothing can be covered: {redundancy} sensors must see each place, and there are only "
            "{count}. Add sensors, or lower that number."
        )
        log.warn(message.format(redundancy=redundancy, count=count))
    elif figures.percent < LOW_PERCENT:
        message = tr(
            "The sensors cover under {low}% of the {area} that are watched, with a range "
            "of at most {range:,.6g} m. If you expected more, check their range and height, or "
            "choose a smaller area to watch."
        )
        range_m = max(each.sensor.kind.range_m for each in deployment.sensors)
        log.warn(message.format(low=LOW_PERCENT, area=area(figures.watched_m2), range=range_m))
