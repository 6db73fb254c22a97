"""What each new sensor must be joined to, by a cable or a track, and what that costs."""

from __future__ import annotations

from ..translation import tr
from .costs import LARGEST_SUM
from .declare import LINES, POINTS, TABLE, Parameter, added, advanced, features, number

HUBS = "HUBS"
ROUTES = "ROUTES"
RUN_COST = "RUN_COST"
MAX_RUN = "MAX_RUN"
LONG_RUN_COST = "LONG_RUN_COST"
RETENTION_DAYS = "RETENTION_DAYS"
NAMES = HUBS, ROUTES, RUN_COST, MAX_RUN, LONG_RUN_COST


def runs() -> list[Parameter]:
    return advanced(
        features(
            HUBS,
            tr("Hubs that new sensors are joined to"),
            tr(
                "Points or lines: switches and recorders for cameras, and roads or power lines for "
                "towers. Their fields ports and watts, if any, are checked against the plan."
            ),
            [POINTS, LINES, TABLE],
        ),
        features(
            ROUTES,
            tr("Routes to the hubs"),
            tr("Lines such as ducts, trays or tracks, which the runs follow. Not set, straight."),
            [LINES],
        ),
        number(
            RUN_COST,
            tr("Cost of a metre of run"),
            tr(
                "A run is the way to a hub plus the sensor's height. It is paid for each camera, "
                "but once for a site of sensors that look all round, or of radios."
            ),
            None,
            high=LARGEST_SUM,
        ),
        number(
            MAX_RUN,
            tr("Longest run (m)"),
            tr("Such as 90 for a network cable. Further from a hub, no new sensor is placed."),
            None,
        ),
        number(
            LONG_RUN_COST,
            tr("Further cost of a run that is longer"),
            tr("Such as an extender, or fibre. If it is set, sensors may stand further away."),
            None,
            high=LARGEST_SUM,
        ),
    )


def retention() -> list[Parameter]:
    help_text = tr("With a field mbps in the price list, the bill says what storage this takes.")
    label = tr("Days for which recordings are kept")
    return advanced(*added(number(RETENTION_DAYS, label, help_text, 30, high=36_500, decimals=1)))
