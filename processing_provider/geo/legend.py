"""How things are named and told apart in pictures."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from ..translation import tr
from .deployment import MappedSensor
from .palette import EXISTING_SENSOR, NEW_SENSOR, OTHER_SENSOR, type_colours


class Look(NamedTuple):
    """In the order of a legend."""

    is_relay: bool
    is_existing: bool
    label: str
    colour: str


def sensor_looks(sensors: Sequence[MappedSensor]) -> list[Look]:
    colours = type_colours(s.type_name for s in sensors if not (s.existing or s.sensor.kind.relay))
    looks = []
    for each in sensors:
        is_relay = each.sensor.kind.relay
        if each.existing:
            look = tr("Existing relay") if is_relay else tr("Existing sensor"), EXISTING_SENSOR
        elif each.type_name in colours and not is_relay:
            look = each.type_name, colours[each.type_name]
        else:
            look = (
                tr("Relay") if is_relay else tr("Sensor"),
                OTHER_SENSOR if colours else NEW_SENSOR,
            )
        looks.append(Look(is_relay, each.existing, *look))
    return looks


def shortened(text: str, most_letters: int) -> str:
    """On one line."""
    line = " ".join(text.split())
    return line if len(line) <= most_letters else f"{line[: most_letters - 1]}…"
