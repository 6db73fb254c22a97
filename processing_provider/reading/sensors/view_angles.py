"""Reads a field of view, of which data sheets put up to three directions in one cell."""

from __future__ import annotations

import re
from typing import Any

from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG
from ....core.runtime.errors import InputError
from ..tables.numbers import as_number
from ..tables.units import DEGREES, Unit
from .data_sheet import FOCAL_LENGTHS, LENS_DETAILS, NUMBER, TO, Span, cell_text, numbers_in

HORIZONTAL, VERTICAL, DIAGONAL = "hvd"

_DEGREES = r"(?: ?(?:°|deg(?:rees?)?\b|grad\b))"
_ANGLE = rf"{NUMBER}{_DEGREES}?"
_TOKEN = re.compile(
    r"(?<![a-z])(?P<axis>hor[a-z]*|ver[a-z]*|diag[a-z]*|[hvd](?:fov|aov)?)(?![a-z])"
    rf"|(?P<angles>{_ANGLE}(?: ?{TO} ?{_ANGLE})?)"
)
_ENDS = re.compile(r"\((?:wide|tele|w|t)\)|\b(?:wide|tele)\b")
_FILLERS = re.compile(
    r"\b(?:fov|aov|field|angle|of|view|viewing|approx|ca|up|to|max|or|and|fixed|lens|varifocal|"
    r"motori[sz]ed|fisheye|panoramic|zoom|x)\b|[\s()\[\]/,;:.=×*@~≈|&-]"
)
# Fisheye lenses see a little behind themselves.
_WIDEST_FISHEYE_DEG = 195.0


def as_view(value: Any, axes: str = HORIZONTAL, bare_unit: Unit | None = None) -> dict[str, Span]:
    """Degrees by axis, from 103, 108°-30°, 103° × 55° or "H: 103°, V: 55°, D: 122°".

    `axes` are those that the heading names, which hold for angles that name none.
    """
    try:
        angle_deg = as_number(value, DEGREES, bare_unit=bare_unit)
        angles_deg = {} if angle_deg is None else {axes[0]: [angle_deg]}
    except InputError:
        angles_deg = _angles_deg(cell_text(value), axes)
        if not angles_deg:
            raise
    widest_deg = FULL_HFOV_DEG if HORIZONTAL in angles_deg else _WIDEST_FISHEYE_DEG
    if VERTICAL in angles_deg and max(angles_deg[VERTICAL]) <= widest_deg:
        angles_deg[VERTICAL] = [min(each, FULL_VFOV_DEG) for each in angles_deg[VERTICAL]]
    return {axis: Span(max(each), min(each)) for axis, each in angles_deg.items()}


def view_beside_lens(value: Any) -> dict[str, Span]:
    """Of a cell about the lens, such as "2.8 mm (103°)". Empty if it gives no angle."""
    return as_view(value) if re.search(rf"\d{_DEGREES}", cell_text(value)) else {}


def _angles_deg(text: str, axes: str) -> dict[str, list[float]]:
    """Empty where some of the text is not understood."""
    text = " ".join(_ENDS.sub(" ", FOCAL_LENGTHS.sub(" ", text)).split())
    # The x of "103 x 55" is no zoom factor.
    text = LENS_DETAILS.sub(" ", text)
    tokens = list(_TOKEN.finditer(text))
    if not tokens or text.startswith("-") or _FILLERS.sub("", _TOKEN.sub(" ", text)):
        return {}
    named = "".join(each["axis"][0] for each in tokens if each["axis"])
    groups = [numbers_in(each["angles"]) for each in tokens if each["angles"]]
    if len(named) == len(groups):
        order = named
    elif named:
        order = _axes_by_label(tokens)
    else:
        order = _axes_by_place(groups, axes, is_product=bool(re.search(r"[x×*] ?\d", text)))
    angles_deg: dict[str, list[float]] = {}
    for axis, group in zip(order, groups):
        angles_deg.setdefault(axis, []).extend(group)
    return angles_deg


def _axes_by_label(tokens: list[re.Match[str]]) -> str:
    """A label stands for all the angles after it, or else for all before it."""
    labels_lead = bool(tokens[0]["axis"])
    if not labels_lead and not tokens[-1]["axis"]:
        return ""
    axis, order = "", ""
    for token in tokens if labels_lead else reversed(tokens):
        if token["axis"]:
            axis = token["axis"][0]
        else:
            order += axis
    return order if labels_lead else order[::-1]


def _axes_by_place(groups: list[list[float]], axes: str, is_product: bool) -> str:
    if len(groups) == len(axes):
        return axes
    # The views of a choice of lenses would only get narrower.
    ends_in_diagonal = len(groups) == 3 and groups[2][0] > groups[0][0] > groups[1][0]
    if ends_in_diagonal or (len(groups) <= 3 and (is_product or len(axes) > len(groups) > 1)):
        return HORIZONTAL + VERTICAL + DIAGONAL
    return axes[0] * len(groups)
