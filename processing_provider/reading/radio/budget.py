"""The frequencies and the budgets of a run: as they are given, or else by its kind of radio."""

from __future__ import annotations

from typing import NamedTuple

from ....core.domain.radio import GREATEST_LIKELY_BUDGET_DB, Signal, Transceiver
from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG
from ...parameters import radio as names
from ...parameters.inputs import Inputs, is_null
from ...parameters.radio_kinds import RadioKind, radio_kinds
from ...parameters.sensor import HORIZONTAL_FOV, RANGE, VERTICAL_FOV
from ...translation import tr


class RadioSettings(NamedTuple):
    """`signal` is None where sensors see. `kind` is None unless the budgets are that kind's."""

    signal: Signal | None
    link_mhz: float | None
    link_budget_db: float | None
    kind: RadioKind | None

    @classmethod
    def of(cls, inputs: Inputs) -> RadioSettings:
        kind = _chosen_kind(inputs)
        if kind is None:
            inputs.require_with(names.SIGNAL_MHZ, names.SIGNAL_BUDGET_DB)
            inputs.require_with(names.SIGNAL_BUDGET_DB, names.SIGNAL_MHZ)
        usual_db = kind.budget_db(inputs.number(names.FADE_MARGIN_DB)) if kind else None
        mhz = _given_or(inputs, names.SIGNAL_MHZ, kind.mhz if kind else None)
        budget_db = _budget_db(inputs, names.SIGNAL_BUDGET_DB, usual_db)
        is_linked = kind is not None and inputs.is_given(names.GATEWAYS)
        link_mhz = _given_or(inputs, names.LINK_MHZ, mhz if is_linked else None)
        link_db = _budget_db(inputs, names.LINK_BUDGET_DB, budget_db if is_linked else None)
        kind = kind if {budget_db, link_db} <= {usual_db, None} else None
        standard = kind.transceiver if kind else Transceiver()
        signal = None if mhz is None or budget_db is None else Signal(mhz, budget_db, standard)
        return cls(signal, link_mhz, link_db, kind)

    @property
    def has_budget(self) -> bool:
        return self.signal is not None or self.link_budget_db is not None


def with_reach_of_radio(inputs: Inputs) -> Inputs:
    """With a kind of radio, sensors look all round and far, where a script does not say."""
    if (kind := _chosen_kind(inputs)) is None:
        return inputs
    usual = {RANGE: kind.range_m, HORIZONTAL_FOV: FULL_HFOV_DEG, VERTICAL_FOV: FULL_VFOV_DEG}
    return inputs.extended([], {name: usual[name] for name in usual if not inputs.is_set(name)})


def _chosen_kind(inputs: Inputs) -> RadioKind | None:
    if inputs.is_set(names.RADIO) or not is_null(inputs.definitions[names.RADIO].defaultValue()):
        return radio_kinds()[inputs.choice(names.RADIO)]
    return None


def _given_or(inputs: Inputs, name: str, usual: float | None) -> float | None:
    return inputs.number(name) if inputs.is_given(name) else usual


def _budget_db(inputs: Inputs, name: str, usual_db: float | None) -> float | None:
    if inputs.is_given(name) and inputs.number(name) > GREATEST_LIKELY_BUDGET_DB:
        message = tr(
            '"{label}" ({name}) is {budget:g} dB, more than any land radio has. Check that it is '
            "a sum of decibels, and not milliwatts or the frequency."
        )
        words = {"label": inputs.label(name), "name": name, "budget": inputs.number(name)}
        inputs.log.warn(message.format(**words))
    return _given_or(inputs, name, usual_db)
