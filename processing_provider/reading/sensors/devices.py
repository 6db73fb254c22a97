"""Reads what a device states beside its view: its radio, and the power and data that it takes."""

from __future__ import annotations

import re

from qgis.core import QgsFeature

from ....core.domain.radio import Transceiver
from ....core.runtime.errors import InputError, require_between
from ...geo.baseline import plain_number
from ...geo.deployment import Equipment
from ...geo.fields import EQUIPMENT_FIELDS, FOCAL_FIELD, plain_name
from ...parameters.inputs import Inputs
from ...parameters.radio import ONE_RADIO, RADIO
from ...translation import tr
from ..radio.budget import RadioSettings
from ..tables.numbers import as_number, tidied
from ..tables.records import Records

# The plain names of each value's fields.
_POWER = r"((tx|transmit|output|rf|max)_)*power_dbm"
_GAIN = r"(ant(enna)?_)?gain_dbi"
_SENSITIVITY = r"((rx|receiver?)_)?sens(itivity)?_dbm|sensitivit"
_WATTS = r"((max|poe)_)*(watts?|wattage|(power|consumption|power_consumption)_w(atts)?)"
_MBPS = r"((max|bit_?rate|bandwidth|data_rate)_)*(mbps|mbit_s)"
_RADIO_LOOKALIKE = r"(tx_|antenna_|rx_)?(power|gain|sensitivity)(_db|_mw)?"
_BESIDE_A_VALUE = re.compile(r"^(max\.?|up to|<|≤) ?| ?(dbm|dbi|w|watts?|mbps|mbit/s)( max\.?)?$")


class Devices:
    """For the rows of a price list, of sensors or of gateways."""

    def __init__(self, records: Records, inputs: Inputs) -> None:
        self._records, self._inputs, self._settings = records, inputs, RadioSettings.of(inputs)
        self._fields = {
            pattern: [f for f in records.fields.names() if re.fullmatch(pattern, plain_name(f))]
            for pattern in (_POWER, _GAIN, _SENSITIVITY, _WATTS, _MBPS, _RADIO_LOOKALIKE)
        }

    def radio_of(self, row: QgsFeature) -> Transceiver:
        """A radio's fields say nothing where no loss is held against a budget."""
        if not self._settings.has_budget:
            return Transceiver()
        records, own = self._records, (_POWER, _GAIN, _SENSITIVITY)
        if lookalikes := self._filled(row, _RADIO_LOOKALIKE):
            message = tr(
                'Not used: the {fields} of "{layer}". A radio is read from "power_dbm", '
                '"gain_dbi" and "sensitivity_dbm".'
            )
            label = records.field_label(*lookalikes)
            records.log.warn(message.format(fields=label, layer=records.layer.name))
        fields = [field for pattern in own for field in self._filled(row, pattern)]
        if not fields:
            return Transceiver()
        label = records.field_label(*fields)
        if self._inputs.is_given(ONE_RADIO) and self._inputs.flag(ONE_RADIO):
            message = tr(
                'This plan was made with one radio for all. Not used: the {fields} of "{layer}". '
                'For that, run its planner again with a "Kind of radio".'
            )
            records.log.warn(message.format(fields=label, layer=records.layer.name))
            return Transceiver()
        values = [self._number(row, pattern) for pattern in own]
        with records.blaming(row, label):
            if self._settings.kind is None:
                message = tr(
                    "A budget in dB does not say what radio is at the other end. Choose a "
                    '"Kind of radio" ({name}) and leave the budgets empty, or remove these fields.'
                )
                raise InputError(message.format(name=RADIO))
            return Transceiver(*values)

    def equipment_of(self, row: QgsFeature) -> Equipment:
        own = (self._records.value(row, field) for field in (FOCAL_FIELD, EQUIPMENT_FIELDS[0]))
        focal_mm, pixels_v = map(plain_number, own)
        return Equipment(focal_mm, pixels_v, self._load(row, _WATTS), self._load(row, _MBPS))

    def _load(self, row: QgsFeature, pattern: str) -> float | None:
        """It changes no coverage, so one that cannot be read stops nothing."""
        try:
            load = self._number(row, pattern)
            with self._records.blaming(row, self._records.field_label(*self._fields[pattern])):
                require_between(tr("The value"), load or 0, 0)
        except InputError as error:
            self._records.log.warn(tr("Left out of the hubs' sums: {}").format(error))
            return None
        return load

    def _filled(self, row: QgsFeature, pattern: str) -> list[str]:
        return [f for f in self._fields[pattern] if tidied(self._records.value(row, f))]

    def _number(self, row: QgsFeature, pattern: str) -> float | None:
        for field in self._filled(row, pattern):
            with self._records.blaming(row, self._records.field_label(field)):
                text = _BESIDE_A_VALUE.sub("", tidied(self._records.value(row, field)))
                return as_number(text, decimal_mark=self._records.decimal_mark)
        return None
