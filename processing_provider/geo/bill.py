"""What a plan costs, line by line."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from typing import Iterable, NamedTuple, Sequence

from ..translation import tr
from .cabling import Hub
from .deployment import MappedSensor

# Recorded day and night, in the decimal terabytes that disks are sold by.
_TB_A_DAY_PER_MBPS = 86_400 / 8 / 1e6


class BillLine(NamedTuple):
    item: str
    quantity: int
    unit_cost: float

    @property
    def cost(self) -> float:
        return self.quantity * self.unit_cost


def bill_of(sensors: Sequence[MappedSensor]) -> list[BillLine]:
    """A line for each type, the dearest line first, and then the sites and the runs."""
    types = Counter(
        (each.type_name or tr("Sensor"), each.cost) for each in sensors if each.cost is not None
    )
    fees = Counter(each.site_cost for each in sensors if each.site_cost)
    lines = [BillLine(name, count, cost) for (name, cost), count in types.items()]
    lines.sort(key=lambda line: -line.cost)
    lines += [BillLine(tr("Site"), fees[fee], fee) for fee in sorted(fees, reverse=True)]
    runs = [each.run for each in sensors if each.run and each.run.is_paid]
    if runs and runs[0].cost_per_m:
        metres = int(sum(run.length_m for run in runs))
        lines.append(BillLine(tr("Metre of run"), metres, runs[0].cost_per_m))
    if long_costs := [run.long_cost for run in runs if run.long_cost]:
        lines.append(BillLine(tr("Long run"), len(long_costs), long_costs[0]))
    return lines


class HubLoad(NamedTuple):
    """What the new sensors ask of a hub. A sum is None where no sensor states its part."""

    hub: Hub
    ports: int
    run_m: float | None
    watts: float | None
    mbps: float | None
    storage_tb: float | None


def hub_loads(sensors: Sequence[MappedSensor], retention_days: float) -> list[HubLoad]:
    """Without hubs there is one for all, if the sensors state their power or their data."""
    by_hub: dict[Hub, list[MappedSensor]] = defaultdict(list)
    for each in sensors:
        has_load = each.equipment.watts is not None or each.equipment.mbps is not None
        if each.run or (has_load and not each.existing):
            by_hub[each.run.hub if each.run else Hub(0, tr("In all"))].append(each)
    loads = []
    for hub, own in sorted(by_hub.items(), key=lambda pair: pair[0].number):
        run_m = _sum_of(each.run.length_m for each in own if each.run and each.run.is_paid)
        watts = _sum_of(each.equipment.watts for each in own)
        mbps = _sum_of(each.equipment.mbps for each in own)
        storage_tb = None if mbps is None else mbps * retention_days * _TB_A_DAY_PER_MBPS
        loads.append(HubLoad(hub, len(own), run_m, watts, mbps, storage_tb))
    return loads


def _sum_of(values: Iterable[float | None]) -> float | None:
    known = [each for each in values if each is not None]
    return math.fsum(known) if known else None


def total_of(bill: Sequence[BillLine]) -> float:
    return math.fsum(line.cost for line in bill)


def as_money(amount: float, currency: str) -> str:
    """Cents only where there are any, and every digit of a small relative cost."""
    is_whole = math.isclose(amount, round(amount))
    digits = f"{amount:,.0f}" if is_whole else f"{amount:,.2f}" if amount >= 1 else f"{amount:.3g}"
    if currency.endswith(("$", "£", "€", "¥", "₹")):
        return f"{currency}{digits}"
    return f"{digits} {currency}".strip()
