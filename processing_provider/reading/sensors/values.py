"""Finds each value of a sensor: in an override, else in a field, else in the dialog."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple, Sequence

from qgis.core import QgsFeature

from ....core.domain.sensor import (
    FULL_HFOV_DEG,
    LONGEST_M,
    Sensor,
    SensorType,
    require_range_of_a_cell,
)
from ....core.runtime.errors import InputError, require_positive
from ...geo.crs import metres_per_unit
from ...geo.fields import KIND_ATTRIBUTES, OWN_FIELDS, SLOPE_FIELDS
from ...parameters import sensor as names
from ...parameters.inputs import Inputs
from ...translation import tr
from ..study.study_area import StudyArea
from ..tables.records import Records
from .data_sheet import lens_hfov_deg
from .fields import FieldSources
from .optics import CAMERA, has_one_range, kind_of, kind_of_one_range
from .sources import Source, above_ground_m, override_of
from .vocabulary import CHIP_WIDTH, FOCAL_LENGTH, RELAY, USED_RANGE

AIM = (names.AZIMUTH, names.TILT)
_LENS = (FOCAL_LENGTH, CHIP_WIDTH)
_NAMES = (*AIM, *KIND_ATTRIBUTES, *CAMERA, *_LENS, RELAY, USED_RANGE)


class Aim(NamedTuple):
    """`from_true_north` is None where AZIMUTH_NORTH says which north it is."""

    azimuth_deg: float
    tilt_deg: float
    from_true_north: bool | None


class SensorValues:
    """`rows` are all those of `records`. Without `use_fields`, `fields` is None."""

    def __init__(
        self,
        inputs: Inputs,
        records: Records,
        rows: Sequence[QgsFeature],
        study: StudyArea,
        use_fields: bool = True,
    ) -> None:
        self._records, self._study, self._has_one_range = records, study, has_one_range(inputs)
        self._constants = {name: _constant(inputs, name) for name in _NAMES}
        self._sources = {
            name: [override_of(name, inputs, records)] if inputs.is_data_defined(name) else []
            for name in _NAMES
        }
        self._uses: dict[str, Counter[str]] = {name: Counter() for name in _NAMES}
        # Those that gave a value to some sensor.
        self.fields_in_use: set[str] = set()
        self.fields = None
        if use_fields:
            units_m = study.dem.unit.metres, metres_per_unit(study.grid.crs)
            self.fields = FieldSources(records, rows, *units_m)
            for name, sources in self.fields.by_name.items():
                self._sources[name] += sources
            if self.fields.keeps_optics:
                # There, NULL is the slope that follows from the sensor's own range and view.
                self._constants.update(dict.fromkeys(SLOPE_FIELDS))

    def has_source(self, name: str) -> bool:
        return bool(self._sources[name])

    def of_sensor(self, feature: QgsFeature, ground_m: float) -> tuple[Aim, SensorType]:
        values, used = self._read(feature, _NAMES, ground_m)
        azimuth_deg = values[names.AZIMUTH]
        kind = self._kind(feature, values, used, looks_all_round=azimuth_deg is None)
        north = used[names.AZIMUTH].from_true_north if names.AZIMUTH in used else None
        if names.AZIMUTH in used and used[names.AZIMUTH].fields and self.fields:
            north = False if self.fields.is_plugins else north
        return Aim(azimuth_deg or 0.0, values[names.TILT] or 0.0, north), kind

    def of_type(self, feature: QgsFeature) -> SensorType:
        """For a row of a catalogue, which stands nowhere and faces no way."""
        values, used = self._read(feature, [name for name in _NAMES if name not in AIM], None)
        return self._kind(feature, values, used, looks_all_round=False)

    def log_sources(self) -> None:
        layer = self._records.layer.name
        lines = [tr('Where the values of "{layer}" come from:').format(layer=layer)]
        for name, uses in self._uses.items():
            if uses and (name in OWN_FIELDS or any(uses)):
                counted = [
                    f"{label or self._fallback(name)} ({count:,})" for label, count in uses.items()
                ]
                lines.append(f"  {OWN_FIELDS.get(name, name.lower())}: {'; '.join(counted)}")
        self._records.log.log("\n".join(lines))
        for name, field in OWN_FIELDS.items():
            if self._sources[name] and self._uses[name][""]:
                message = tr('{count:,} in "{layer}" have no {field}, and take the dialog\'s.')
                if self._constants[name] is None:
                    message = tr('{count:,} in "{layer}" have no {field}, and look all round.')
                count = self._uses[name][""]
                self._records.log.note(message.format(count=count, layer=layer, field=field))

    def _read(
        self, feature: QgsFeature, wanted: Sequence[str], ground_m: float | None
    ) -> tuple[dict[str, float | None], dict[str, Source]]:
        """The values, and the source of each that is not the dialog's."""
        values, used = {name: self._constants[name] for name in wanted}, {}
        for name in wanted:
            for source in self._sources[name]:
                with self._records.blaming(feature, source.label):
                    value = source.read(feature)
                    if value is not None and source.above_sea:
                        value = None if ground_m is None else above_ground_m(value, ground_m)
                    if value is not None:
                        values[name], used[name] = _checked(name, value), source
                        self.fields_in_use.update(source.fields)
                        break
        return values, used

    def _kind(
        self,
        feature: QgsFeature,
        values: dict[str, float | None],
        used: dict[str, Source],
        looks_all_round: bool,
    ) -> SensorType:
        labels = {name: source.label for name, source in used.items()}
        if FOCAL_LENGTH in used and names.HORIZONTAL_FOV not in used:
            with self._records.blaming(feature, labels[FOCAL_LENGTH]):
                values[names.HORIZONTAL_FOV] = _hfov_deg(*(values[name] for name in _LENS))
            labels[names.HORIZONTAL_FOV] = tr("the lens and the chip")
        blamed = [labels[name] for name in (names.RANGE, names.MIN_RANGE, *CAMERA) if name in used]
        with self._records.blaming(feature, ", ".join(blamed) or tr("values of the dialog")):
            kind = self._study.with_range_in_use(self._with_range(values, used, looks_all_round))
            require_range_of_a_cell(kind, self._study.cell.width_m, self._study.cell.height_m)
        if kind.range_m != values[names.RANGE]:
            labels[names.RANGE] = tr("the camera, {range:.4g} m").format(range=kind.range_m)
        if looks_all_round:
            labels[names.HORIZONTAL_FOV] = tr("all round, as there is no azimuth")
        # Nothing else of a relay counts.
        for name in (names.SENSOR_HEIGHT, RELAY) if kind.relay else values:
            self._uses[name][labels.get(name, "")] += 1
        return kind

    def _with_range(
        self, values: dict[str, float | None], used: dict[str, Source], looks_all_round: bool
    ) -> SensorType:
        states_range = names.RANGE in used
        widened = {**values, names.HORIZONTAL_FOV: FULL_HFOV_DEG} if looks_all_round else values
        has_own_pixels = names.CAMERA_PIXELS in used and used[names.CAMERA_PIXELS].fields
        if has_own_pixels or not self._has_one_range:
            if values[USED_RANGE] and not states_range:
                widened = {**widened, names.RANGE: values[USED_RANGE]}
            return kind_of(widened, states_range)
        # The dialog's camera yields to a range in a field, unless one of its values is overridden.
        if states_range and not (used[names.RANGE].fields and used.keys() & CAMERA):
            return kind_of({**widened, names.CAMERA_PIXELS: None}, states_range)
        kind = kind_of_one_range(values)
        if looks_all_round and kind.pans:
            # It turns, and reaches as far as its lens does.
            return replace(kind, hfov_deg=FULL_HFOV_DEG, pixels=None, range_cap_m=None)
        return kind

    def _fallback(self, name: str) -> str:
        value = self._constants[name]
        constant = (
            tr("not set") if value is None else tr("the constant {value:g}").format(value=value)
        )
        return (
            tr("NULL, so {constant}").format(constant=constant) if self._sources[name] else constant
        )


def _constant(inputs: Inputs, name: str) -> float | None:
    # Only `coverage` has parameters for the aim.
    if name not in inputs.definitions:
        return 0.0 if name == names.TILT else None
    value = inputs.optional_number(name)
    return None if value is None else _checked(name, value)


def _hfov_deg(focal_mm: float | None, chip_mm: float | None) -> float:
    if focal_mm is None or chip_mm is None:
        message = tr(
            'A focal length gives the view only with the width of the chip. Add a field "chip_mm", '
            'such as 5.6 or 1/2.8", or give "hfov".'
        )
        raise InputError(message)
    return lens_hfov_deg(focal_mm, chip_mm)


def _checked(name: str, value: float) -> float:
    """Put one value before core on its own, so that an error can say where it came from."""
    if name == names.AZIMUTH:
        Sensor(0, 0, azimuth_deg=value)
    elif name == names.TILT:
        Sensor(0, 0, tilt_deg=value)
    elif name in KIND_ATTRIBUTES:
        change: dict[str, Any] = {KIND_ATTRIBUTES[name]: value}
        replace(SensorType(LONGEST_M), **change)
    elif name != RELAY:
        require_positive(tr("The camera's value"), value)
    return value
