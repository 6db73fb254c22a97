"""Names the limits of a plan that its sensors break, as they may once either has been edited."""

from __future__ import annotations

from collections import Counter
from typing import Hashable, Mapping, NamedTuple, Sequence

import numpy as np
from qgis.core import QgsGeometry, QgsPoint, QgsSpatialIndex

from ....core.domain.window import Window
from ...geo.baseline import is_same, name_key
from ...geo.bill import as_money, bill_of, total_of
from ...geo.deployment import MappedSensor
from ...parameters.costs import BUDGET
from ...parameters.inputs import Inputs
from ...parameters.placement import EXCLUDE, MAX_SLOPE, MIN_SPACING, SENSORS_PER_SITE
from ...translation import tr
from ..cells.shapes import polygons_of
from ..price_list.product import Product
from ..tables.features import Features
from .rows import Row, SensorRows

# What the rounding of a stored point may take off a distance.
_SLACK_M = 0.01


class Standing(NamedTuple):
    """`place` is the same for sensors that share a site."""

    row: Row
    mapped: MappedSensor
    place: Hashable


def warn_of_limits(
    inputs: Inputs,
    sheet: SensorRows,
    sensors: Sequence[Standing],
    offers: Mapping[str, Product],
    currency: str,
) -> None:
    """Limits bind only the sensors that are still to be bought."""
    new = [each for each in sensors if not each.mapped.existing]
    if not new:
        return
    if inputs.is_set(BUDGET):
        _warn_of_budget(inputs, new, currency)
    _warn_of_stock(sheet, new, offers)
    if inputs.is_set(EXCLUDE):
        _warn_of_excluded(
            Features(inputs.vector(EXCLUDE), sheet.study.grid, inputs.log), sheet, new
        )
    if inputs.is_set(SENSORS_PER_SITE):
        _warn_of_crowds(sheet, sensors, inputs.whole(SENSORS_PER_SITE))
    if inputs.is_set(MIN_SPACING) and inputs.number(MIN_SPACING) > _SLACK_M:
        _warn_of_spacing(sheet, sensors, inputs.number(MIN_SPACING))
    if inputs.is_set(MAX_SLOPE):
        _warn_of_slopes(sheet, new, inputs.number(MAX_SLOPE))
    for each in new:
        is_water = sheet.study.read_water(each.mapped.sensor.cell)
        if is_water is not None and is_water.all() and each.row.given.height_m is not None:
            sheet.remarks.warn(each.row, tr("in the water, where the plan puts no sensor."))


def _warn_of_budget(inputs: Inputs, new: Sequence[Standing], currency: str) -> None:
    total, budget = total_of(bill_of([each.mapped for each in new])), inputs.number(BUDGET)
    if total > budget and not is_same(total, budget):
        message = tr(
            "The plan costs {total}, which is {over} over its budget of {budget}. Remove or change "
            "sensors, or place those that are not locked again (PLACE_AGAIN)."
        )
        sums = {"total": total, "over": total - budget, "budget": budget}
        inputs.log.warn(message.format(**{key: as_money(sums[key], currency) for key in sums}))


def _warn_of_stock(
    sheet: SensorRows, new: Sequence[Standing], offers: Mapping[str, Product]
) -> None:
    message = tr('{count:,} of the type "{name}", of which the price list allows {most:,}.')
    counts = Counter(name_key(each.mapped.type_name) for each in new)
    for each in new:
        key = name_key(each.mapped.type_name)
        offer = offers.get(key)
        if offer and offer.max_count is not None and counts[key] > offer.max_count:
            words = message.format(count=counts[key], name=offer.name, most=offer.max_count)
            sheet.remarks.warn(each.row, words)


def _warn_of_excluded(excluded: Features, sheet: SensorRows, new: Sequence[Standing]) -> None:
    around = Window.around(*np.floor([each.row.position for each in new]).astype(np.int64).T)
    polygons = list(polygons_of(excluded, sheet.study.grid, around.padded(3, 3)))
    index = QgsSpatialIndex()
    for number, polygon in enumerate(polygons):
        index.addFeature(number, polygon.boundingBox())

    def holds(row: float, col: float) -> bool:
        place = QgsGeometry(QgsPoint(col, row))
        return any(polygons[n].contains(place) for n in index.intersects(place.boundingBox()))

    message = tr('inside "{layer}", where the plan allows no sensor (EXCLUDE).')
    for row, mapped, _ in new:
        # The search judges a mount on a wall by the cell that it hangs over.
        is_mount = row.site is not None and not row.site.is_point and not row.is_moved
        centre = mapped.sensor.row + 0.5, mapped.sensor.col + 0.5
        if holds(*row.position) and (not is_mount or holds(*centre)):
            sheet.remarks.warn(row, message.format(layer=excluded.layer.name))


def _warn_of_slopes(sheet: SensorRows, new: Sequence[Standing], most_deg: float) -> None:
    message = tr("on ground that is steeper than the plan's {most:g}° (MAX_SLOPE).")
    middle = np.ones(1, np.int64)
    for row, mapped, _ in new:
        around = sheet.study.read_terrain(mapped.sensor.cell.padded(1, 1))
        if around.slopes_deg(middle, middle)[0] > most_deg + 1e-6:
            sheet.remarks.warn(row, message.format(most=most_deg))


def _warn_of_crowds(sheet: SensorRows, sensors: Sequence[Standing], most: int) -> None:
    message = tr("more on one site than the {most:,} that the plan allows (SENSORS_PER_SITE).")
    counts = Counter(each.place for each in sensors)
    for each in sensors:
        if counts[each.place] > most and not each.mapped.existing:
            sheet.remarks.warn(each.row, message.format(most=most))


def _warn_of_spacing(sheet: SensorRows, sensors: Sequence[Standing], spacing_m: float) -> None:
    from scipy.spatial import cKDTree

    message = tr("nearer to another site than the plan's {spacing:,.6g} m (MIN_SPACING).")
    sites, cell = {each.place: each.row.position for each in sensors}, sheet.study.cell
    places_m = np.array(list(sites.values())) * (cell.height_m, cell.width_m)
    # The nearest to each is itself.
    gaps_m = dict(zip(sites, cKDTree(places_m).query(places_m, k=2)[0][:, 1]))
    for each in sensors:
        if gaps_m[each.place] < spacing_m - _SLACK_M and not each.mapped.existing:
            sheet.remarks.warn(each.row, message.format(spacing=spacing_m))
