"""Reads the values of a layer or a table, and says which feature and field a fault is in."""

from __future__ import annotations

import re
from contextlib import contextmanager
from typing import Iterator

from qgis.core import QgsFeature, QgsRectangle

from ....core.runtime.errors import InputError
from ...geo.fields import SITE_NAME_FIELD, plain_name
from ...host.log import Log, listed
from ...parameters.inputs import is_null
from ...parameters.layers import VectorLayer
from ...translation import tr
from .contents import fetch
from .headers import header_of
from .numbers import as_number, decimal_mark_of
from .opening import open_contents
from .units import PLAIN, STOREY_M, STOREYS, Unit

_NAME_FIELDS = ("name", "sensor_id", "id", "deploymentid")
_LOST_LETTER = "\N{REPLACEMENT CHARACTER}"


class Records:
    """`fields` are those of the table as it is read, which may not be what QGIS shows."""

    def __init__(self, layer: VectorLayer, log: Log, name_fields: tuple[str, ...] = ()) -> None:
        self.layer, self.log = layer, log
        self._contents = open_contents(layer, log)
        self.fields = self._contents.fields
        self._indexes: dict[str, int] = {}
        for index, name in enumerate(self.fields.names()):
            self._indexes.setdefault(plain_name(name), index)
        # A dialog offers the columns under QGIS's names, which are Field1 and so on under a title.
        for index, name in enumerate(layer.fields.names()[: self.fields.count()]):
            if re.fullmatch(r"[Ff]ield_?\d+", name) or _LOST_LETTER in name:
                self._indexes.setdefault(plain_name(name), index)
        self._name_fields = (*name_fields, *_NAME_FIELDS)
        self._decimal_marks: set[str] = set()
        self._skipped: dict[str, dict[int, str]] = {}
        self._read_count = 0

    @property
    def decimal_mark(self) -> str:
        """That of the text read so far: a comma if any has one, and empty if none tells."""
        return next((mark for mark in ",." if mark in self._decimal_marks), "")

    def rows(self, box: QgsRectangle | None = None) -> list[QgsFeature]:
        """In the layer's order. Features outside `box`, in the layer's CRS, may be left out."""
        own = self._contents.features
        features = []
        for feature in fetch(self.layer, box) if own is None else own:
            self.log.stop_if_cancelled()
            features.append(feature)
            texts = [value for value in feature.attributes() if isinstance(value, str)]
            self._decimal_marks.update(map(decimal_mark_of, texts))
            if any(_LOST_LETTER in text for text in texts):
                self._warn_of_lost_letters()
        is_whole = own is not None or box is None or self.layer.only_ids is not None
        self._read_count = max(len(features), 0 if is_whole else self.layer.feature_count)
        # Features that are not saved yet count down from -1.
        return sorted(features, key=lambda feature: (feature.id() < 0, abs(feature.id())))

    def index_of(self, field: str) -> int | None:
        """Whatever the case and punctuation of its name."""
        exact = self.fields.indexOf(field)
        return exact if exact >= 0 else self._indexes.get(plain_name(field))

    def find(self, *keys: str) -> str | None:
        """The field whose words, but for a unit, are the earliest of `keys` that any has."""
        names = self.fields.names()
        return next((name for key in keys for name in names if header_of(name).key == key), None)

    def field_name(self, field: str) -> str:
        """As the layer spells it."""
        index = self.index_of(field)
        return field if index is None else self.fields[index].name()

    def require_field(self, field: str) -> None:
        if self.index_of(field) is None:
            message = tr('"{layer}" has no field "{field}". Choose one of: {fields}.')
            fields = listed(self.fields.names())
            raise InputError(message.format(layer=self.layer.name, field=field, fields=fields))

    def value(self, feature: QgsFeature, field: str) -> object:
        """None where the value is NULL or there is no such field."""
        index = self.index_of(field)
        value = None if index is None else feature.attribute(index)
        return None if is_null(value) else value

    def number(self, feature: QgsFeature, field: str, unit: Unit = PLAIN) -> float | None:
        """In `unit`, whichever unit the value or the name of its field gives."""
        with self.blaming(feature, self.field_label(field)):
            value = self.value(feature, field)
            return as_number(value, unit, self.decimal_mark, self.unit_of(field, unit))

    def unit_of(self, field: str, wanted: Unit) -> Unit | None:
        """The one that its name gives, if that measures the same thing."""
        unit = header_of(self.field_name(field)).unit_for(wanted)
        if unit == STOREYS:
            message = tr('The {field} of "{layer}" counts storeys, each taken as {metres:g} m.')
            label = self.field_label(field)
            self.log.warn(message.format(field=label, layer=self.layer.name, metres=STOREY_M))
        return unit

    def field_label(self, *fields: str) -> str:
        quoted = ", ".join(f'"{self.field_name(field)}"' for field in fields)
        return (tr("field {names}") if len(fields) == 1 else tr("fields {names}")).format(
            names=quoted
        )

    def label(self, feature: QgsFeature) -> str:
        row = self._contents.row_numbers.get(feature.id())
        label = tr("row {id}") if row else tr("feature {id}")
        label = label.format(id=row or feature.id())
        names = [self.value(feature, field) for field in self._name_fields]
        name = next((name for name in names if name not in (None, "")), None)
        return (
            label if name is None or str(name) == str(row or feature.id()) else f"{label} ({name})"
        )

    def site_name(self, feature: QgsFeature) -> str:
        """What people call the place, or empty."""
        names = (self.value(feature, field) for field in (SITE_NAME_FIELD, "name", "label"))
        return next((str(name) for name in names if name not in (None, "")), "")

    @contextmanager
    def blaming(self, feature: QgsFeature, source: str) -> Iterator[None]:
        """Put the layer, the feature and the source of a value in front of any error."""
        try:
            yield
        except InputError as error:
            raise InputError(
                f'"{self.layer.name}", {self.label(feature)}, {source}: {error}'
            ) from None

    def skip(self, feature: QgsFeature, reason: str) -> None:
        self._skipped.setdefault(reason, {})[feature.id()] = self.label(feature)

    def warn_of_skipped(self) -> None:
        for reason, labels in self._skipped.items():
            skipped = tr("Skipped ({reason}): {features}.")
            self.omit(
                tr('{count:,} of the {total:,} features of "{layer}"'),
                len(labels),
                skipped.format(reason=reason, features=listed(list(labels.values()))),
            )

    def omit(self, what: str, count: int, remedy: str) -> None:
        """State that `count` features lose something. `what` takes count, total and layer."""
        total = max(self._read_count, count)
        what = what.format(count=count, total=total, layer=self.layer.name)
        self.log.omit(what, count / total, remedy)

    def _warn_of_lost_letters(self) -> None:
        message = tr(
            'Some letters in "{layer}" could not be decoded, and show as {mark}. Save it as '
            "UTF-8, or choose its encoding in the layer's properties."
        )
        self.log.warn(message.format(layer=self.layer.name, mark=_LOST_LETTER))
