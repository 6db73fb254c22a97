"""What can be bought, and for how much."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingParameterField

from ..translation import tr
from .declare import TABLE, Parameter, advanced, explained, features, number
from .placement import SITES

CATALOGUE = "CATALOGUE"
BUDGET = "BUDGET"
SITE_COST = "SITE_COST"
SITE_COST_FIELD = "SITE_COST_FIELD"

BUILT_IN_CATALOGUE = Path(__file__).with_name("generic_cameras.csv")
# A county's budget in rupiah or dong.
LARGEST_SUM = 1e15


def catalogue() -> Parameter:
    help_text = tr(
        "A table or workbook with a row for each type to choose from: its type, its cost, and "
        "any of range_m, hfov, vfov, height_m, pixels, focal_mm, chip_mm, watts, mbps and "
        "max_count. A lens or a height may be a range to choose from, such as 2.8-12. What a "
        'row leaves out comes from this dialog. "Save a price list to edit" gives a first one.'
    )
    return features(CATALOGUE, tr("Price list of sensor types"), help_text, [TABLE])


def budget() -> Parameter:
    help_text = tr(
        "The most to spend on new sensors and their sites, in the currency of the price list. "
        "The number of sensors then sets no limit. Without a price list, a sensor costs 1."
    )
    return number(BUDGET, tr("Budget"), help_text, None, high=LARGEST_SUM)


def site_costs() -> list[Parameter]:
    return advanced(
        number(
            SITE_COST,
            tr("Cost of a site"),
            tr(
                "Such as a pole with its power and cable. It is paid once for each site in use, "
                "however many sensors share it, and not where a sensor is already in place."
            ),
            None,
            high=LARGEST_SUM,
        ),
        explained(
            QgsProcessingParameterField(
                SITE_COST_FIELD, tr("Field with each site's cost"), None, SITES, optional=True
            ),
            tr("Such as 0 for a wall. Where it is empty, the cost of a site holds."),
        ),
    )
