"""Reads a price, with or without its currency."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from .numbers import as_number, tidied
from .units import COUNT, MONEY

_CODES = (
    "aed ars aud bgn brl cad chf clp cny cop czk dkk egp eur gbp hkd huf idr ils inr isk jpy kes "
    "krw mxn myr ngn nok nzd php pln ron rub sar sek sgd thb try twd uah usd vnd zar"
)
_WORDS = r"euros?|dollars?|pounds?|kr|s?fr|zł|kč|lei|rs|rp|円|元"
_CURRENCY = re.compile(
    rf"(?<![a-z])(?:[a-z]{{0,2}}[$£¥₠-⃀฿]|(?:{_CODES.replace(' ', '|')}|{_WORDS})\.?(?![a-z]))"
)
_SIGNS = {"eur": "€", "euro": "€", "euros": "€", "gbp": "£", "usd": "$", "us$": "$"}
# As in 350,- and 350 each.
_TRIMMINGS = re.compile(r"[.,]-+(?= |$)| ?(each|ea\.?|/ ?(ea|unit|pc|piece))$")
_LAKHS = re.compile(r"\d{1,2}(,\d\d)+,\d{3}(\.\d+)?")


class Price(NamedTuple):
    """`currency` is a sign or a code, or empty."""

    amount: float
    currency: str = ""


def as_price(value: Any, decimal_mark: str = "") -> Price | None:
    """None where the cell is empty. `decimal_mark` is the one of the rest of the table."""
    text = tidied(value) if isinstance(value, str) else ""
    currency = currency_in(text)
    bare = _TRIMMINGS.sub("", _CURRENCY.sub("", text).strip()).replace("- ", "-").strip()
    if _LAKHS.fullmatch(bare):
        bare = bare.replace(",", "")
    # Beside a currency, three last digits are never decimals.
    unit = COUNT if currency or bare != text else MONEY
    amount = as_number(bare if bare != text and tidied(bare) else value, unit, decimal_mark)
    return None if amount is None else Price(amount, currency)


def currency_in(text: str) -> str:
    found = _CURRENCY.search(text.lower().replace("_", " "))
    name = found[0].rstrip(".") if found else ""
    return _SIGNS.get(name, name.upper() if name in _CODES.split() or "$" in name else name)
