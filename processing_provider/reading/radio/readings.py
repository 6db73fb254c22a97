"""Reads a survey of the signal: plain points, a Meshtastic range test, or TTN Mapper's file."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Iterator, NamedTuple, Sequence

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsFeature, QgsPointXY

from ....core.domain.radio import Node, Transceiver
from ....core.runtime.errors import InputError
from ...geo.baseline import name_key
from ...geo.crs import degrees_crs
from ...host.log import listed
from ...parameters.inputs import Inputs
from ...parameters.radio import MEASUREMENTS
from ...parameters.radio_kinds import RadioKind
from ...translation import tr
from ..cells.shapes import points_of
from ..study.study_area import StudyArea
from ..tables.features import Features
from ..tables.numbers import as_number, tidied
from ..tables.records import Records

# Above this a LoRa receiver's ratio of signal to noise no longer follows the signal.
_SATURATED_SNR_DB = 5.0
# A position by GPS that is this near to a radio in place is that radio's.
_SAME_PLACE_M = 100.0
_LOSSES_DB, _LEVELS_DBM = (20.0, 250.0), (-170.0, -1.0)


class End(NamedTuple):
    """A radio in place. `keys` are the names and the number that a survey may know it by."""

    label: str
    keys: frozenset[str]
    node: Node
    radio: Transceiver


class Reading(NamedTuple):
    """The place is a row and a column, with fractions."""

    feature: QgsFeature
    end: End
    place: tuple[float, float]
    loss_db: float


def key_of(name: object) -> str:
    """The same for 7 and 7.0, and for a gateway's id with and without its prefix."""
    return re.sub(r"^eui-|\.0$", "", name_key(name))


class Readings:
    """`records` has counted the rows that are left out, once `all` has been gone through."""

    def __init__(
        self, inputs: Inputs, study: StudyArea, ends: Sequence[End], kind: RadioKind | None
    ) -> None:
        self._study, self._ends, self._kind = study, ends, kind
        records = Records(inputs.vector(MEASUREMENTS), inputs.log)
        self._is_range_test = bool(records.find("rx_lat") and records.find("sender_lat"))
        if not self._is_range_test:
            records = Features(records.layer, study.grid, inputs.log)
        self.records, crs = records, study.grid.crs
        self._to_map = QgsCoordinateTransform(
            degrees_crs(crs), crs, records.layer.transform_context
        )
        self._loss = records.find("loss_db", "path_loss_db", "path_loss", "loss") or ""
        self._rssi = records.find("rssi_dbm", "rssi", "rx_rssi", "signal_dbm") or ""
        self._snr = records.find("snr_db", "snr", "rx_snr") or ""
        if not (self._loss or self._rssi or (self._snr and self._is_range_test)):
            message = tr('"{layer}" needs a field "loss_db" or "rssi_dbm". It has: {fields}.')
            fields = listed(records.fields.names())
            raise InputError(message.format(layer=records.layer.name, fields=fields))

    def all(self) -> Iterator[Reading]:
        records = self.records
        links = self._of_points(records) if isinstance(records, Features) else self._of_range_test()
        for feature, end, place, end_sends in links:
            if (loss_db := self._loss_db(feature, end, end_sends)) is not None:
                yield Reading(feature, end, place, loss_db)

    def _of_points(self, features: Features) -> Iterator[tuple]:
        """In LoRaWAN it is the gateway that listens."""
        rows, listener = features.read(), features.find("gwaddr", "gateway_id", "gtw_id", "gateway")
        fields = [listener] if listener else ["sensor_id", "name"]
        names = [{key_of(features.value(row, field)) for field in fields} - {""} for row in rows]
        found = [next((end for end in self._ends if end.keys & own), None) for own in names]
        distinct = sorted({name for own in names for name in own})
        # A survey's "name" may as well be that of each spot.
        may_be_one = len(distinct) <= 1 or not (listener or features.find("sensor_id"))
        if len(self._ends) == 1 and not any(found) and may_be_one:
            found = [self._ends[0]] * len(rows)
        if rows and not any(found):
            raise self._no_transmitter(distinct)
        by_id = {row.id(): end for row, end in zip(rows, found)}
        for feature, _, row, col in points_of(features, rows, self._study.grid):
            if by_id[feature.id()] is None:
                features.skip(feature, tr("from a radio that is not in the plan"))
            else:
                yield feature, by_id[feature.id()], (row, col), not listener

    def _of_range_test(self) -> Iterator[tuple]:
        records, by_sender = self.records, defaultdict(list)
        for row in records.rows():
            by_sender[key_of(records.value(row, "from"))].append(row)
        ends = {sender: self._fixed_end(rows, len(by_sender)) for sender, rows in by_sender.items()}
        if by_sender and not any(end for end, _ in ends.values()):
            names = (records.value(rows[0], "sender name") for rows in by_sender.values())
            raise self._no_transmitter([str(name or key) for name, key in zip(names, by_sender)])
        for sender, rows in by_sender.items():
            (end, end_sends), limits = ends[sender], [self._number(r, "hop limit") for r in rows]
            # Each node that forwards a packet takes one from its limit.
            direct = max(filter(None, limits), default=0)
            for row, limit in zip(rows, limits):
                place = self._place(row, "rx" if end_sends else "sender")
                if end is None:
                    records.skip(row, tr("from a radio that is not in the plan"))
                elif limit is not None and limit < direct:
                    records.skip(row, tr("forwarded by another node"))
                elif place is None or not self._study.grid.window.holds_each(*np.array(place)):
                    records.skip(row, tr("no position on the DEM"))
                else:
                    yield row, end, place, end_sends

    def _fixed_end(self, rows: list[QgsFeature], sender_count: int) -> tuple[End | None, bool]:
        """The radio in place, and whether it is the sender. It is the one that moved less."""
        names = {key_of(self.records.value(rows[0], field)) for field in ("from", "sender name")}
        if named := next((end for end in self._ends if end.keys & names), None):
            return named, True
        cell_m = np.array([self._study.cell.height_m, self._study.cell.width_m])
        sent, heard = (
            np.reshape([p for row in rows if (p := self._place(row, side))], (-1, 2)) * cell_m
            for side in ("sender", "rx")
        )
        if not len(sent):
            return (self._ends[0] if len(self._ends) == sender_count == 1 else None), True
        end_sends = not len(heard) or sent.std(axis=0).sum() <= heard.std(axis=0).sum()
        fixed_m = np.median(sent if end_sends else heard, axis=0)
        gaps_m = [np.hypot(*(np.add(end.node[:2], 0.5) * cell_m - fixed_m)) for end in self._ends]
        is_near = min(gaps_m) <= _SAME_PLACE_M + cell_m.max()
        return (self._ends[int(np.argmin(gaps_m))] if is_near else None), bool(end_sends)

    def _place(self, row: QgsFeature, side: str) -> tuple[float, float] | None:
        """A node without a fix writes 0, 0."""
        latitude, longitude = (self._number(row, f"{side} {axis}") for axis in ("lat", "long"))
        if latitude is None or longitude is None or latitude == longitude == 0:
            return None
        try:
            point = self._to_map.transform(QgsPointXY(longitude, latitude))
        except QgsCsException:
            return None
        return self._study.grid.to_cells(point.x(), point.y())

    def _loss_db(self, row: QgsFeature, end: End, end_sends: bool) -> float | None:
        if (loss_db := self._number(row, self._loss)) is not None:
            remedy = tr('A loss is positive, in dB. A received level goes in a field "rssi_dbm".')
            return self._within(row, self._loss, loss_db, _LOSSES_DB, remedy)
        # A node writes a level of 0 for a packet that did not come by radio.
        level_dbm, snr_db = self._number(row, self._rssi) or None, self._number(row, self._snr)
        if level_dbm is None and not (snr_db and self._is_range_test):
            self.records.skip(row, tr("no reading"))
            return None
        if self._kind is None:
            message = tr(
                '"{layer}" has received levels, which give a loss only with the power that was '
                'sent. Choose a "Kind of radio" (RADIO) and leave the budgets empty, or give the '
                'field "loss_db".'
            )
            raise InputError(message.format(layer=self.records.layer.name))
        if level_dbm is not None:
            remedy = tr('A level is negative, in dBm. A path loss goes in a field "loss_db".')
            level_dbm = self._within(row, self._rssi, level_dbm, _LEVELS_DBM, remedy)
            # Under the noise, the receiver reports the level of the noise.
            level_dbm += min(snr_db or 0, 0)
        elif snr_db is not None and snr_db <= _SATURATED_SNR_DB:
            level_dbm = self._kind.noise_dbm + snr_db
        else:
            self.records.skip(row, tr("no RSSI, and too strong for its SNR to tell the level"))
            return None
        own = end.radio if end_sends else Transceiver(gain_dbi=end.radio.gain_dbi)
        lead_db = own.lead_db(self._kind.transceiver)[0]
        return self._kind.power_dbm + self._kind.gains_db + lead_db - level_dbm

    def _number(self, row: QgsFeature, field: str) -> float | None:
        if not field:
            return None
        with self.records.blaming(row, self.records.field_label(field)):
            text = re.sub(r" ?dbm?$", "", tidied(self.records.value(row, field)))
            # No reading runs to thousands, so a comma is a decimal mark.
            return as_number(text.replace(",", "."))

    def _within(
        self, row: QgsFeature, field: str, value: float, limits: tuple[float, float], remedy: str
    ) -> float:
        if not limits[0] <= value <= limits[1]:
            with self.records.blaming(row, self.records.field_label(field)):
                message = tr("{:g} is not from {:g} to {:g}. {}")
                raise InputError(message.format(value, *limits, remedy))
        return value

    def _no_transmitter(self, names: list[str]) -> InputError:
        message = tr(
            '"{layer}" has no known transmitter. It names {names}, and the radios in place are: '
            '{ends}. Give it a field "sensor_id" or "name" that fits one, or give that radio its '
            'name in a field "name".'
        )
        ends = listed([end.label for end in self._ends])
        words = {"names": listed(names) or tr("none"), "ends": ends}
        return InputError(message.format(layer=self.records.layer.name, **words))
