"""States what a plan costs, what it asks of its hubs, and what no plan could do better."""

from __future__ import annotations

import math

from ...core.domain.results import Placement
from ..geo.bill import HubLoad, as_money, bill_of, hub_loads, total_of
from ..geo.deployment import Deployment
from ..host.log import Log, listed
from ..outputs.base import Subject
from ..translation import tr


def state_bill(deployment: Deployment, log: Log) -> None:
    bill, currency = bill_of(deployment.sensors), deployment.currency
    if bill:
        lines = [f"{line.quantity} × {line.item}: {as_money(line.cost, currency)}" for line in bill]
        total = tr("The plan costs {}:").format(as_money(total_of(bill), currency))
        log.log("\n  ".join([total, *lines]))


def state_hubs(subject: Subject, retention_days: float) -> list[HubLoad]:
    """Also warns of each hub that cannot bear its load, and of runs that are too long."""
    study, deployment, _, log = subject
    loads = hub_loads(deployment.sensors, retention_days)
    for load in loads:
        sums = (load.run_m, "{:,.0f} m"), (load.watts, "{:,.4g} W"), (load.mbps, "{:,.4g} Mbit/s")
        words = [form.format(value) for value, form in sums if value is not None]
        if load.storage_tb is not None:
            words.append(tr("{:,.3g} TB for {:g} days").format(load.storage_tb, retention_days))
        message = tr("{hub}: {count:,} new, {sums}.")
        log.log(message.format(hub=load.hub.name, count=load.ports, sums=", ".join(words)))
        for asked, has, what in (
            (load.ports, load.hub.ports, tr("ports")),
            (load.watts, load.hub.watts, tr("watts")),
        ):
            if asked is not None and has is not None and asked > has + 1e-9:
                message = tr(
                    'The hub "{hub}" has {has:,.6g} {what}, and its new sensors need {asked:,.6g}. '
                    "Give it more, or add a hub."
                )
                log.warn(message.format(hub=load.hub.name, has=has, what=what, asked=asked))
    new = [each for each in deployment.sensors if not each.existing]
    for field in "watts", "mbps":
        silent = [str(each.sensor_id) for each in new if getattr(each.equipment, field) is None]
        if 0 < len(silent) < len(new):
            message = tr('The sums leave out the sensors whose types have no "{field}": {ids}.')
            log.warn(message.format(field=field, ids=listed(silent)))
    if study.hubs and study.hubs.cabling.long_cost is None:
        most_m = study.hubs.cabling.max_m
        runs = [(each.sensor_id, each.run.length_m) for each in new if each.run]
        if long := [f"{sensor} ({run_m:,.0f} m)" for sensor, run_m in runs if run_m > most_m]:
            message = tr(
                "The runs of these sensors are over {most:,g} m (MAX_RUN): {sensors}. Move them, "
                "add a hub, or give the cost of a long run (LONG_RUN_COST)."
            )
            log.warn(message.format(most=most_m, sensors=listed(long)))
    return loads


def state_limits(placement: Placement, log: Log) -> None:
    if placement.reachable_percent is not None and round(placement.reachable_percent, 2) < 100:
        message = tr(
            "The allowed sites can see at most {percent}% of what is watched, with each place's "
            "best sensor."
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
