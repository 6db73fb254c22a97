"""Finds the price of one sensor among the columns of a list or a quotation."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Sequence

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError
from ...host.log import listed
from ...translation import tr
from ..tables.headers import header_of
from ..tables.money import as_price, currency_in, includes_tax, is_on_request
from ..tables.numbers import tidied
from ..tables.prices import Prices, is_called_price, price_fields, read_prices, same_currency
from ..tables.records import Records
from ..tables.stock import is_sold_out
from ..tables.units import COUNT
from .goods import leave_out

QUANTITY_KEYS = (
    *("quantity", "qty", "count", "number", "units", "pcs", "order_qty", "menge", "anzahl"),
    *("quantité", "qté", "cantidad", "quantità", "aantal"),
)
_OF_ONE = {"unit", "each", "per", "einzelpreis", "stückpreis", "unitaire", "unitario", "stukprijs"}
_OF_LINE = {"total", "subtotal", "line", "extended", "ext", "amount", "gesamtpreis", "totale"}
# Where nothing is named for a price, one of these holds it.
_VAGUE = {
    "trade",
    "dealer",
    "net",
    "netto",
    "list",
    "retail",
    "rate",
    "each",
    "ek",
    "vk",
    "pu",
    "ht",
}
# Relative costs are about 1, so 1 is a fair guess for one that is missing. Among prices it is not.
_DEAREST_RELATIVE_COST = 10
# A line's total is rounded.
_ROUNDING = 0.005


def read_unit_prices(records: Records, rows: list[QgsFeature]) -> Prices:
    """`amounts` lacks the rows that are left out for want of a price."""
    layer, log = records.layer.name, records.log
    fields = _unit_price_fields(records, rows)
    if not fields:
        message = tr('"{layer}" has no field "cost" or "price", so each type costs 1.')
        log.warn(message.format(layer=layer))
        return Prices(dict.fromkeys((row.id() for row in rows), 1.0), "")
    field = fields[0]
    _state_choice(records, fields)
    quoted = [row for row in rows if not _is_unquoted(records.value(row, field))] or rows
    amounts, currency = read_prices(records, quoted, field)
    if currency_field := records.find("currency", "währung", "devise", "moneda", "valuta"):
        for row in quoted:
            with records.blaming(row, records.field_label(currency_field)):
                currency = same_currency(currency, currency_in(tidied(row[currency_field])))
    known = {key: amount for key, amount in amounts.items() if amount is not None}
    if known and (currency or max(known.values()) > _DEAREST_RELATIVE_COST):
        amounts = dict(known)
    reason = tr("They have no price in the {field}: {{rows}}. Give one, or 0 for what is free.")
    # The label is put in last, as a name may hold braces.
    label = records.field_label(field).replace("{", "{{").replace("}", "}}")
    leave_out(records, [r for r in rows if r.id() not in amounts], rows, reason.format(field=label))
    if unpriced := [records.label(row) for row in rows if amounts.get(row.id(), 0) is None]:
        message = tr('Types with no price in "{layer}", which therefore cost 1: {rows}.')
        log.warn(message.format(layer=layer, rows=listed(unpriced)))
    priced = [row for row in quoted if row.id() in known]
    _state_tax(records, priced, field)
    _warn_of_thousands(records, priced, field, known)
    known = _of_one(records, priced, field, known)
    return Prices({key: known.get(key, 1.0) for key in amounts}, currency)


def currency_of(records: Records) -> str:
    """That of the first price that names one, whatever else the list holds."""
    rows = records.rows()
    fields = [*_unit_price_fields(records, rows)[:1], records.find("currency")]
    texts = (tidied(each) for f in fields if f for each in (f, *(row[f] for row in rows)))
    return next(filter(None, map(currency_in, texts)), "")


def _unit_price_fields(records: Records, rows: list[QgsFeature]) -> list[str]:
    """The likeliest first, without those that are another times the quantity."""
    fields = price_fields(records) or [
        field
        for field in records.fields.names()
        if (words := header_of(field).words)
        and all(word in _VAGUE | _OF_LINE or currency_in(word) for word in words)
        and any(_amount(records, row, field) for row in rows)
    ]
    quantity = records.find(*QUANTITY_KEYS)
    if not quantity:
        return fields
    fields.sort(key=lambda field: (not _says(field, _OF_ONE), _says(field, _OF_LINE)))
    units: list[str] = []
    for field in fields:
        # Where every quantity is 1, each of two fields is the other's total.
        others = [each for each in fields if each != field]
        factors = [each for each in others if _is_total(records, rows, field, each, quantity)]
        if all(
            each not in units and _is_total(records, rows, each, field, quantity)
            for each in factors
        ):
            units.append(field)
    return units or fields


def _says(field: str, words: set[str]) -> bool:
    return not words.isdisjoint(header_of(field).words)


def _amount(records: Records, row: QgsFeature, field: str) -> float | None:
    with suppress(InputError):
        price = as_price(records.value(row, field), records.decimal_mark)
        return price.amount if price else None
    return None


def _is_total(
    records: Records, rows: Sequence[QgsFeature], total: str, unit: str, quantity: str
) -> bool:
    lines = [[_amount(records, row, field) for field in (total, unit, quantity)] for row in rows]
    sums = [(whole, one * count) for whole, one, count in lines if whole and one and count]
    return bool(sums) and all(math.isclose(*pair, rel_tol=_ROUNDING) for pair in sums)


def _is_unquoted(value: object) -> bool:
    return isinstance(value, str) and (is_on_request(value) or is_sold_out(value))


def _state_choice(records: Records, fields: list[str]) -> None:
    layer, label = records.layer.name, records.field_label(fields[0])
    if len(fields) > 1:
        message = tr(
            'The prices of "{layer}" are those in its {field}, without the {others}. If those '
            'count too, put the sum in a field "cost".'
        )
        # An MSRP beside a price is only there to compare with.
        is_plain = is_called_price(fields[0]) and not any(map(is_called_price, fields[1:]))
        say = records.log.note if is_plain else records.log.warn
        say(message.format(layer=layer, field=label, others=records.field_label(*fields[1:])))
    elif not is_called_price(fields[0]):
        message = tr('The prices of "{layer}" are those in its {field}.')
        records.log.note(message.format(layer=layer, field=label))
    if discount := records.find("discount", "discount_%", "rabatt", "rabatt_%", "remise"):
        message = tr('The {field} of "{layer}" is not taken off its prices.')
        records.log.note(message.format(field=records.field_label(discount), layer=layer))


def _state_tax(records: Records, rows: list[QgsFeature], field: str) -> None:
    taxed, untaxed = (
        [row for row in rows if includes_tax(row[field]) is answer] for answer in (True, False)
    )
    layer, label = records.layer.name, records.field_label(field)
    if taxed and untaxed:
        message = tr(
            'In the {field} of "{layer}", {taxed} includes tax and {untaxed} does not. They are '
            "compared as they stand, so give all in one way."
        )
        with_tax, without = records.label(taxed[0]), records.label(untaxed[0])
        records.log.warn(message.format(field=label, layer=layer, taxed=with_tax, untaxed=without))
    elif untaxed or includes_tax(field) is False:
        message = tr('The prices of "{layer}" are before tax, and so are the budget and the bill.')
        records.log.note(message.format(layer=layer))


def _warn_of_thousands(
    records: Records, rows: list[QgsFeature], field: str, amounts: dict[int, float]
) -> None:
    """Beside a price of 450, one of 1.299 is hardly under two."""
    dearest = max(amounts.values(), default=0)
    for row in rows:
        amount = amounts[row.id()]
        if 1 <= amount < dearest / 50 and round(amount, 2) != amount == round(amount, 3):
            message = tr(
                '"{layer}", {row}, {field}: the price is read as {amount:g}. If it is '
                "{whole:.0f}, write it without the mark."
            )
            cell = {"row": records.label(row), "field": records.field_label(field)}
            records.log.warn(
                message.format(layer=records.layer.name, amount=amount, whole=1000 * amount, **cell)
            )


def _of_one(
    records: Records, rows: list[QgsFeature], field: str, amounts: dict[int, float]
) -> dict[int, float]:
    """A quotation may give only the total of each line."""
    quantity = records.find(*QUANTITY_KEYS)
    if not quantity or not _says(field, _OF_LINE) or _says(field, _OF_ONE):
        return amounts
    message = tr(
        'The {field} of "{layer}" is taken for the total of a line, and divided by the {quantity}. '
        'If it is the price of one, name it "cost".'
    )
    labels = {"field": records.field_label(field), "quantity": records.field_label(quantity)}
    records.log.warn(message.format(layer=records.layer.name, **labels))
    counts = {row.id(): records.number(row, quantity, COUNT) or 1 for row in rows}
    return {key: amount / max(counts[key], 1) for key, amount in amounts.items()}
