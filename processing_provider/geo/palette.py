"""The colours of results, on the map and in reports. All are told apart by the colour-blind."""

from __future__ import annotations

from typing import Iterable

# Probability of detection, colour, and opacity from 0 to 1. Neither a hillshade nor a photograph
# of the ground has these hues.
COVERAGE_RAMP = (
    (0.0, "#7a1fa2", 0.0),
    (0.25, "#7a1fa2", 0.35),
    (0.5, "#3d4fe0", 0.5),
    (0.75, "#1493f5", 0.55),
    (1.0, "#12d8f5", 0.55),
)
COVERED_FEATURE, UNCOVERED_FEATURE = "#0b7fd0", "#f0145a"
TARGET_NAME = "#08406b"
OBSTACLE = "#b39b82"
NEW_SENSOR = "#c43c00"
EXISTING_SENSOR = "#0060a8"
OTHER_SENSOR = "#777777"
SERIES = ("#c43c00", "#0060a8", "#009e73", "#cc79a7", "#555555")
# For types of sensors; the blue of existing ones is not among them.
_TYPES = (NEW_SENSOR, "#007a5a", "#7a3fa0", "#c98a00", "#222222", "#d6609a", "#56b4e9", "#7d5a2e")
# To detect, observe, recognise and identify a person.
DENSITY_COLOURS = ("#3b528b", "#21918c", "#5ec962", "#fde725")
# In less detail than that, or in none that is known.
IN_VIEW = "#9a9ab0"
PRIVATE = "#7a1fa2"
CABLE = "#8a4b00"
LINK = "#a01890"
GATEWAY = "#1d2733"
# The greatest margin of signal in each class, in dB, and its colour.
MARGIN_CLASSES = (
    (-10.0, "transparent"),
    (0.0, "#440154"),
    (10.0, "#3b528b"),
    (20.0, "#21918c"),
    (30.0, "#5ec962"),
    (float("inf"), "#fde725"),
)


def type_colours(names: Iterable[str]) -> dict[str, str]:
    """Empty unless there are several types, and few enough for a legend."""
    distinct = sorted(set(filter(None, names)))
    if not 1 < len(distinct) <= 2 * len(_TYPES):
        return {}
    return {name: _TYPES[index % len(_TYPES)] for index, name in enumerate(distinct)}
