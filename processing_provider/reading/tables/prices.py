"""Reads the prices in a field, and their currency."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError
from ...translation import tr
from .headers import header_of
from .money import as_price, currency_in
from .records import Records

_PRICE_WORDS = {"cost", "costs", "price", "prices"}
# The words that leave it the price of one sensor.
_OF_ONE = {"unit", "per", "each", "list", "net", "relative", "camera", "sensor"}


class Prices(NamedTuple):
    """`amounts` are by the id of the feature, and None where the field is empty."""

    amounts: dict[int, float | None]
    currency: str


def price_fields(records: Records) -> list[str]:
    """All that are named for a cost or a price, the plainest first."""

    def other_words(field: str) -> int:
        words = set(header_of(field).words) - _PRICE_WORDS - _OF_ONE
        return sum(not currency_in(word) for word in words)

    fields = [name for name in records.fields.names() if _PRICE_WORDS & set(header_of(name).words)]
    return sorted(fields, key=lambda field: (other_words(field), field.lower() != "cost"))


def read_prices(records: Records, rows: Sequence[QgsFeature], field: str) -> Prices:
    records.require_field(field)
    amounts: dict[int, float | None] = {}
    currency = currency_in(records.field_name(field))
    for row in rows:
        value = records.value(row, field)
        with records.blaming(row, records.field_label(field)):
            price = as_price(value, records.decimal_mark)
            if price is None and str(value or "").strip():
                message = tr('"{text}" is no price. Give a number, and 0 for what is free.')
                raise InputError(message.format(text=value))
            if price and price.amount < 0:
                message = tr("{amount:g} is a negative cost. Give 0 or more.")
                raise InputError(message.format(amount=price.amount))
            currency = same_currency(currency, price.currency if price else "")
        amounts[row.id()] = price.amount if price else None
    return Prices(amounts, currency)


def same_currency(first: str, second: str) -> str:
    """The one that either names. A bare $ or kr may be that of any country."""
    vague = {"$": ("D", "$"), "kr": ("K",), "fr": ("CHF",), "¥": ("Y",)}
    for short, other in ((first, second), (second, first)):
        if not short or short == other or other.endswith(vague.get(short, ())):
            return other
    message = tr("Prices in {first} and in {second} cannot be added. Give all in one currency.")
    raise InputError(message.format(first=first, second=second))
