"""Gives each new sensor the price of its type, and its part of the site costs."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

import numpy as np

from ....core.domain.problem import Problem
from ....core.domain.sensor import Sensor
from ...geo.deployment import MappedSensor


def priced(
    mapped: Sequence[MappedSensor], placed: Sequence[Sensor], problem: Problem
) -> list[MappedSensor]:
    """`placed` are the same sensors, as core gave them. The first on a site bears its cost."""
    keys = [
        problem.sites.key_at(problem.terrain, each.row, each.col)
        if each.site is None
        else each.site
        for each in placed
    ]
    unpaid = dict(zip(keys, problem.site_records(np.array(keys, np.int64))["cost"].tolist()))
    sensors = []
    for each, key in zip(mapped, keys):
        offer = problem.catalogue[each.sensor.offer or 0]
        site_cost = unpaid.pop(key, 0.0) if problem.site_fees.any() else None
        sensors.append(replace(each, cost=offer.cost, site_cost=site_cost))
    return sensors
