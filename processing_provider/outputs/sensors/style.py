"""How sensors and their views look on the map."""

from __future__ import annotations

from typing import Callable

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSimpleMarkerSymbolLayer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ....core.domain.sensor import FULL_HFOV_DEG
from ...geo.fields import EXISTING_FIELD, PLAN_FIELD, RELAY_FIELD, TYPE_FIELD
from ...geo.palette import (
    EXISTING_SENSOR,
    LINK,
    NEW_SENSOR,
    OTHER_SENSOR,
    type_colours,
)
from ...parameters.inputs import as_flag
from ...translation import tr
from ..styles.labels import label_sensors
from ..styles.style import translucent
from .form import prepare_form

_OUTLINED = {"outline_color": "white", "outline_width": "0.3"}


def paint_sensors(layer: QgsVectorLayer) -> None:
    paint_marks(layer)
    prepare_form(layer)


def paint_marks(layer: QgsVectorLayer) -> None:
    """A dot, with an arrow along the azimuth unless the sensor looks all round."""
    _paint_new_and_existing(layer, _sensor_symbol)
    _set_relays_apart(layer)
    label_sensors(layer)


def paint_plans(layer: QgsVectorLayer) -> None:
    """A group for each plan, of which only the last, the chosen one, is ticked."""
    _paint_new_and_existing(layer, _sensor_symbol)
    _set_relays_apart(layer)
    # A copy, as Python must hold no rule of the renderer that is about to be deleted.
    of_one, root = layer.renderer().rootRule().clone(), QgsRuleBasedRenderer.Rule(None)
    numbers = sorted(map(int, layer.uniqueValues(layer.fields().lookupField(PLAN_FIELD))))
    for number in numbers:
        group = of_one.clone()
        group.setFilterExpression(f'"{PLAN_FIELD}" = {number}')
        group.setLabel(tr("Plan {}").format(number))
        group.setActive(number == numbers[-1])
        root.appendChild(group)
    layer.setRenderer(QgsRuleBasedRenderer(root))


def paint_views(layer: QgsVectorLayer) -> None:
    """Faint wedges, which let the coverage show through."""
    _paint_new_and_existing(layer, _view_symbol)


def _paint_new_and_existing(layer: QgsVectorLayer, symbol: Callable[[str], QgsSymbol]) -> None:
    """New sensors of several types get a colour for each."""
    is_existing = f'"{EXISTING_FIELD}"'
    has_existing = layer.fields().lookupField(EXISTING_FIELD) >= 0 and any(
        True for _ in layer.getFeatures(is_existing)
    )
    rules = [(EXISTING_SENSOR, is_existing, tr("Existing"))] if has_existing else []
    types = _new_types(layer)
    colours = type_colours(types)
    for name, colour in colours.items():
        is_of_type = QgsExpression.createFieldEqualityExpression(TYPE_FIELD, name)
        is_new = f" AND NOT coalesce({is_existing}, false)" if has_existing else ""
        rules.append((colour, is_of_type + is_new, name))
    if not colours:
        # Even one symbol gets a rule, as beside the layer's name it is shrunk to a speck.
        rules.append((NEW_SENSOR, "ELSE", tr("New")) if rules else (NEW_SENSOR, "", tr("Sensor")))
    else:
        # Also for a sensor that the user adds, or gives another type.
        rules.append((OTHER_SENSOR, "ELSE", tr("Other")))
    root = QgsRuleBasedRenderer.Rule(None)
    for colour, condition, label in rules:
        root.appendChild(
            QgsRuleBasedRenderer.Rule(symbol(colour), filterExp=condition, label=label)
        )
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _new_types(layer: QgsVectorLayer) -> list[str]:
    """Of the sensors that are neither existing nor relays."""
    if layer.fields().lookupField(TYPE_FIELD) < 0:
        return []
    apart = [
        name for name in (EXISTING_FIELD, RELAY_FIELD) if layer.fields().lookupField(name) >= 0
    ]
    return [
        str(each[TYPE_FIELD] or "")
        for each in layer.getFeatures()
        if not any(as_flag(each[name]) for name in apart)
    ]


def _set_relays_apart(layer: QgsVectorLayer) -> None:
    """A diamond in place of the dot."""
    is_relay = f"lower(coalesce(to_string({RELAY_FIELD}), '')) IN ('true', '1', 'yes')"
    if layer.fields().lookupField(RELAY_FIELD) < 0 or not list(layer.getFeatures(is_relay)):
        return
    root = layer.renderer().rootRule()
    for rule in root.children():
        own = rule.filterExpression()
        rule.setFilterExpression("ELSE" if own in ("", "ELSE") else f"{own} AND NOT ({is_relay})")
    look = {**_OUTLINED, "name": "diamond", "size": "3.8"}
    diamond = QgsMarkerSymbol.createSimple({**look, "color": LINK})
    root.appendChild(QgsRuleBasedRenderer.Rule(diamond, filterExp=is_relay, label=tr("Relay")))


def _dot_symbol(colour: str) -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple({**_OUTLINED, "color": colour, "size": "2.8"})


def _sensor_symbol(colour: str) -> QgsSymbol:
    # The offset turns with the marker, which keeps the arrow's tail on the point.
    arrow = QgsSimpleMarkerSymbolLayer.create(
        {**_OUTLINED, "color": colour, "name": "arrow", "size": "5", "offset": "0,-3"}
    )
    arrow.setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyLayerEnabled,
        QgsProperty.fromExpression(f'"hfov" < {FULL_HFOV_DEG:g}'),
    )
    symbol = _dot_symbol(colour)
    symbol.insertSymbolLayer(0, arrow)
    # On the whole symbol, or Rotate Point Symbols does not find the field.
    symbol.setDataDefinedAngle(QgsProperty.fromField("azimuth"))
    return symbol


def _view_symbol(colour: str) -> QgsSymbol:
    symbol = QgsFillSymbol.createSimple({"outline_width": "0.2"})
    symbol.setColor(translucent(colour, 0.025))
    symbol.symbolLayer(0).setStrokeColor(translucent(colour, 0.7))
    return symbol
