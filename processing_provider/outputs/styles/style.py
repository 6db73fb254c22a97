"""What all styles share."""

from __future__ import annotations

from enum import IntEnum, auto
from typing import Any, Callable, NamedTuple

from qgis.PyQt.QtGui import QColor


class Level(IntEnum):
    """From the bottom of the map to its top."""

    TERRAIN = auto()
    WEIGHTS = auto()
    CLASSES = auto()
    AMOUNTS = auto()
    COVERAGE = auto()
    AREAS = auto()
    LINES = auto()
    POINTS = auto()


class Style(NamedTuple):
    paint: Callable[[Any], None]
    level: Level


def translucent(name: str, opacity: float) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(opacity)
    return colour
