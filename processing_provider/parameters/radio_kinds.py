"""Common kinds of radio, for those who do not know their link budget. docs/radio.md derives it."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...core.domain.radio import Transceiver
from ..translation import tr

_THERMAL_NOISE_DBM_PER_HZ = -174.0
USUAL_FADE_MARGIN_DB = 10.0


class RadioKind(NamedTuple):
    label: str
    mhz: float
    power_dbm: float
    gains_db: float  # of both antennas, less the loss in their cables
    bandwidth_hz: float
    noise_figure_db: float
    signal_to_noise_db: float  # the least that the receiver can decode
    range_m: float  # how far it is worth looking

    @property
    def noise_dbm(self) -> float:
        """The floor from which a receiver's ratio of signal to noise counts."""
        return _THERMAL_NOISE_DBM_PER_HZ + 10 * math.log10(self.bandwidth_hz) + self.noise_figure_db

    @property
    def sensitivity_dbm(self) -> int:
        return round(self.noise_dbm + self.signal_to_noise_db)

    @property
    def transceiver(self) -> Transceiver:
        return Transceiver(self.power_dbm, self.gains_db / 2, self.sensitivity_dbm)

    def budget_db(self, fade_margin_db: float = USUAL_FADE_MARGIN_DB) -> float:
        return self.power_dbm + self.gains_db - self.sensitivity_dbm - fade_margin_db


def radio_kinds() -> list[RadioKind]:
    """In the order of the dialog's choices, which scripts depend on."""
    return [
        RadioKind(tr("LoRa, 868 MHz"), 868, 14, 3, 125e3, 6, -20, 20_000),
        RadioKind(tr("LoRa, 915 MHz"), 915, 22, 3, 125e3, 6, -15, 20_000),
        RadioKind(tr("VHF, 150 MHz"), 150, 37, -3, 12.5e3, 8, 8, 40_000),
        RadioKind(tr("Wi-Fi, 2.4 GHz"), 2437, 12, 15, 20e6, 6, 5, 5_000),
        *(
            RadioKind(f"Meshtastic {preset}, {band} MHz", mhz, 22, 3, 250e3, 6, least_db, 20_000)
            for preset, least_db in (
                ("LongFast", -17.5),
                ("MediumFast", -12.5),
                ("ShortFast", -7.5),
            )
            for band, mhz in ((868, 869.525), (915, 915))
        ),
    ]
