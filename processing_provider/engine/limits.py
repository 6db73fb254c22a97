"""States what a plan costs, and what no plan could do better."""

from __future__ import annotations

import math

from ...core.domain.results import Placement
from ..geo.bill import as_money, bill_of, total_of
from ..geo.deployment import Deployment
from ..host.log import Log
from ..translation import tr


def state_bill(deployment: Deployment, log: Log) -> None:
    bill, currency = bill_of(deployment.sensors), deployment.currency
    if bill:
        lines = [f"{line.quantity} × {line.item}: {as_money(line.cost, currency)}" for line in bill]
        total = tr("The plan costs {}:").format(as_money(total_of(bill), currency))
        log.log("\n  ".join([total, *lines]))


def state_limits(placement: Placement, log: Log) -> None:
    if placement.reachable_percent is not None and round(placement.reachable_percent, 2) < 100:
        message = tr(
            "The allowed sites can see at most {percent}% of what is watched, however many "
            "sensors stand on them."
        )
        log.note(message.format(percent=f"{placement.reachable_percent:.2f}"))
    if placement.upper_bound_percent is not None:
        message = tr(
            "It is proven that no plan within the same limits covers more than {percent}%. The "
            "best possible plan lies between this one and that figure."
        )
        # Rounded up, so that it stays true.
        bound = math.ceil(round(100 * placement.upper_bound_percent, 6)) / 100
        log.note(message.format(percent=f"{bound:.2f}"))
