"""The numbers of sensors, names of targets and letters of blind spots on the report's map."""

from __future__ import annotations

from typing import Any, NamedTuple, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ...geo.palette import TARGET_NAME
from .label_placement import GAPS_PT, label_offsets
from .lettering import plain_text, text_width

_FONT_PT = 9
SENSOR_LOOK = {"path_effects": [withStroke(linewidth=2.5, foreground="white")]}
NAME_LOOK = {**SENSOR_LOOK, "color": TARGET_NAME, "fontstyle": "italic"}
BLIND_SPOT_LOOK = {
    "color": "white",
    "fontweight": "bold",
    "bbox": {"boxstyle": "square,pad=0.18", "facecolor": "black", "edgecolor": "none"},
}
_LEADER = {"arrowstyle": "-", "color": "black", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}


class Label(NamedTuple):
    """`clear_pt` are offsets from its place that are to stay uncovered, as along an arrow."""

    text: str
    place_m: NDArray
    look: dict[str, Any]
    clear_pt: Sequence[NDArray] = ()


def draw_labels(axes: Axes, labels: Sequence[Label], others_m: Sequence[NDArray]) -> None:
    """Call it once the map has its size. `others_m` are marks without a label."""
    if not labels:
        return
    axes.apply_aspect()
    per_pixel = 72 / axes.figure.dpi
    places_m = np.array([*(each.place_m for each in labels), *others_m])
    marks = axes.transData.transform(places_m) * per_pixel
    spots = [*marks, *(mark + step for mark, each in zip(marks, labels) for step in each.clear_pt)]
    sizes = np.array([(text_width(each.text) + 0.4, 1.2) for each in labels]) * _FONT_PT
    frame = axes.bbox.get_points() * per_pixel
    offsets = label_offsets(marks[: len(labels)], sizes, np.array(spots), frame)
    for label, offset, size in zip(labels, offsets, sizes):
        is_far = np.hypot(*(offset / (GAPS_PT[0] + size / 2))) > 1.01
        axes.annotate(
            plain_text(label.text),
            label.place_m,
            offset,
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            fontsize=_FONT_PT,
            arrowprops=_LEADER if is_far or label.look is BLIND_SPOT_LOOK else None,
            **label.look,
        )
