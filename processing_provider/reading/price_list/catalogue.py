"""Reads what can be bought: the rows of a price list, or the one type of the dialog."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Sequence

from qgis.core import QgsProcessingContext, QgsVectorLayer

from ....core.domain.catalogue import Catalogue, Offer
from ....core.domain.problem import Problem
from ....core.domain.sensor import require_range_of_a_cell
from ....core.runtime.errors import InputError
from ...geo.baseline import name_key
from ...geo.deployment import MappedSensor
from ...geo.fields import PIXELS_FIELD, RELAY_FIELD, plain_name
from ...host.log import listed
from ...parameters.cabling import LONG_RUN_COST, RUN_COST
from ...parameters.costs import BUDGET, BUILT_IN_CATALOGUE, CATALOGUE, SITE_COST, SITE_COST_FIELD
from ...parameters.inputs import Inputs
from ...parameters.layers import VectorLayer
from ...parameters.radio import GATEWAYS
from ...translation import tr
from ..sensors.field_warnings import warn_of_fields
from ..sensors.values import SensorValues
from ..study.settings import read_kind
from ..study.study_area import StudyArea
from ..tables.records import Records
from .goods import NAME_KEYS, sensor_rows, type_names
from .limits import read_max_counts
from .product import Product
from .unit_prices import currency_of, read_unit_prices


@dataclass(frozen=True)
class PriceList:
    """`labels` say where each type was read from, by its name. `products` are by `name_key`."""

    catalogue: Catalogue
    labels: dict[str, str]
    currency: str = ""
    products: dict[str, Product] = field(default_factory=dict)

    def less(self, sensors: Sequence[MappedSensor]) -> PriceList:
        """What is left of each `max_count` beside those of the sensors that are to be bought."""
        bought = [each.type_name.casefold() for each in sensors if not each.existing]
        offers = [
            offer
            if offer.max_count is None
            else replace(
                offer, max_count=max(offer.max_count - bought.count(offer.name.casefold()), 0)
            )
            for offer in self.catalogue
        ]
        if all(offer.kind.relay or offer.max_count == 0 for offer in offers):
            message = tr(
                "The locked sensors take all that the price list allows of each type (max_count). "
                "Unlock some, or raise those numbers."
            )
            raise InputError(message)
        return replace(self, catalogue=Catalogue(offers))

    def require_affordable(self, problem: Problem) -> None:
        """As core does, but with the row to look at."""
        # It brings Numba, and this module is loaded as QGIS starts.
        from ....core.optimizers.cost_grid import require_affordable

        try:
            require_affordable(problem)
        except InputError as error:
            cheapest = min(self.catalogue.sensor_offers, key=lambda offer: offer.cost)
            where = self.labels.get(cheapest.name)
            remedy = tr("Or check its price, in {where}.").format(where=where) if where else ""
            raise InputError(f"{error} {remedy}".strip()) from None


def is_priced(inputs: Inputs) -> bool:
    """Whether the run is about money, or only about a number of sensors."""
    fees = (inputs.is_set(n) and inputs.number(n) for n in (SITE_COST, RUN_COST, LONG_RUN_COST))
    return any(fees) or any(map(inputs.is_set, (CATALOGUE, BUDGET, SITE_COST_FIELD)))


def built_in_catalogue(context: QgsProcessingContext) -> VectorLayer:
    return VectorLayer(
        QgsVectorLayer(str(BUILT_IN_CATALOGUE), tr("generic cameras")), context, None
    )


def read_currency(inputs: Inputs) -> str:
    """That of the price list, where sensors that are given were bought from one."""
    if not inputs.is_set(CATALOGUE):
        return ""
    return currency_of(Records(inputs.vector(CATALOGUE), inputs.log))


def read_price_list(inputs: Inputs, study: StudyArea) -> PriceList:
    if not inputs.is_set(CATALOGUE):
        kind = study.with_range_in_use(read_kind(inputs))
        require_range_of_a_cell(kind, study.cell.width_m, study.cell.height_m)
        if is_priced(inputs):
            inputs.log.note(tr("There is no price list, so each sensor costs 1."))
        return PriceList(Catalogue([Offer(kind)]), {})

    records = Records(inputs.vector(CATALOGUE), inputs.log, NAME_KEYS)
    rows, layer = records.rows(), records.layer.name
    if not rows:
        message = tr(
            '"{layer}" has no rows under its header, or none is selected. Add a row for each '
            "type, with its type and its cost."
        )
        raise InputError(message.format(layer=layer))
    rows = sensor_rows(records, rows)
    prices = read_unit_prices(records, rows)
    rows = [row for row in rows if row.id() in prices.amounts]
    values = SensorValues(inputs, records, rows, study, is_price_list=True)
    _refuse_unreadable(records, values)
    names = type_names(records, rows)
    products = [
        Product(name, prices.amounts[row.id()] or 0.0, max_count, *values.of_type(row))
        for row, name, max_count in zip(rows, names, read_max_counts(records, rows))
    ]
    values.log_sources()
    warn_of_fields(records, values, study)
    try:
        catalogue = Catalogue(offer for each in products for offer in each.offers())
    except InputError as error:
        raise InputError(f'"{layer}": {error}') from None
    inputs.log.log("\n  ".join([tr("Types on offer:"), *map(_in_words, products)]))
    labels = [tr('{row} of "{layer}"').format(row=records.label(row), layer=layer) for row in rows]
    by_key = {name_key(each.name): each for each in products}
    price_list = PriceList(catalogue, dict(zip(names, labels)), prices.currency, by_key)
    _question_offers(price_list, inputs)
    return price_list


def _question_offers(prices: PriceList, inputs: Inputs) -> None:
    offers, labels = [o for o in prices.catalogue.sensor_offers if not o.setting], prices.labels
    free = [labels[each.name] for each in offers if not each.cost and each.max_count is None]
    if free and inputs.is_set(BUDGET):
        message = tr(
            "The budget does not limit a type that costs 0, so very many may be placed: {rows}. "
            'Give it a price or a "max_count", or give a number of sensors in place of the budget.'
        )
        inputs.log.warn(message.format(rows=listed(free)))
    relays = [labels[each.name] for each in prices.products.values() if each.optics.wide.relay]
    if relays and not inputs.is_set(GATEWAYS):
        message = tr("Without gateways to reach, no relay is bought: {rows}.")
        inputs.log.note(message.format(rows=listed(relays)))


def _refuse_unreadable(records: Records, values: SensorValues) -> None:
    """In a price list, a field of one of these names is about nothing else."""
    for name, complaint in (values.fields.unreadable if values.fields else {}).items():
        if plain_name(name) in (RELAY_FIELD, PIXELS_FIELD, "focal_mm", "chip_mm"):
            raise InputError(f'"{records.layer.name}", {records.field_label(name)}, {complaint}')


def _in_words(product: Product) -> str:
    wide, tele, highest_m, *_ = product.optics

    def span(first: float, last: float) -> str:
        return tr(" to ").join(dict.fromkeys(f"{each:.4g}" for each in (first, last)))

    sees = tr("range {range} m, view {hfov}° × {vfov}°").format(
        range=span(wide.range_m, tele.range_m),
        hfov=span(wide.hfov_deg, tele.hfov_deg),
        vfov=span(wide.vfov_deg, tele.vfov_deg),
    )
    return tr("{name}: cost {cost:,.10g}, height {height} m, {sees}").format(
        name=product.name,
        cost=product.cost,
        height=span(wide.height_m, highest_m),
        sees=tr("a relay") if wide.relay else sees,
    )
