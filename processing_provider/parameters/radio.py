"""A signal in place of sight, and the links that carry the sensors' data to gateways."""

from __future__ import annotations

from ...core.domain.radio import Routing, Surroundings
from ..translation import tr
from .declare import (
    POINTS,
    TABLE,
    Parameter,
    added,
    advanced,
    choice,
    features,
    flag,
    number,
    raster,
)
from .radio_kinds import USUAL_FADE_MARGIN_DB, radio_kinds

SIGNAL_MHZ = "SIGNAL_MHZ"
SIGNAL_BUDGET_DB = "SIGNAL_BUDGET_DB"
GATEWAYS = "GATEWAYS"
LINK_RANGE = "LINK_RANGE"
LINK_MHZ = "LINK_MHZ"
LINK_BUDGET_DB = "LINK_BUDGET_DB"
MAX_HOPS = "MAX_HOPS"
ROUTING = "ROUTING"
RADIO = "RADIO"
FADE_MARGIN_DB = "FADE_MARGIN_DB"
SURROUNDINGS = "SURROUNDINGS"
LAND_COVER = "LAND_COVER"
LAND_COVER_LEGEND = "LAND_COVER_LEGEND"
MEASUREMENTS = "MEASUREMENTS"
ONE_RADIO = "ONE_RADIO"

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
        *added(
            choice(
                RADIO,
                tr("Kind of radio"),
                tr(
                    "It sets the frequency and the budget, for the signal and the links alike, "
                    "where you give none. A device with the fields power_dbm, gain_dbi or "
                    "sensitivity_dbm has those of its own."
                ),
                [kind.label for kind in radio_kinds()],
                None,
            ),
            number(
                FADE_MARGIN_DB,
                tr("Fade margin (dB)"),
                tr("What the kind of radio's budget holds back, for weather and passing fades."),
                USUAL_FADE_MARGIN_DB,
                high=60,
                decimals=1,
            ),
            surroundings(int(Surroundings.NONE)),
            raster(
                LAND_COVER,
                tr("Land cover"),
                tr(
                    "ESA WorldCover, NLCD or CORINE, as it is downloaded. It gives each antenna "
                    "the surroundings of its own cell."
                ),
            ),
            choice(
                LAND_COVER_LEGEND,
                tr("Legend of the land cover"),
                tr("Choose it where a small piece has too few classes to tell it by."),
                [tr("Found from the values"), "ESA WorldCover", "NLCD", "CORINE"],
                0,
            ),
            features(
                MEASUREMENTS,
                tr("Measured signal"),
                tr(
                    "Points with loss_db or rssi_dbm, from or to the radios in place, or the CSV "
                    "file of a Meshtastic range test or of TTN Mapper. The model is shifted to fit."
                ),
                [POINTS, TABLE],
            ),
        ),
    )


def surroundings(default: int | None) -> Parameter:
    help_text = tr(
        "What stands round the antennas. One that is lower than those trees or houses loses up to "
        "30 dB more. None promises far more than has been measured."
    )
    options = [tr("None"), tr("Open"), tr("Suburban"), tr("Town or forest"), tr("Dense city")]
    return choice(SURROUNDINGS, tr("Surroundings"), help_text, options, default)


def one_radio() -> Parameter:
    """No dialog shows it. It is set for plans from before devices had radios of their own."""
    label = tr("Every device has the same radio")
    return flag(ONE_RADIO, label, label, False)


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
        *added(
            choice(
                ROUTING,
                tr("Routes to a gateway"),
                tr(
                    "The fewest hops, or the route whose weakest link has the most margin, up to "
                    "20 dB. That takes a link budget."
                ),
                [tr("Fewest hops"), tr("Best margin")],
                int(Routing.FEWEST_HOPS),
            )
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
