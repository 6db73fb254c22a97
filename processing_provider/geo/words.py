"""What each trade calls the things of a plan."""

from __future__ import annotations

from typing import NamedTuple

from ...core.domain.model import Model
from ..translation import tr


class Words(NamedTuple):
    title: str
    sensor: str
    sensors: str
    chance: str  # in a sentence
    legend: str  # the same over a map's key


def words_for(model: Model) -> Words:
    if model.signal is not None:
        chance = tr("chance of a link"), tr("Chance of a link")
        return Words(tr("Radio coverage"), tr("Radio"), tr("Radios"), *chance)
    sensors = tr("Sensor"), tr("Sensors")
    if model.min_crossing_deg is not None:
        return Words(tr("Coverage by two bearings"), *sensors, tr("chance of a fix"), tr("Fix"))
    return Words(tr("Sensor coverage"), *sensors, tr("probability of detection"), tr("Detection"))
