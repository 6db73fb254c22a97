"""Reads the signal, the gateways and the rule for links."""

from __future__ import annotations

from ....core.domain.radio import GREATEST_LIKELY_BUDGET_DB, Links, Signal
from ....core.runtime.errors import InputError
from ...geo.network import Gateways
from ...parameters import radio as names
from ...parameters.inputs import Inputs
from ...parameters.sensor import SENSOR_HEIGHT
from ...translation import tr
from ..study.study_area import StudyArea
from ..tables.features import Features
from .gateways import standing_gateways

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


def read_gateways(inputs: Inputs, study: StudyArea) -> Gateways | None:
    """None where the sensors need not be connected."""
    for name in _LINK_SETTINGS:
        _require_with(inputs, name, names.GATEWAYS)
    _require_with(inputs, names.LINK_BUDGET_DB, names.LINK_MHZ)
    if not _is_given(inputs, names.GATEWAYS):
        return None
    features = Features(inputs.vector(names.GATEWAYS), study.grid, inputs.log)
    standing = standing_gateways(features, study, inputs.number(SENSOR_HEIGHT))
    links = Links(
        [each.node for each in standing],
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
    labels = [str(features.value(each.feature, "name") or "") for each in standing]
    return Gateways(links, [each.point for each in standing], labels)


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
