"""Reads how many can be bought, from a number or from what suppliers write instead."""

from __future__ import annotations

import re
from typing import Any

from ....core.runtime.errors import InputError
from ...translation import tr
from .numbers import as_number, tidied
from .units import COUNT

_SOLD_OUT = re.compile(
    r"(temporarily |currently )?(out[ -]of[ -]stock|sold[ -]?out|unavailable|oos)|no|n|false|nil|"
    r"no stock|(not|no longer) (in stock|available)|discontinued|eol|end[ -]of[ -]life|obsolete|"
    r"nein|ausverkauft|nicht (lieferbar|verfügbar|auf lager)|non|épuisé|rupture( de stock)?|"
    r"indisponible|agotado|sin stock|no disponible|esaurito|non disponibile|uitverkocht|nee|[✗✘]"
)
# What is not on the shelf, but can be ordered, has no limit either.
_TO_BE_HAD = re.compile(
    r"(in|ex|on|low|limited|good)[ -]?stock|stock|(available|ships)( now| in .*)?|yes|y|true|ok|"
    r"active|current|new|low|limited|plenty|many|unlimited|no limit|any|[∞✓✔]|call|"
    r"(on |to |special )?(back[ -]?|pre-?)?order(ed)?|on request|"
    r"\d+( ?- ?\d+)? (working |business )?(days?|weeks?)|ja|(auf|ab) lager|lagernd|"
    r"(sofort )?(lieferbar|verfügbar)|oui|en stock|disponi[bv]i?le|s[ií]|op voorraad"
)
_COUNT = re.compile(
    r"(in stock[:,]? ?\(?|only |over |more than |[>≥]=? ?)?(?P<count>\d[\d,. ]*?) ?\+?"
    r"( ?(units?|pcs\.?|pieces?|items?|stk\.?|stück))?( (in stock|available|left|on hand))?\)?"
)


def is_sold_out(value: Any) -> bool:
    return bool(_SOLD_OUT.fullmatch(tidied(value).rstrip(".!")))


def as_stock(value: Any) -> int | None:
    """None for no limit. Of "10+", the ten that are sure to be there."""
    text = tidied(value).rstrip(".!")
    if is_sold_out(text):
        return 0
    if _TO_BE_HAD.fullmatch(text):
        return None
    found = _COUNT.fullmatch(text[:100]) if isinstance(value, str) else None
    count = as_number(found["count"] if found else value, COUNT)
    if count is not None and (count < 0 or not count.is_integer()):
        message = tr("{count:g} is no count. Give a whole number, or nothing for no limit.")
        raise InputError(message.format(count=count))
    return None if count is None else int(count)
