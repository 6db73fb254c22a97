"""Where a value of a sensor can come from, and how the text of each value is read."""

from __future__ import annotations

from typing import Callable, NamedTuple

from qgis.core import QgsExpression, QgsExpressionContextScope, QgsFeature

from ....core.runtime.errors import InputError
from ...parameters import sensor as names
from ...parameters.inputs import Inputs, as_flag
from ...translation import tr
from ..tables.directions import as_direction, as_tilt_deg
from ..tables.numbers import as_number, tidied
from ..tables.records import Records
from ..tables.units import Unit
from .data_sheet import as_chip_mm, as_focal_mm, as_pixels
from .vocabulary import CHIP_WIDTH, FOCAL_LENGTH, RELAY, unit_of

# Ground and altitudes from two surveys differ by about this.
_NOISE_M = 0.5


class ValueSource(NamedTuple):
    """`read` gives None where the feature has no value. An override has no `fields`."""

    label: str
    read: Callable[[QgsFeature], float | None]
    fields: tuple[str, ...] = ()
    # None where AZIMUTH_NORTH says which north it is.
    from_true_north: bool | None = None
    above_sea: bool = False


def as_value(
    name: str, value: object, decimal_mark: str, bare_unit: Unit | None = None
) -> float | None:
    """The value of that name, from whatever people write for it."""
    if name == names.AZIMUTH:
        direction = as_direction(value, bare_unit)
        return direction.azimuth_deg if direction else None
    if name == names.TILT:
        return as_tilt_deg(value, bare_unit)
    if name == names.CAMERA_PIXELS:
        return as_pixels(value)
    if name == FOCAL_LENGTH:
        return as_focal_mm(value, bare_unit)
    if name == CHIP_WIDTH:
        return as_chip_mm(value, bare_unit)
    if name == RELAY:
        return as_mark(value)
    return as_number(value, unit_of(name), decimal_mark, bare_unit)


def override_of(name: str, inputs: Inputs, records: Records) -> ValueSource:
    expression = QgsExpression(inputs.parameters[name].asExpression())
    context = inputs.algorithm.createExpressionContext(inputs.parameters, inputs.context)
    context.appendScope(QgsExpressionContextScope(records.layer.expression_scope))
    context.setFields(records.fields)
    # A bare field keeps the unit of its name; a formula is the user's own sum.
    field = next(iter(expression.referencedColumns()), "") if expression.isField() else ""
    bare_unit = records.unit_of(field, unit_of(name))

    def read(feature: QgsFeature) -> float | None:
        context.setFeature(feature)
        value = expression.evaluate(context)
        if expression.hasParserError() or expression.hasEvalError():
            cause = expression.parserErrorString().strip() or expression.evalErrorString()
            raise InputError(tr("{cause}. Correct the expression.").format(cause=cause))
        return as_value(name, value, records.decimal_mark, bare_unit)

    return ValueSource(tr("override {expression}").format(expression=expression.expression()), read)


def above_ground_m(altitude_m: float, ground_m: float) -> float:
    if altitude_m < ground_m - _NOISE_M:
        message = tr(
            "{altitude:g} m above the sea is under the ground, which is at {ground:g} m there. "
            'Check its unit and datum. A height above the ground goes in a field "height_m".'
        )
        raise InputError(message.format(altitude=altitude_m, ground=ground_m))
    return max(round(altitude_m - ground_m, 4), 0.0)


def as_mark(value: object) -> float | None:
    """1 for yes or a tick, and 0 for no."""
    text = tidied(value)
    is_marked = text in ("x", "✓", "✔") or as_flag(text)
    if text and is_marked is None:
        raise InputError(tr('"{text}" is neither yes nor no. Correct it.').format(text=value))
    return float(bool(is_marked)) if text else None
