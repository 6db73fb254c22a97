"""The sensors of a layer that the plugin wrote, each beside what it was when it was written."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Iterable, Sequence

from qgis.core import Qgis, QgsCsException, QgsFeature, QgsFields, QgsPoint, QgsPointXY

from ...geo.baseline import TYPE_FIELDS, Baseline, Given, changes_heading, plain_number, to_degrees
from ...geo.field_types import new_field
from ...geo.fields import (
    BASELINE_FIELD,
    EXISTING_FIELD,
    FOCAL_FIELD,
    ID_FIELD,
    LATITUDE_FIELD,
    LONGITUDE_FIELD,
    SITE_FEE_FIELD,
    SITE_FIELD,
    SITE_NAME_FIELD,
    USED_RANGE_FIELD,
    users_fields,
)
from ...host.log import Log, listed
from ...parameters.inputs import as_flag
from ...translation import tr
from ..sites.lookup import Site
from ..study.study_area import StudyArea
from ..tables.features import Features

# Those that are written only where some sensor has a value, which an edit may give to the first.
_OPTIONAL_FIELDS = (
    *TYPE_FIELDS,
    FOCAL_FIELD,
    USED_RANGE_FIELD,
    SITE_FIELD,
    SITE_NAME_FIELD,
    SITE_FEE_FIELD,
)
# Finer than a hand on a mouse, and coarser than what a file does to a point.
_MOVED_M = 0.01


class Row:
    """One sensor. Setting a field changes the run's copy of the feature, never the layer.

    `baseline` is None for a sensor that was typed in, or written by an early release. `given` and
    `site` are as the sources are now, once they have been followed.
    """

    def __init__(
        self, sheet: SensorRows, feature: QgsFeature, point: QgsPoint, position: tuple[float, float]
    ) -> None:
        self._features, self.feature = sheet.features, feature
        self.point, self.position = point, position
        self.baseline = Baseline.from_text(self[BASELINE_FIELD])
        self.given = self.baseline.given if self.baseline else Given()
        self.site: Site | None = None
        self.is_existing = sheet.all_exist or bool(as_flag(self[EXISTING_FIELD]))
        was = self.baseline[:2] if self.baseline else sheet.written_degrees(self)
        self.old_position = sheet.position_of(*was) or position
        self.is_moved = sheet.distance_m(position, self.old_position) > _MOVED_M

    def __getitem__(self, field: str) -> object:
        return self._features.value(self.feature, field)

    def __setitem__(self, field: str, value: object) -> None:
        if (index := self._features.index_of(field)) is not None:
            self.feature.setAttribute(index, value)

    def number(self, field: str) -> float | None:
        return plain_number(self[field])

    @property
    def label(self) -> str:
        number = self.number(ID_FIELD)
        return self._features.label(self.feature) if number is None else f"{number:.10g}"


class SensorRows:
    """`features` gains the fields that an edit may need. `all_exist` outranks the field."""

    def __init__(
        self,
        features: Features,
        placed: Sequence[tuple[QgsFeature, QgsPoint, float, float]],
        study: StudyArea,
        all_exist: bool,
    ) -> None:
        self.features, self.study, self.all_exist = features, study, all_exist
        self.to_degrees = to_degrees(study.grid.crs)
        self.remarks = Remarks(features.layer.name)
        self._users_fields = set(users_fields(features.fields.names()))
        _add_fields(features, (feature for feature, *_ in placed), _OPTIONAL_FIELDS)
        # The points of a multipoint share their fields, which go by the first.
        self._rows: dict[int, Row] = {}
        for feature, point, row, col in placed:
            if id(feature) not in self._rows:
                self._rows[id(feature)] = Row(self, feature, point, (row, col))
        self.rows = list(self._rows.values())

    def row_of(self, feature: QgsFeature) -> Row:
        return self._rows[id(feature)]

    def is_ours(self, field: str) -> bool:
        """Whether the plugin added it. A user's own field of that name may mean anything."""
        return field not in self._users_fields

    def written_degrees(self, row: Row) -> tuple[float | None, float | None]:
        if self.to_degrees and self.is_ours(LONGITUDE_FIELD) and self.is_ours(LATITUDE_FIELD):
            return row.number(LONGITUDE_FIELD), row.number(LATITUDE_FIELD)
        return None, None

    def position_of(self, x: float | None, y: float | None) -> tuple[float, float] | None:
        """The row and column of a place as a `Baseline` has it."""
        if x is None or y is None:
            return None
        place = QgsPointXY(x, y)
        if self.to_degrees:
            try:
                place = self.to_degrees.transform(place, Qgis.TransformDirection.Reverse)
            except QgsCsException:
                return None
        return self.study.grid.to_cells(place.x(), place.y())

    def distance_m(self, first: tuple[float, float], second: tuple[float, float]) -> float:
        cell = self.study.cell
        south_m, east_m = first[0] - second[0], first[1] - second[1]
        return math.hypot(south_m * cell.height_m, east_m * cell.width_m)


class Remarks:
    """Says each thing once, with all the sensors that it is true of."""

    def __init__(self, layer_name: str) -> None:
        self._layer_name = layer_name
        self._notes: dict[str, list[str]] = defaultdict(list)
        self._warnings: dict[str, list[str]] = defaultdict(list)

    def note(self, row: Row, text: str) -> None:
        self._notes[text].append(row.label)

    def warn(self, row: Row, text: str) -> None:
        self._warnings[text].append(row.label)

    def tell(self, log: Log) -> None:
        for text, labels in self._notes.items():
            log.note(f"{changes_heading()}, {_sensors(labels)}: {text}")
        for text, labels in self._warnings.items():
            log.warn(f'"{self._layer_name}", {_sensors(labels)}: {text}')


def _sensors(labels: list[str]) -> str:
    labels = list(dict.fromkeys(labels))
    return (tr("sensor {}") if len(labels) == 1 else tr("sensors {}")).format(listed(labels))


def _add_fields(features: Features, rows: Iterable[QgsFeature], names: Iterable[str]) -> None:
    fields = QgsFields(features.fields)
    for name in names:
        if features.index_of(name) is None:
            fields.append(new_field(name, str))
    features.fields = fields
    for row in rows:
        values = row.attributes()
        row.setFields(fields, False)
        row.setAttributes(values + [None] * (fields.count() - len(values)))
