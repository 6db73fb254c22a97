"""A signal in place of sight, and the links that carry the sensors' data to gateways."""

from __future__ import annotations

from ..translation import tr
from .declare import POINTS, TABLE, Parameter, advanced, features, number

SIGNAL_MHZ = "SIGNAL_MHZ"
SIGNAL_BUDGET_DB = "SIGNAL_BUDGET_DB"
GATEWAYS = "GATEWAYS"
LINK_RANGE = "LINK_RANGE"
LINK_MHZ = "LINK_MHZ"
LINK_BUDGET_DB = "LINK_BUDGET_DB"
MAX_HOPS = "MAX_HOPS"

# Wide, so that a slip of unit or sign gets our message, with the remedy, and not QGIS's.
_MOST_MHZ, _MOST_DB = 1e12, 1e6


def signal() -> list[Parameter]:
    return advanced(
        _frequency(
            SIGNAL_MHZ,
            tr("Signal frequency (MHz)"),
            tr(
                "With a signal budget, radio takes the place of sight: a place is covered where "
                "the path loss is within the budget. From 30 to 6,000. Range and fields of view "
                "still apply, so give a long range, and 360° by 180° for an all-round antenna."
            ),
        ),
        _budget(
            SIGNAL_BUDGET_DB,
            tr("Signal budget (dB)"),
            tr(
                "The greatest path loss that works: power + both antenna gains - cable loss - "
                "sensitivity - fade margin. Such as 144 for LoRa, or 107 for Wi-Fi."
            ),
        ),
    )


def links() -> list[Parameter]:
    return advanced(
        gateways(),
        number(
            LINK_RANGE,
            tr("Longest link (m)"),
            tr("Sensors, relays and gateways farther apart than this on the map are not linked."),
            None,
        ),
        _frequency(
            LINK_MHZ,
            tr("Link frequency (MHz)"),
            tr(
                "Not set, two that see each other are linked. Set, 60% of their first Fresnel "
                "zone must be clear, unless a link budget is given."
            ),
        ),
        _budget(
            LINK_BUDGET_DB,
            tr("Link budget (dB)"),
            tr(
                "With the link frequency: two are linked where the path loss is at most this, in "
                "sight or not. It is summed as the signal budget is."
            ),
        ),
        number(
            MAX_HOPS,
            tr("Most links from a sensor to a gateway"),
            tr("1 lets no sensor forward for another, as in LoRaWAN. Not set, any number will do."),
            None,
            1,
            decimals=0,
        ),
    )


def gateways() -> Parameter:
    help_text = tr(
        "Points that the sensors must reach by radio, directly or through other sensors and "
        "relays. Each takes its height from the field height_m, or else the sensor height."
    )
    return features(GATEWAYS, tr("Gateways"), help_text, [POINTS, TABLE])


def _frequency(name: str, label: str, help_text: str) -> Parameter:
    return number(name, label, help_text, None, high=_MOST_MHZ, decimals=3)


def _budget(name: str, label: str, help_text: str) -> Parameter:
    return number(name, label, help_text, None, -_MOST_DB, _MOST_DB, decimals=1)
