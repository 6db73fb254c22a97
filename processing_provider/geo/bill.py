"""What a plan costs, line by line."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple, Sequence

from ..translation import tr
from .deployment import MappedSensor


class BillLine(NamedTuple):
    item: str
    quantity: int
    unit_cost: float

    @property
    def cost(self) -> float:
        return self.quantity * self.unit_cost


def bill_of(sensors: Sequence[MappedSensor]) -> list[BillLine]:
    """A line for each type, the dearest line first, and then one for each price of a site."""
    types = Counter(
        (each.type_name or tr("Sensor"), each.cost) for each in sensors if each.cost is not None
    )
    fees = Counter(each.site_cost for each in sensors if each.site_cost)
    lines = [BillLine(name, count, cost) for (name, cost), count in types.items()]
    lines.sort(key=lambda line: -line.cost)
    return lines + [BillLine(tr("Site"), fees[fee], fee) for fee in sorted(fees, reverse=True)]


def total_of(bill: Sequence[BillLine]) -> float:
    return math.fsum(line.cost for line in bill)


def as_money(amount: float, currency: str) -> str:
    """Cents only where there are any, and every digit of a small relative cost."""
    is_whole = math.isclose(amount, round(amount))
    digits = f"{amount:,.0f}" if is_whole else f"{amount:,.2f}" if amount >= 1 else f"{amount:.3g}"
    if currency.endswith(("$", "£", "€", "¥", "₹")):
        return f"{currency}{digits}"
    return f"{digits} {currency}".strip()
