"""The form of a sensor: what it shows, and what it starts with for one that is added."""

from __future__ import annotations

from collections import Counter

from qgis.core import QgsDefaultValue, QgsEditorWidgetSetup, QgsExpression, QgsVectorLayer

from ...geo.fields import BASELINE_FIELD, EXISTING_FIELD, ID_FIELD, LOCKED_FIELD, OWN_FIELDS
from ...parameters.inputs import is_null

# Besides the sensor's own values.
_TYPE_FIELDS = ("type", "cost", "pixels", "relay")


def prepare_form(layer: QgsVectorLayer) -> None:
    """The next id, and the values of the commonest type among the plan's new sensors."""
    present = layer.fields().names()
    names = [name for name in (*OWN_FIELDS.values(), *_TYPE_FIELDS) if name in present]
    sensors = list(layer.getFeatures())
    new = [each for each in sensors if EXISTING_FIELD in present and each[EXISTING_FIELD] is False]
    defaults = {ID_FIELD: f'coalesce(maximum("{ID_FIELD}"), 0) + 1'}
    defaults.update(dict.fromkeys((EXISTING_FIELD, LOCKED_FIELD), "false"))
    if sensors:
        optics = [name for name in names if name not in ("azimuth", "tilt")]
        types = [tuple(str(each[name]) for name in optics) for each in new or sensors]
        typical = (new or sensors)[types.index(Counter(types).most_common(1)[0][0])]
        # With its baseline, a type or a site that is chosen in the form brings its own values.
        names += [BASELINE_FIELD] if BASELINE_FIELD in present else []
        given = (name for name in names if not is_null(typical[name]))
        defaults.update({name: QgsExpression.quotedValue(typical[name]) for name in given})
    for name, expression in defaults.items():
        if name in present:
            layer.setDefaultValueDefinition(present.index(name), QgsDefaultValue(expression))
    hide_baseline(layer)


def hide_baseline(layer: QgsVectorLayer) -> None:
    """From the form and the attribute table, as it means nothing to people."""
    if (index := layer.fields().lookupField(BASELINE_FIELD)) >= 0:
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Hidden", {}))
        table = layer.attributeTableConfig()
        table.update(layer.fields())
        table.setColumnHidden([each.name for each in table.columns()].index(BASELINE_FIELD), True)
        layer.setAttributeTableConfig(table)
