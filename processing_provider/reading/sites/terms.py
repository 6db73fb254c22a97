"""How high a sensor is mounted on each site, and what the site costs."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

from qgis.core import QgsFeature

from ...geo.fields import ALONE_FIELD
from ...parameters.sensor import SENSOR_HEIGHT
from ...translation import tr
from ..sensors.vocabulary import meaning_of
from ..tables.features import Features
from ..tables.prices import Prices, price_fields, read_prices
from ..tables.spans import as_heights_m
from ..tables.units import METRES


class SiteFields(NamedTuple):
    """The names of the fields that the user chose; empty where there is none."""

    height: str
    cost: str


class SiteTerms(NamedTuple):
    """Without a height of the site's own, each type has its own, from the lowest to the tallest."""

    lowest_m: float
    tallest_m: float
    has_height: bool = False
    # None where SITE_COST holds.
    own_cost: float | None = None

    @property
    def height_m(self) -> float:
        """As core takes it."""
        return self.lowest_m if self.has_height else math.nan

    @property
    def span_m(self) -> float:
        """How far above its height a sensor may hang."""
        return self.tallest_m - self.lowest_m if self.has_height else 0.0

    @property
    def cost(self) -> float:
        """As core takes it."""
        return math.nan if self.own_cost is None else self.own_cost


def read_terms(
    features: Features, chosen: list[QgsFeature], fields: SiteFields, heights_m: Sequence[float]
) -> tuple[dict[int, SiteTerms], str]:
    """By the id of the feature, and the currency. `heights_m` are those of the types on offer."""
    prices = read_prices(features, chosen, fields.cost) if fields.cost else Prices({}, "")
    own_heights_m = _heights_m(features, chosen, fields.height) if fields.height else {}
    for field, values, message in (
        (
            fields.height,
            own_heights_m,
            tr("Sites with NULL in the {} get the sensor height ({:,})."),
        ),
        (fields.cost, prices.amounts, tr("Sites with NULL in the {} get the site cost ({:,}).")),
    ):
        if null_count := list(values.values()).count(None):
            features.log.note(message.format(features.field_label(field), null_count))
    terms = {}
    for feature in chosen:
        own_m = own_heights_m.get(feature.id())
        span_m = own_m or heights_m
        cost = prices.amounts.get(feature.id())
        terms[feature.id()] = SiteTerms(min(span_m), max(span_m), own_m is not None, cost)
    return terms, prices.currency


def warn_of_unused_height(features: Features, label: str) -> None:
    """`label` is that of the parameter that could choose the field."""
    meanings = {name: meaning_of(name) for name in features.fields.names()}
    heights = [name for name, each in meanings.items() if each and each.name == SENSOR_HEIGHT]
    _warn_of_unused(features, heights, label)


def warn_of_unused_cost(features: Features, label: str) -> None:
    _warn_of_unused(features, price_fields(features), label)


def _warn_of_unused(features: Features, fields: list[str], label: str) -> None:
    # In a layer that the plugin wrote, they are the sensors' and not the sites'.
    if fields and features.index_of(ALONE_FIELD) is None:
        message = tr('Not used: the {field} of "{layer}". To use it, choose it as "{label}".')
        field, layer = features.field_label(fields[0]), features.layer.name
        features.log.warn(message.format(field=field, layer=layer, label=label))


def _heights_m(
    features: Features, chosen: list[QgsFeature], field: str
) -> dict[int, tuple[float, float] | None]:
    features.require_field(field)
    heights_m, unit = {}, features.unit_of(field, METRES)
    for feature in chosen:
        with features.blaming(feature, features.field_label(field)):
            value = features.value(feature, field)
            heights_m[feature.id()] = as_heights_m(value, features.decimal_mark, unit)
    return heights_m
