"""Works out what each sensor films of private ground, and names those that film any."""

from __future__ import annotations

from dataclasses import replace

from ..host.log import listed
from ..outputs.base import Subject
from ..reading.study.views import read_filmed
from ..translation import tr


def with_private_areas(subject: Subject) -> Subject:
    study, deployment, model, log = subject
    if study.private is None:
        return subject
    if model.signal is not None:
        log.warn(tr("The private ground is not used: radios film nothing."))
        return subject
    if study.targets is None and study.watched.is_all_of(study.grid.window):
        message = tr(
            "All of the DEM is watched, and what is watched is not private. Choose an area or "
            "features to watch that leave the private ground out."
        )
        log.warn(message)
    sensors, cell_m2 = [], study.cell.width_m * study.cell.height_m
    for each in deployment.sensors:
        log.stop_if_cancelled()
        filmed = read_filmed(study, each.sensor, model)
        cells = set(zip(filmed.rows.tolist(), filmed.cols.tolist()))
        sensors.append(replace(each, private_m2=round(len(cells) * cell_m2, 4)))
    if filming := [f"{s.sensor_id} ({s.private_m2:,.6g} m²)" for s in sensors if s.private_m2]:
        message = tr(
            "These sensors film private ground: {sensors}. Mask it in their pictures, as their "
            "sheets show (OUTPUT_SHEETS), or turn them away."
        ).format(sensors=listed(filming))
        other = tr("Or have new ones avoid it (PRIVATE_RULE).")
        log.warn(message if study.private.is_avoided else f"{message} {other}")
    else:
        log.note(tr("No sensor films private ground."))
    reaches = [study.private.reach_from(s.sensor.cell, s.sensor.kind) for s in sensors]
    if study.private.is_outside and any(r.intersection(study.grid.window) != r for r in reaches):
        message = tr(
            "Cameras can film further than the DEM reaches, and what lies beyond it is not "
            "checked. Use a larger DEM."
        )
        log.warn(message)
    return subject._replace(deployment=replace(deployment, sensors=sensors))
