"""Works out again all that follows from the sensors' edits and from the plan's inputs."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Hashable, Sequence

import numpy as np
from qgis.core import QgsFeature

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.deployment import MappedSensor, distinct_ids
from ...geo.fields import COST_FIELD, ID_FIELD, SITE_FEE_FIELD, SITE_FIELD
from ...host.log import listed
from ...parameters.costs import CATALOGUE, SITE_COST_FIELD
from ...parameters.inputs import Inputs
from ...parameters.placement import SITE_HEIGHT_FIELD, SITES
from ...parameters.sensor import SENSOR_HEIGHT
from ...translation import tr
from ..price_list.catalogue import read_price_list
from ..price_list.product import Product
from ..sites.lookup import read_site_index, usual_site_cost
from ..tables.numbers import as_number
from ..tables.prices import same_currency
from .aim import follow_bearing, follow_point
from .limits import Standing, warn_of_limits
from .rows import Row, SensorRows
from .sites import follow_sites, recall_sites
from .types import follow_height, follow_type


class Revision:
    """Making one rewrites the rows' fields, which are then read as those of any layer are.

    `mapped.baseline` says which fields those may be. Sensors that all exist are not of this run's
    plan, so its price list and its sites say nothing of them.
    """

    def __init__(self, inputs: Inputs, sheet: SensorRows) -> None:
        self._inputs, self._sheet, self.rows = inputs, sheet, sheet.rows
        self.currency = ""
        self._number_copies()
        self._offers = self._read_offers()
        self._knows_sites = self._find_sites()
        for row in self.rows:
            follow_bearing(row, sheet)
            follow_point(row, sheet)
            if not sheet.all_exist:
                self._follow_height(row, follow_type(row, self._offers, sheet.remarks))

    def billed(
        self, features: Sequence[QgsFeature], sensors: Sequence[MappedSensor]
    ) -> list[MappedSensor]:
        """The sensors that were read from those features, with their sites and their costs."""
        sheet, rows = self._sheet, list(map(self._sheet.row_of, features))
        places = list(map(_place_of, rows, sensors))
        if sheet.all_exist:
            billed = [replace(each, given=row.given) for row, each in zip(rows, sensors)]
        else:
            billed = list(map(self._with_costs, rows, sensors, self._site_costs(rows, places)))
            standing = list(map(Standing, rows, billed, places))
            warn_of_limits(self._inputs, sheet, standing, self._offers or {}, self.currency)
            self._warn_of_missing_costs(billed)
        sheet.remarks.tell(self._inputs.log)
        return billed

    def _number_copies(self) -> None:
        """The other sensors keep their numbers, which may be on an installer's papers already."""
        given = [row.number(ID_FIELD) for row in self.rows]
        ids = [int(each) if each is not None and each.is_integer() else None for each in given]
        if any(each is None and row[ID_FIELD] for row, each in zip(self.rows, ids)):
            return
        for row, old, new in zip(self.rows, ids, distinct_ids(ids)):
            if new != old:
                row[ID_FIELD] = new
                self._sheet.remarks.note(row, tr("added, and numbered on from the others."))

    def _read_offers(self) -> dict[str, Product] | None:
        inputs = self._inputs
        is_needed = any(not row.is_existing or row.given.of_type for row in self.rows)
        if self._sheet.all_exist or not (is_needed and inputs.is_set(CATALOGUE)):
            return None
        try:
            prices = inputs.once(CATALOGUE, partial(read_price_list, study=self._sheet.study))
        except InputError as error:
            message = tr("The price list cannot be read, so the sensors keep their values. {error}")
            inputs.log.warn(message.format(error=error))
            return None
        self.currency = prices.currency
        return prices.products

    def _find_sites(self) -> bool:
        """Returns whether the plan's inputs say what each place costs."""
        inputs, sheet = self._inputs, self._sheet
        if inputs.is_set(SITES) and not sheet.all_exist:
            positions = [each for row in self.rows for each in (row.position, row.old_position)]
            around = Window.around(*np.floor(positions).astype(np.int64).T)
            try:
                index, currency = inputs.once(
                    SITES, partial(read_site_index, study=sheet.study, sensors=around)
                )
                self.currency = same_currency(self.currency, currency)
            except InputError as error:
                message = tr("The sites cannot be read, so those in the fields hold. {error}")
                inputs.log.warn(message.format(error=error))
            else:
                follow_sites(sheet, index, inputs.vector(SITES).name)
                return True
        had_sites = any(row.given.site_checksum is not None or row[SITE_FIELD] for row in self.rows)
        if usual_site_cost(inputs) and not (had_sites or inputs.is_set(SITE_COST_FIELD)):
            return True
        recall_sites(sheet)
        return False

    def _follow_height(self, row: Row, offer: Product | None) -> None:
        """Where sites give heights, a sensor that is on none keeps the height that it has."""
        inputs, site, remarks = self._inputs, row.site, self._sheet.remarks
        sites_have_heights = inputs.is_set(SITE_HEIGHT_FIELD)
        if site and site.height_m is not None:
            follow_height(
                row, (site.height_m, site.height_m + site.span_m), tr("the site"), remarks
            )
        elif sites_have_heights and not (site and self._knows_sites):
            return
        elif offer:
            source = tr('"{name}" in the price list').format(name=offer.name)
            follow_height(
                row, (offer.optics.wide.height_m, offer.optics.highest_m), source, remarks
            )
        elif sites_have_heights and row.given.of_type is None:
            height_m = inputs.number(SENSOR_HEIGHT)
            follow_height(row, (height_m, height_m), tr("the plan's settings"), remarks)

    def _site_costs(self, rows: list[Row], places: list[Hashable]) -> list[float | None]:
        """The first sensor on a site bears its cost, unless one is in place there already."""
        usual = usual_site_cost(self._inputs)
        unpaid: dict[Hashable, float] = {}
        for row, place in zip(rows, places):
            cost = row.site.cost if row.site else usual
            # Where the sites are only recalled, a cost that was typed outranks the old one.
            was_typed = not self._knows_sites and cost == row.number(SITE_FEE_FIELD)
            if was_typed or place not in unpaid:
                unpaid[place] = cost
        has_costs = any(unpaid.values()) or any(r.number(SITE_FEE_FIELD) is not None for r in rows)
        unpaid.update({place: 0.0 for row, place in zip(rows, places) if row.is_existing})
        return [
            unpaid.pop(place, 0.0) if has_costs and not row.is_existing else None
            for row, place in zip(rows, places)
        ]

    def _with_costs(self, row: Row, sensor: MappedSensor, site_cost: float | None) -> MappedSensor:
        """What is in place is not on the bill."""
        site_id = row.number(SITE_FIELD) if row.given.site_checksum is not None else None
        sensor = replace(sensor, given=row.given, site_id=None if site_id is None else int(site_id))
        if row.is_existing:
            return sensor
        if site_cost is not None:
            if site_cost != (row.number(SITE_FEE_FIELD) or 0):
                message = tr("site_cost is {cost:,.10g}, as each site in use is paid for once.")
                self._sheet.remarks.note(row, message.format(cost=site_cost))
            row[SITE_FEE_FIELD] = site_cost
        try:
            cost = as_number(row[COST_FIELD])
        except InputError:
            # A user's own field of that name may hold anything.
            cost = None
        return replace(sensor, cost=cost, site_cost=site_cost, attributes=row.feature.attributes())

    def _warn_of_missing_costs(self, sensors: list[MappedSensor]) -> None:
        """As of a sensor that was drawn into a priced plan, and given no type."""
        unpriced = [str(s.sensor_id) for s in sensors if s.cost is None and not s.existing]
        if unpriced and (self._offers or any(each.cost is not None for each in sensors)):
            message = tr(
                'The bill leaves out the sensors of "{layer}" that have no cost: {ids}. Fill in '
                'their field "type" or "cost", or set "existing" if they are in place.'
            )
            layer = self._sheet.features.layer.name
            self._inputs.log.warn(message.format(layer=layer, ids=listed(unpriced)))


def _place_of(row: Row, sensor: MappedSensor) -> Hashable:
    """The same for sensors that share a site: a point, or else a cell."""
    if row.site and row.site.is_point:
        return row.site.shape.asWkt()
    return sensor.sensor.row, sensor.sensor.col
