"""Holds a survey's readings against the model's losses. Import it late: it brings Numba."""

from __future__ import annotations

import functools
import math
from collections import defaultdict

import numpy as np
from qgis.core import QgsPointXY

from ....core.checks import losses_from_db
from ....core.domain.model import Model
from ....core.domain.radio import Node, Transceiver
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ....core.runtime.memory import require_memory_to_read
from ...geo.deployment import Deployment
from ...geo.fields import OWN_FIELDS
from ...geo.survey import Survey
from ...parameters.inputs import Inputs
from ...parameters.radio import MEASUREMENTS
from ...parameters.sensor import SENSOR_HEIGHT, TARGET_HEIGHT
from ...translation import tr
from ..study.study_area import StudyArea
from ..tables.units import METRES
from .budget import RadioSettings
from .readings import End, Reading, Readings, key_of

_FEWEST_CELLS, _GREATEST_OFFSET_DB = 3, 40.0


def read_survey(
    inputs: Inputs, study: StudyArea, deployment: Deployment, model: Model
) -> Survey | None:
    """`model` is the one to calibrate."""
    if not inputs.is_given(MEASUREMENTS):
        return None
    radio, ends, layer = RadioSettings.of(inputs), _ends(deployment), inputs.vector(MEASUREMENTS)
    mhz = radio.signal.mhz if radio.signal else radio.link_mhz
    if mhz is None or not radio.has_budget:
        message = tr('"{layer}" calibrates radio, and there is none. Choose a "Kind of radio".')
        raise InputError(message.format(layer=layer.name))
    if not ends:
        message = tr(
            '"{layer}" has no known transmitter. Give the radio that it was measured from as a '
            "gateway (GATEWAYS), or as one that is already in place (EXISTING)."
        )
        raise InputError(message.format(layer=layer.name))
    readings, height_m = Readings(inputs, study, ends, radio.kind), inputs.number(TARGET_HEIGHT)
    by_end: dict[End, dict[tuple[int, int], list[Reading]]] = defaultdict(lambda: defaultdict(list))
    for each in readings.all():
        by_end[each.end][math.floor(each.place[0]), math.floor(each.place[1])].append(each)
    rows = [
        row
        for end, by_cell in by_end.items()
        for row in _compared(end, by_cell, readings, study, height_m, mhz, model)
    ]
    readings.records.warn_of_skipped()
    if len(rows) < _FEWEST_CELLS:
        message = tr(
            '"{layer}" has too few points: usable readings on {count} cells of the DEM, where it '
            "takes {fewest}. Measure at more places, best ten or more, at different distances."
        )
        raise InputError(message.format(layer=layer.name, count=len(rows), fewest=_FEWEST_CELLS))
    points, labels, *numbers = map(list, zip(*rows))
    counts, distances_m, measured_db, modelled_db = map(np.array, numbers)
    usual_db = model.propagation.spread_in_force_db(study.land_cover is not None)
    survey = Survey(points, labels, counts, distances_m, measured_db, modelled_db, usual_db)
    if abs(survey.offset_db) > _GREATEST_OFFSET_DB:
        message = tr(
            'The losses of "{layer}" differ from the model\'s by {offset:+.0f} dB on average, and '
            "over {most:g} dB is a mistake, not a calibration. Check their unit and sign, the "
            "transmitter's place, height and power, the frequency, and the surroundings."
        )
        words = {"offset": survey.offset_db, "most": _GREATEST_OFFSET_DB}
        raise InputError(message.format(layer=layer.name, **words))
    return survey


def _ends(deployment: Deployment) -> list[End]:
    """A sensor that a search has placed was not there to be measured."""

    def end(what: str, number: int, name: str, node: Node, radio: Transceiver) -> End:
        keys = frozenset(map(key_of, filter(None, (str(number), name))))
        return End(what.format(abs(number)) + (f" ({name})" if name else ""), keys, node, radio)

    ends = []
    for each in deployment.sensors:
        if each.existing or each.given.height_m is None:
            kind = each.sensor.kind
            node = Node(each.sensor.row, each.sensor.col, kind.height_m)
            ends.append(end(tr("sensor {}"), each.sensor_id, each.site_name, node, kind.radio))
    if gateways := deployment.gateways:
        nodes = zip(gateways.names, gateways.links.gateways, gateways.links.gateway_radios)
        ends += [end(tr("gateway {}"), -number, *own) for number, own in enumerate(nodes, 1)]
    return ends


def _compared(
    end: End,
    by_cell: dict[tuple[int, int], list[Reading]],
    readings: Readings,
    study: StudyArea,
    usual_height_m: float,
    mhz: float,
    model: Model,
) -> list[tuple]:
    """For each cell, the fields of a `Survey`."""
    records = readings.records

    def height_m(reading: Reading) -> float:
        own_m = records.number(reading.feature, OWN_FIELDS[SENSOR_HEIGHT], METRES)
        return usual_height_m if own_m is None else max(own_m, 0)

    places = np.array([(*c, np.median(list(map(height_m, own)))) for c, own in by_cell.items()])
    cells = (Window.of_cell(*cell) for cell in by_cell)
    window = functools.reduce(Window.union, cells, Window.of_cell(*end.node[:2]))
    require_memory_to_read(window.shape, study.has_bare_earth)
    losses_db = losses_from_db(study.read_terrain(window), window, end.node, places, mhz, model)
    rows = []
    for ((row, col), own), modelled_db in zip(by_cell.items(), losses_db):
        south, east = row - end.node.row, col - end.node.col
        distance_m = math.hypot(south * study.cell.height_m, east * study.cell.width_m)
        if np.isnan(modelled_db) or not distance_m:
            for each in own:
                records.skip(each.feature, tr("on nodata") if distance_m else tr("at the radio"))
            continue
        point = QgsPointXY(*study.grid.to_map(*np.median([each.place for each in own], axis=0)))
        measured_db = np.median([each.loss_db for each in own])
        rows.append((point, end.label, len(own), distance_m, measured_db, modelled_db))
    return rows
