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
# What else the price of one is called, at home and abroad.
_OTHER_WORDS = (
    "msrp rrp srp uvp pvp pricing preis preise einzelpreis stückpreis listenpreis nettopreis "
    "bruttopreis gesamtpreis verkaufspreis einkaufspreis händlerpreis kosten prix tarif coût "
    "precio coste costo prezzo preço preco custo prijs stukprijs pris cena hinta ár preț fiyat "
    "harga giá цена ціна стоимость 价格 单价 価格 単価 가격 단가"
)
# With one of these, a field is about a price but holds none.
_NO_AMOUNT = {"date", "valid", "code", "group", "centre", "center", "currency", "basis"}
_EXTRAS = {"shipping", "delivery", "freight", "installation", "install", "labour", "labor"}
# The words that leave it the price of one sensor.
_OF_ONE = {"unit", "per", "each", "list", "net", "relative", "camera", "sensor"}


class Prices(NamedTuple):
    """`amounts` are by the id of the feature, and None where the field is empty."""

    amounts: dict[int, float | None]
    currency: str


def price_fields(records: Records) -> list[str]:
    """All that are named for a cost or a price, the plainest first."""

    known = _PRICE_WORDS.union(_OTHER_WORDS.split())
    words = {field: set(header_of(field).words) for field in records.fields.names()}

    def rank(field: str) -> tuple[bool, bool, int, bool]:
        others = sum(not currency_in(word) for word in words[field] - known - _OF_ONE)
        is_extra = bool(words[field] & _EXTRAS)
        return is_extra, not is_called_price(field), others, field.lower() != "cost"

    return sorted((f for f, own in words.items() if own & known and not own & _NO_AMOUNT), key=rank)


def is_called_price(field: str) -> bool:
    """In those very words, and not as an MSRP is."""
    return not _PRICE_WORDS.isdisjoint(header_of(field).words)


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
