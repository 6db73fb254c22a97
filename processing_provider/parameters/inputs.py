"""What a run is given: its parameters as plain values, its layers, and the log to answer in."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Callable, Iterable, Mapping, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QVariant

from ...core.runtime.errors import InputError
from ..host.log import Log
from ..translation import tr
from .layers import LayerList, Layers, RasterLayer, VectorLayer, entries, unopened

Value = TypeVar("Value")
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0", "0.0"), False),
}


@dataclass(frozen=True)
class Inputs:
    """`definitions` are the algorithm's own, and any that `extended` has added."""

    algorithm: QgsProcessingAlgorithm
    definitions: Mapping[str, QgsProcessingParameterDefinition]
    parameters: dict[str, Any]
    context: QgsProcessingContext
    layers: Layers
    log: Log
    # Where the same inputs serve many runs: what has been read from them, and what that said.
    memo: dict[str, tuple[Any, Log]] | None = None

    def once(self, key: str, read: Callable[[Inputs], Value]) -> Value:
        """For what does not depend on the sensors, and is not changed by whoever gets it."""
        if self.memo is None:
            return read(self)
        if key not in self.memo:
            log = self.log.branch()
            self.memo[key] = read(replace(self, log=log)), log
        value, log = self.memo[key]
        self.log.adopt(log)
        return value  # type: ignore[no-any-return]

    def extended(
        self, definitions: Iterable[QgsProcessingParameterDefinition], values: Mapping[str, Any]
    ) -> Inputs:
        """With parameters that the dialog lacks, and with `values` in place of those given."""
        added = {each.name(): each for each in definitions if each.name() not in self.definitions}
        return replace(
            self,
            definitions={**self.definitions, **added},
            parameters={**self.parameters, **values},
        )

    def label(self, name: str) -> str:
        """The parameter's words in the dialog."""
        return self.definitions[name].description()

    def is_set(self, name: str) -> bool:
        value = self.parameters.get(name)
        if isinstance(value, list):
            return bool(entries(value))
        return not is_null(value) and not (isinstance(value, str) and not value.strip())

    def is_given(self, name: str) -> bool:
        """Whether the algorithm has it, and it is set."""
        return name in self.definitions and self.is_set(name)

    def require_with(self, name: str, needed: str) -> None:
        """Refuse the one parameter without the other."""
        if self.is_given(name) and not self.is_given(needed):
            message = tr('"{label}" ({name}) needs "{other}" ({needed}). Give both, or neither.')
            labels = {"label": self.label(name), "other": self.label(needed)}
            raise InputError(message.format(name=name, needed=needed, **labels))

    def require_numbers(self) -> None:
        """NaN passes QGIS's own check, as it is neither too small nor too large."""
        for name, definition in self.definitions.items():
            is_number = definition.type() == "number" and self._has_constant(name)
            if is_number and math.isnan(self.number(name)):
                raise self._refused(name, tr("Give a plain number, such as 62.5."))

    def is_data_defined(self, name: str) -> bool:
        """Whether the value is to be worked out for each feature."""
        definition = self.definitions.get(name)
        may_be = definition is not None and definition.isDynamic()
        return may_be and QgsProcessingParameters.isDynamic(self.parameters, name)

    def number(self, name: str) -> float:
        """The constant, which is the default where the parameter is data-defined."""
        given = self.parameters if self._has_constant(name) else {}
        if not isinstance(given.get(name), str):
            return QgsProcessingParameters.parameterAsDouble(
                self.definitions[name], given, self.context
            )
        # QGIS would take text that is no number for 0, or for the default.
        try:
            return float(given[name])
        except ValueError:
            raise self._refused(name, tr("Give a plain number, such as 62.5.")) from None

    def optional_number(self, name: str) -> float | None:
        """None where the parameter has neither a constant nor a default."""
        default = self.definitions[name].defaultValue()
        return self.number(name) if self._has_constant(name) or not is_null(default) else None

    def whole(self, name: str) -> int:
        value = self.number(name)
        if not value.is_integer():
            raise self._refused(name, tr("Give a whole number."))
        return int(value)

    def optional_whole(self, name: str) -> int | None:
        return None if self.optional_number(name) is None else self.whole(name)

    def choice(self, name: str) -> int:
        return QgsProcessingParameters.parameterAsEnum(*self._asked(name))

    def choices(self, name: str) -> list[int]:
        return QgsProcessingParameters.parameterAsEnums(*self._asked(name))

    def flag(self, name: str) -> bool:
        value = self.parameters.get(name)
        if not (isinstance(value, str) and value):
            return QgsProcessingParameters.parameterAsBoolean(*self._asked(name))
        # QGIS would take "no" for true.
        answer = as_flag(value)
        if answer is None:
            raise self._refused(name, tr("Give true or false."))
        return answer

    def text(self, name: str) -> str:
        return QgsProcessingParameters.parameterAsString(*self._asked(name))

    def extent(self, name: str, crs: QgsCoordinateReferenceSystem) -> QgsRectangle:
        """In `crs`, which is also taken to be its own if it names none."""
        return QgsProcessingParameters.parameterAsExtent(*self._asked(name), crs)

    def raster(self, name: str) -> RasterLayer:
        layer = self.layers.get(name)
        if not isinstance(layer, RasterLayer):
            raise self._unopened(name)
        return layer

    def vector(self, name: str) -> VectorLayer:
        layer = self.layers.get(name)
        if not isinstance(layer, VectorLayer):
            raise self._unopened(name)
        return layer

    def vectors(self, name: str) -> list[VectorLayer]:
        """Of a parameter that takes one layer or several. Empty if it is not set."""
        layers = self.layers.get(name)
        if isinstance(layers, LayerList):
            return layers
        return [self.vector(name)] if self.is_set(name) else []

    def _asked(self, name: str) -> tuple[Any, ...]:
        return self.definitions[name], self.parameters, self.context

    def _has_constant(self, name: str) -> bool:
        return self.is_set(name) and not self.is_data_defined(name)

    def _refused(self, name: str, remedy: str) -> InputError:
        message = tr('"{label}" ({name}) is "{value}". {remedy}')
        return InputError(
            message.format(label=self.label(name), name=name, value=self.text(name), remedy=remedy)
        )

    def _unopened(self, name: str) -> InputError:
        value = self.parameters.get(name)
        source = value.publicSource() if isinstance(value, QgsMapLayer) else self.text(name)
        return InputError(unopened(self.definitions[name], source))


def is_null(value: Any) -> bool:
    """NULL is a QVariant on Qt 5, and None on Qt 6."""
    return value is None or (isinstance(value, QVariant) and value.isNull())


def as_flag(value: object) -> bool | None:
    """None unless the value spells yes or no."""
    return _FLAGS.get(str(value).strip().lower())
