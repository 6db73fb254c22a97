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
_WORDS = r"euros?|dollars?|pounds?|kr|s?fr|zł|kč|lei|rs|rp|rm|tl|dhs?|ksh|руб|грн|лв|円|元"
# These are a currency only beside the amount: the rand and the forint.
_LETTERS = r"^r(?= ?\d)|(?<=\()r(?=\))|(?<=\d )ft$"
_CURRENCY = re.compile(
    rf"(?<![a-z])(?:[a-z]{{0,2}}[$£¥₠-⃀฿]|(?:{_CODES.replace(' ', '|')}|{_WORDS})\.?(?![a-z]))"
    rf"|{_LETTERS}"
)
_SIGNS = {
    "eur": "€",
    "euro": "€",
    "euros": "€",
    "gbp": "£",
    "usd": "$",
    "us$": "$",
    "r": "R",
    "rm": "RM",
    "ft": "Ft",
}
# As in 350,- and 350 each.
_TRIMMINGS = re.compile(
    r"[.,]-+(?= |$)|\*+$|"
    r" ?(each|ea\.?|(/|per |pro ) ?(ea|each|unit|pcs?|piece|item|camera|stk?|stück)\.?)$"
)
_TAX = r"(?:\d+(?:[.,]\d+)? ?% ?)?(?:vat|gst|tax|mwst|ust|tva|iva|btw|moms)\b\.?(?: ?@? ?\d+ ?%)?"
_BEFORE_TAX = re.compile(
    rf"(?:\+|\b(?:plus|ex|exc|excl|excluding|exkl|zzgl|ohne|hors|sin|más|before))[. -]*{_TAX}"
    r"|(?<![a-z])(?:ht|h\.t\.|htva|net|nett|netto)(?![a-z])|\biva esclusa"
)
_WITH_TAX = re.compile(
    rf"\b(?:inc|incl|including|inkl|with|mit|con)[. -]*{_TAX}|\b{_TAX} incl[a-z]*\.?"
    r"|(?<![a-z])(?:ttc|t\.t\.c\.|tvac|gross|brutto)(?![a-z])"
)
_FREE = re.compile(r"free( of charge)?|foc|no charge|gratis|gratuit|kostenlos")
_ON_REQUEST = re.compile(
    r"p\.?o\.?[ar]\.?|tb[acd]|n/?a|-+|(price )?(on|upon) (request|application)|"
    r"(call|ask|contact)\b\D*|(request a )?quote|(preis )?auf anfrage|a\. ?a\.|"
    r"sur (demande|devis)|(a )?consultar|su richiesta|op aanvraag"
)
_LONGEST_PRICE = 200
_LAKHS = re.compile(r"\d{1,2}(,\d\d)+,\d{3}(\.\d+)?")


class Price(NamedTuple):
    """`currency` is a sign or a code, or empty."""

    amount: float
    currency: str = ""


def as_price(value: Any, decimal_mark: str = "") -> Price | None:
    """None where the cell is empty. `decimal_mark` is the one of the rest of the table."""
    text = tidied(value) if isinstance(value, str) else ""
    if _FREE.fullmatch(text):
        return Price(0.0)
    stated = _first_price(text)
    untaxed = _WITH_TAX.sub("", _BEFORE_TAX.sub("", stated)).replace("()", "").strip(" ,")
    currency = currency_in(untaxed)
    bare = _TRIMMINGS.sub("", _CURRENCY.sub("", untaxed).strip()).replace("- ", "-").strip()
    if _LAKHS.fullmatch(bare):
        bare = bare.replace(",", "")
    # Beside a currency, three last digits are never decimals.
    unit = COUNT if currency or bare != text else MONEY
    amount = as_number(bare if bare != text and tidied(bare) else value, unit, decimal_mark)
    return None if amount is None else Price(amount, currency)


def includes_tax(value: Any) -> bool | None:
    """Of a price or its heading. None where it does not say."""
    text = _first_price(tidied(value)).replace("_", " ")
    return True if _WITH_TAX.search(text) else False if _BEFORE_TAX.search(text) else None


def is_on_request(value: Any) -> bool:
    return bool(_ON_REQUEST.fullmatch(str(value).strip().lower().replace("–", "-")))


def _first_price(text: str) -> str:
    """Without the other that follows in brackets, as in "£100 (£120 inc. VAT)"."""
    first, _, other = text[:_LONGEST_PRICE].partition("(")
    is_price = re.search(r"\d", re.sub(r"[\d.,]+ ?%", "", other))
    says_tax = _WITH_TAX.search(other) or _BEFORE_TAX.search(other)
    return first.strip() if is_price and says_tax and first else text[:_LONGEST_PRICE]


def currency_in(text: str) -> str:
    found = _CURRENCY.search(text.lower().replace("_", " "))
    name = found[0].rstrip(".") if found else ""
    return _SIGNS.get(name, name.upper() if name in _CODES.split() or "$" in name else name)
