"""Finds each value of a sensor: in an override, else in a field, else in the dialog."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any, Callable, NamedTuple

from qgis.core import QgsExpression, QgsExpressionContextScope, QgsFeature

from ....core.domain.sensor import (
    FULL_HFOV_DEG,
    LONGEST_M,
    Sensor,
    SensorType,
    require_range_of_a_cell,
)
from ....core.runtime.errors import InputError, require_positive
from ...inputs import Inputs
from ...mapped.crs import metres_per_unit
from ...mapped.fields import KIND_ATTRIBUTES, OWN_FIELDS
from ...parameters import sensor as names
from ...translation import tr
from ..settings import CAMERA, kind_of, range_of_camera
from ..study import Study
from ..tables.features import Features
from .field_warnings import warn_of_arcgis_ways, warn_of_lookalikes
from .fields import Rule, rules, unit_of

_PARAMETERS = (names.AZIMUTH, names.TILT, *KIND_ATTRIBUTES, *CAMERA)


class _Source(NamedTuple):
    label: str
    read: Callable[[QgsFeature], float | None]


class SensorValues:
    def __init__(self, inputs: Inputs, features: Features, study: Study, use_fields: bool) -> None:
        self._inputs, self._features, self._cell = inputs, features, study.cell
        self._constants = {name: self._constant(name) for name in _PARAMETERS}
        self._sources = {
            name: [self._override(name)] if inputs.is_data_defined(name) else []
            for name in _PARAMETERS
        }
        self._uses: dict[str, Counter[str]] = {name: Counter() for name in _PARAMETERS}
        if use_fields:
            map_unit_m = metres_per_unit(study.grid.crs)
            for rule in rules(study.dem.unit.metres, map_unit_m):
                self._add_rule(rule)
            warn_of_arcgis_ways(features, study.dem.unit.metres, map_unit_m)
            warn_of_lookalikes(features, [name for name in _PARAMETERS if not self._sources[name]])

    def of(self, feature: QgsFeature) -> tuple[float, float, SensorType]:
        """The azimuth on the map, the tilt and the type."""
        values = dict(self._constants)
        used = {}
        for name, sources in self._sources.items():
            for source in sources:
                with self._features.blaming(feature, source.label):
                    value = source.read(feature)
                    if value is not None:
                        values[name], used[name] = _checked(name, value), source.label
                        break
        self._apply_camera(feature, values, used)
        if values[names.AZIMUTH] is None:
            values[names.HORIZONTAL_FOV] = FULL_HFOV_DEG
            used[names.HORIZONTAL_FOV] = tr("all round, as there is no azimuth")
        for name in _PARAMETERS:
            self._uses[name][used.get(name, "")] += 1

        ranges = [used[name] for name in (names.RANGE, names.MIN_RANGE) if name in used]
        with self._features.blaming(feature, ", ".join(ranges) or tr("values of the dialog")):
            kind = kind_of(values)
            require_range_of_a_cell(kind, self._cell.width_m, self._cell.height_m)
        return values[names.AZIMUTH] or 0.0, values[names.TILT] or 0.0, kind

    def log_sources(self) -> None:
        lines = [
            tr('Where the values of "{layer}" come from:').format(layer=self._features.layer.name)
        ]
        for name, uses in self._uses.items():
            if name in OWN_FIELDS or self._sources[name]:
                counted = [
                    f"{label or self._fallback(name)} ({count:,})" for label, count in uses.items()
                ]
                lines.append(f"  {OWN_FIELDS.get(name, name.lower())}: {'; '.join(counted)}")
        self._inputs.log.log("\n".join(lines))

    def _fallback(self, name: str) -> str:
        value = self._constants[name]
        constant = (
            tr("not set") if value is None else tr("the constant {value:g}").format(value=value)
        )
        return (
            tr("NULL, so {constant}").format(constant=constant) if self._sources[name] else constant
        )

    def _constant(self, name: str) -> float | None:
        # Only `coverage` has parameters for the aim.
        if name not in self._inputs.definitions:
            return 0.0 if name == names.TILT else None
        value = self._inputs.optional_number(name)
        return None if value is None else _checked(name, value)

    def _apply_camera(
        self, feature: QgsFeature, values: dict[str, float | None], used: dict[str, str]
    ) -> None:
        """The camera ranks as an override if one of its values does, and else as a constant."""
        if names.RANGE in used:
            is_overridden = (
                self._inputs.is_data_defined(names.RANGE)
                and used[names.RANGE] == self._sources[names.RANGE][0].label
            )
            if is_overridden or not any(name in used for name in CAMERA):
                return
        label = tr("the camera")
        with self._features.blaming(feature, label):
            range_m = range_of_camera(values)
        if range_m is not None:
            values[names.RANGE], used[names.RANGE] = range_m, label

    def _add_rule(self, rule: Rule) -> None:
        present = [field for field in rule.fields if self._features.index_of(field) is not None]
        if present:
            source = _Source(
                self._features.field_label(*present),
                partial(_by_rule, self._features, rule, present),
            )
            self._sources[rule.parameter].append(source)

    def _override(self, name: str) -> _Source:
        inputs, features, layer = self._inputs, self._features, self._features.layer
        expression = QgsExpression(inputs.parameters[name].asExpression())
        context = inputs.algorithm.createExpressionContext(inputs.parameters, inputs.context)
        context.appendScope(QgsExpressionContextScope(layer.expression_scope))
        context.setFields(layer.fields)

        def read(feature: QgsFeature) -> float | None:
            context.setFeature(feature)
            value = expression.evaluate(context)
            if expression.hasParserError() or expression.hasEvalError():
                cause = expression.parserErrorString().strip() or expression.evalErrorString()
                raise InputError(tr("{cause}. Correct the expression.").format(cause=cause))
            return features.as_number(value, unit_of(name))

        return _Source(tr("override {expression}").format(expression=expression.expression()), read)


def _by_rule(
    features: Features, rule: Rule, present: list[str], feature: QgsFeature
) -> float | None:
    given = {
        field: features.as_number(features.value(feature, field), rule.unit) for field in present
    }
    numbers = {**rule.fields, **given}.values()
    return None if None in numbers else rule.convert(*numbers)


def _checked(name: str, value: float) -> float:
    """Put one value before core on its own, so that an error can say where it came from."""
    if name == names.AZIMUTH:
        Sensor(0, 0, azimuth_deg=value)
    elif name == names.TILT:
        Sensor(0, 0, tilt_deg=value)
    elif name in CAMERA:
        require_positive(tr("The camera's value"), value)
    else:
        change: dict[str, Any] = {KIND_ATTRIBUTES[name]: value}
        replace(SensorType(LONGEST_M), **change)
    return value
