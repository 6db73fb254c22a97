"""How long one unit of a drawing is. A DXF file's header is often wrong about that."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsRectangle

from ...host.log import Log
from ...parameters.drawings import METRES_CHOICE, unit_names
from ...translation import tr

# By the number of the choice in DRAWING_UNIT.
CHOSEN_M = {1: 1.0, 2: 0.001, 3: 0.01, 4: 0.0254, 5: 0.3048}
_CHOICE_OF_CODE = {6: 1, 4: 2, 5: 3, 1: 4, 2: 5}
_INCHES_CODE, _FAR_OUT = 1, 100_000
_NARROWEST_M, WIDEST_M = 5.0, 20_000.0
# The second range is so narrow that only one unit fits it.
_ANY_LEAF_M, _USUAL_LEAF_M = (0.4, 2.5), (0.6, 1.3)


class DrawingUnit(NamedTuple):
    name: str
    metres: float


def chosen_unit(choice: int) -> DrawingUnit:
    return DrawingUnit(unit_names()[choice].lower(), CHOSEN_M[choice])


def header_unit(code: int) -> DrawingUnit | None:
    """Of the variable $INSUNITS."""
    if code in _CHOICE_OF_CODE:
        return chosen_unit(_CHOICE_OF_CODE[code])
    rare = {
        7: DrawingUnit(tr("kilometres"), 1000.0),
        10: DrawingUnit(tr("yards"), 0.9144),
        14: DrawingUnit(tr("decimetres"), 0.1),
        21: DrawingUnit(tr("US survey feet"), 1200 / 3937),
    }
    return rare.get(code)


def unit_of(
    name: str, box: QgsRectangle, code: int, choice: int, log: Log, leaf: float | None = None
) -> DrawingUnit:
    """Of a drawing that nothing places on the map.

    `box` is round it, and `leaf` the usual width of its doors if that is known, in its own unit.
    """
    if choice:
        unit = chosen_unit(choice)
        message = tr('"{name}" is read in {unit}, which makes it {size}.')
        log.note(message.format(name=name, unit=unit.name, size=_size(box, unit)))
        return unit
    stated, unit = header_unit(code), chosen_unit(METRES_CHOICE)
    if stated is None:
        cause = tr("it states no unit")
    elif code == _INCHES_CODE and box.center().distance(0, 0) > max(_FAR_OUT, 20 * box.width()):
        # GDAL and QGIS write inches into the header of whatever they export.
        cause = tr("it has the coordinates of a map, which are never the inches of its header")
    elif _NARROWEST_M <= max(box.width(), box.height()) * stated.metres <= WIDEST_M:
        cause, unit = tr("its header says"), stated
    else:
        cause = tr("the {unit} of its header would make it {size}")
        cause = cause.format(unit=stated.name, size=_size(box, stated))
    if leaf and not _ANY_LEAF_M[0] <= leaf * unit.metres <= _ANY_LEAF_M[1]:
        for each in map(chosen_unit, CHOSEN_M):
            if _USUAL_LEAF_M[0] <= leaf * each.metres <= _USUAL_LEAF_M[1]:
                cause = tr("its doors are then {width:.2f} m wide, and not {wrong:.3g} m")
                cause, unit = cause.format(width=leaf * each.metres, wrong=leaf * unit.metres), each
    others = [each for each in map(chosen_unit, CHOSEN_M) if each != unit]
    message = tr(
        '"{name}" is read in {unit}, as {cause}. It is then {size}. If that is wrong, choose the '
        '"Unit of the drawing" (DRAWING_UNIT): {others}.'
    )
    sizes = "; ".join(
        tr("in {unit} it is {size}").format(unit=each.name, size=_size(box, each))
        for each in others
    )
    log.warn(
        message.format(name=name, unit=unit.name, cause=cause, size=_size(box, unit), others=sizes)
    )
    return unit


def _size(box: QgsRectangle, unit: DrawingUnit) -> str:
    sides_m = box.width() * unit.metres, box.height() * unit.metres
    return "{} × {} m".format(*(f"{m:,.0f}" if m >= 100 else f"{m:.3g}" for m in sides_m))
