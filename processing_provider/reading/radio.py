"""Reads the signal, the gateways and the rule for links."""

from __future__ import annotations

import math

from qgis.core import QgsFeature, QgsPointXY

from ...core.domain.radio import GREATEST_LIKELY_BUDGET_DB, Links, Node, Signal
from ...core.domain.window import Window
from ...core.runtime.errors import InputError
from ..inputs import Inputs
from ..log import listed
from ..mapped.fields import OWN_FIELDS
from ..mapped.network import Gateways
from ..parameters import radio as names
from ..parameters.sensor import SENSOR_HEIGHT
from ..translation import tr
from .sensors.vocabulary import meaning_of
from .shapes import points_of
from .sites.terms import SiteFields, read_terms
from .study import Study
from .tables.features import Features

_LINK_SETTINGS = names.LINK_RANGE, names.LINK_MHZ, names.LINK_BUDGET_DB, names.MAX_HOPS


def read_signal(inputs: Inputs) -> Signal | None:
    """None where sensors see."""
    _require_with(inputs, names.SIGNAL_MHZ, names.SIGNAL_BUDGET_DB)
    _require_with(inputs, names.SIGNAL_BUDGET_DB, names.SIGNAL_MHZ)
    if not _is_given(inputs, names.SIGNAL_MHZ):
        return None
    signal = Signal(inputs.number(names.SIGNAL_MHZ), inputs.number(names.SIGNAL_BUDGET_DB))
    _question_budget(inputs, names.SIGNAL_BUDGET_DB)
    return signal


def read_gateways(inputs: Inputs, study: Study) -> Gateways | None:
    """None where the sensors need not be connected."""
    for name in _LINK_SETTINGS:
        _require_with(inputs, name, names.GATEWAYS)
    _require_with(inputs, names.LINK_BUDGET_DB, names.LINK_MHZ)
    if not _is_given(inputs, names.GATEWAYS):
        return None
    features = Features(inputs.vector(names.GATEWAYS), study.grid, inputs.log)
    standing = _standing(features, study, inputs.number(SENSOR_HEIGHT))
    links = Links(
        [node for _, _, node in standing],
        inputs.optional_number(names.LINK_RANGE),
        inputs.optional_number(names.LINK_MHZ),
        inputs.optional_number(names.LINK_BUDGET_DB),
        inputs.optional_whole(names.MAX_HOPS),
    )
    _question_budget(inputs, names.LINK_BUDGET_DB)
    if links.range_m is not None and links.range_m < min(study.cell.width_m, study.cell.height_m):
        message = tr(
            "The longest link, {range:g} m, is shorter than a cell of the DEM, so only what shares "
            "a cell is linked. Give it in metres, not kilometres."
        )
        inputs.log.warn(message.format(range=links.range_m))
    labels = [str(features.value(feature, "name") or "") for feature, _, _ in standing]
    return Gateways(links, [point for _, point, _ in standing], labels)


def _standing(
    features: Features, study: Study, default_height_m: float
) -> list[tuple[QgsFeature, QgsPointXY, Node]]:
    """The gateways that have ground under them."""
    everything = features.read()
    fields = SiteFields(height=_height_field(features, default_height_m), cost="")
    terms, _ = read_terms(features, everything, fields, [default_height_m])
    features.warn_of_z(everything)

    standing, buried = [], []
    for feature, point, row, col in points_of(features, everything, study.grid):
        node = Node(math.floor(row), math.floor(col), terms[feature.id()].lowest_m)
        terrain = study.read_terrain(Window.of_cell(node.row, node.col))
        if not terrain.has_height((0, 0)):
            features.skip(feature, tr("on nodata"))
            continue
        if terrain.buries((0, 0), node.height_m):
            buried.append(features.label(feature))
        standing.append((feature, QgsPointXY(point.x(), point.y()), node))

    remedy = tr(
        "A link needs the terrain under it: use a DEM that covers the gateways, or move them."
    )
    if not standing:
        problem = tr("No gateway is left: all lie outside the DEM or on nodata. {remedy}")
        raise features.none_inside(problem.format(remedy=remedy), study.grid.window)
    features.warn_of_skipped()
    if len({feature.id() for feature, _, _ in standing}) < len(everything):
        features.log.warn(remedy)
    if buried:
        message = tr(
            'Inside an obstacle, where little reaches them, in "{layer}": {features}. Give a '
            "height above the bare earth that clears the DEM."
        )
        features.log.warn(message.format(layer=features.layer.name, features=listed(buried)))
    return standing


def _height_field(features: Features, default_height_m: float) -> str:
    """That of the heights above the ground, by the names that a sensor's may have, or none."""
    own, layer = OWN_FIELDS[SENSOR_HEIGHT], features.layer.name
    if features.index_of(own) is not None:
        return own
    ranked = [
        (meaning.rank, name)
        for name in features.fields.names()
        if (meaning := meaning_of(name)) and meaning.name == SENSOR_HEIGHT and not meaning.above_sea
    ]
    field = min(ranked)[1] if ranked else ""
    message = (
        tr('The gateways of "{layer}" take their heights from the field "{field}".')
        if field
        else tr('"{layer}" has no field "{own}", so its gateways are {height:g} m high.')
    )
    features.log.note(message.format(layer=layer, field=field, own=own, height=default_height_m))
    return field


def _is_given(inputs: Inputs, name: str) -> bool:
    return name in inputs.definitions and inputs.is_set(name)


def _require_with(inputs: Inputs, name: str, needed: str) -> None:
    if _is_given(inputs, name) and not _is_given(inputs, needed):
        message = tr('"{label}" ({name}) needs "{other}" ({needed}). Give both, or neither.')
        labels = {"label": inputs.label(name), "other": inputs.label(needed)}
        raise InputError(message.format(name=name, needed=needed, **labels))


def _question_budget(inputs: Inputs, name: str) -> None:
    budget_db = inputs.optional_number(name) or 0.0
    if budget_db > GREATEST_LIKELY_BUDGET_DB:
        message = tr(
            '"{label}" ({name}) is {budget:g} dB, more than any land radio has. Check that it is '
            "a sum of decibels, and not milliwatts or the frequency."
        )
        inputs.log.warn(message.format(label=inputs.label(name), name=name, budget=budget_db))
