"""Finds each value of a sensor: in an override, else in a field, else in the dialog."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Sequence

from qgis.core import QgsFeature

from ....core.domain.sensor import (
    FULL_HFOV_DEG,
    LONGEST_M,
    Sensor,
    SensorType,
    require_range_of_a_cell,
)
from ....core.runtime.errors import require_positive
from ...geo.crs import metres_per_unit
from ...geo.deployment import Equipment
from ...geo.fields import KIND_ATTRIBUTES, OWN_FIELDS, SLOPE_FIELDS
from ...host.log import listed
from ...parameters import sensor as names
from ...parameters.inputs import Inputs
from ...translation import tr
from ..study.study_area import StudyArea
from ..tables.records import Records
from .adjustable import Adjustable
from .data_sheet import Span
from .devices import Devices
from .lens import (
    USUAL_ASPECT,
    StatedLens,
    scaled_deg,
    width_of_density_px,
    width_of_megapixels_px,
    width_per_m,
)
from .optics import CAMERA, has_one_range, kind_of, kind_of_one_range
from .sheet_fields import SheetFields
from .sources import ValueSource, above_ground_m, override_of
from .vocabulary import (
    ASPECT,
    CHIP_WIDTH,
    DIAGONAL_FOV,
    FOCAL_LENGTH,
    MEGAPIXELS,
    PICTURE_HEIGHT,
    RELAY,
    SHARPNESS,
    USED_RANGE,
    meaning_of,
)

AIM = (names.AZIMUTH, names.TILT)
_LENS = (FOCAL_LENGTH, CHIP_WIDTH)
_NAMES = (*AIM, *KIND_ATTRIBUTES, *CAMERA, *_LENS, RELAY, USED_RANGE)
# These only stand in for the values above.
_HINTS = (DIAGONAL_FOV, ASPECT, PICTURE_HEIGHT, MEGAPIXELS, SHARPNESS)
_VIEW = (names.HORIZONTAL_FOV, names.VERTICAL_FOV)


class StatedAim(NamedTuple):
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
        *,
        is_price_list: bool = False,
    ) -> None:
        self._records, self._study, self._has_one_range = records, study, has_one_range(inputs)
        self._constants = {name: _constant(inputs, name) for name in (*_NAMES, *_HINTS)}
        self._sources = {
            name: [override_of(name, inputs, records)] if inputs.is_data_defined(name) else []
            for name in self._constants
        }
        self._is_price_list, self._devices = is_price_list, Devices(records, inputs)
        # The rows for which something was assumed, by the sentence that says what.
        self._assumed: dict[str, list[str]] = defaultdict(list)
        # The rows that take a parameter's value, by its name.
        self._lacking: dict[str, list[QgsFeature]] = defaultdict(list)
        self._uses: dict[str, Counter[str]] = {name: Counter() for name in _NAMES}
        # Those that gave a value to some sensor.
        self.fields_in_use: set[str] = set()
        self.fields = None
        if use_fields:
            units_m = study.dem.unit.metres, metres_per_unit(study.grid.crs)
            self.fields = SheetFields(records, rows, units_m, is_price_list)
            for name, sources in self.fields.by_name.items():
                self._sources[name] += sources
            if self.fields.keeps_optics:
                # There, NULL is the slope that follows from the sensor's own range and view.
                self._constants.update(dict.fromkeys(SLOPE_FIELDS))

    def has_source(self, name: str) -> bool:
        return bool(self._sources[name])

    def of_sensor(self, feature: QgsFeature, ground_m: float) -> tuple[StatedAim, SensorType]:
        values, used = self._read(feature, _NAMES, ground_m)
        azimuth_deg = values[names.AZIMUTH]
        kind = self._kind(feature, values, used, looks_all_round=azimuth_deg is None)
        north = used[names.AZIMUTH].from_true_north if names.AZIMUTH in used else None
        if names.AZIMUTH in used and used[names.AZIMUTH].fields and self.fields:
            north = False if self.fields.is_plugins else north
        return StatedAim(azimuth_deg or 0.0, values[names.TILT] or 0.0, north), kind

    def of_type(self, feature: QgsFeature) -> tuple[Adjustable, Equipment]:
        """For a row of a catalogue, which stands nowhere and faces no way."""
        values, used = self._read(feature, [name for name in _NAMES if name not in AIM], None)
        hints, hinted = self._read(feature, _HINTS, None)
        sources, fields = {**used, **hinted}, self.fields
        lens = self._lens(feature, {**values, **hints}, sources)
        wide = tele = self._kind(feature, values, used, looks_all_round=False)
        view, focal_mm = lens.settings(wide.hfov_deg)[-1], None if lens.is_pinned else lens.focal_mm
        # Without pixels, a narrower view reaches no further.
        if wide.pixels and view.hfov_deg < wide.hfov_deg and not lens.is_pinned:
            zoom = width_per_m(view.hfov_deg) / width_per_m(wide.hfov_deg)
            vfov_deg = view.vfov_deg or (scaled_deg(wide.vfov_deg, zoom) if wide.tilts else None)
            narrowed = dict(zip(_VIEW, (view.hfov_deg, vfov_deg or wide.vfov_deg)))
            with self._records.blaming(feature, tr("its narrowest view")):
                tele = self._with_range({**values, **narrowed}, used, looks_all_round=False)
            tele = replace(self._study.with_range_in_use(tele), radio=wide.radio)
        elif focal_mm:
            focal_mm = Span(focal_mm.wide, focal_mm.wide)
        lenses = [sources[name] for name in (*_VIEW, DIAGONAL_FOV, FOCAL_LENGTH) if name in sources]
        is_zoom = any(fields and fields.is_zoom(each, feature) for each in lenses)
        height = used.get(names.SENSOR_HEIGHT)
        heights_m = fields.span(names.SENSOR_HEIGHT, height, feature) if fields and height else None
        highest_m = heights_m[1] if heights_m else wide.height_m
        pixels_v = round(wide.pixels / lens.aspect) if wide.pixels and lens.aspect else None
        equipment = self.equipment_of(feature)._replace(pixels_v=pixels_v)
        return Adjustable(wide, tele, highest_m, focal_mm, is_zoom), equipment

    def equipment_of(self, feature: QgsFeature) -> Equipment:
        return self._devices.equipment_of(feature) if self.fields else Equipment()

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
        for name in OWN_FIELDS:
            is_expected = self._is_price_list and name in (*_VIEW, names.RANGE)
            if self._lacking[name] and (self._sources[name] or is_expected):
                self._note_lacking(name)
        for message, rows in self._assumed.items():
            self._records.log.note(message.format(layer=layer, rows=listed(rows)))

    def _note_lacking(self, name: str) -> None:
        records, rows, value = self._records, self._lacking[name], self._constants[name]
        message = tr(
            '{count:,} in "{layer}" have no {field}, and take {value:g}, the value of {name}: '
            "{rows}."
        )
        if value is None:
            message = tr('{count:,} in "{layer}" have no {field}, and look all round.')
        layer, labels = records.layer.name, listed([records.label(row) for row in rows])
        records.log.note(
            message.format(
                count=len(rows),
                layer=layer,
                field=OWN_FIELDS[name],
                value=value,
                name=name,
                rows=labels,
            )
        )

    def _read(
        self, feature: QgsFeature, wanted: Sequence[str], ground_m: float | None
    ) -> tuple[dict[str, float | None], dict[str, ValueSource]]:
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
        used: dict[str, ValueSource],
        looks_all_round: bool,
    ) -> SensorType:
        hints, hinted = self._read(feature, _HINTS, None)
        stated, sources = {**values, **hints}, {**used, **hinted}
        labels = self._complete_view(feature, values, stated, sources)
        self._complete_pixels(feature, values, used, stated, sources)
        labels.update((name, source.label) for name, source in used.items())
        blamed = [labels[name] for name in (names.RANGE, names.MIN_RANGE, *CAMERA) if name in used]
        with self._records.blaming(feature, ", ".join(blamed) or self._range_fields):
            kind = self._study.with_range_in_use(self._with_range(values, used, looks_all_round))
            require_range_of_a_cell(kind, self._study.cell.width_m, self._study.cell.height_m)
        if kind.range_m != values[names.RANGE]:
            labels[names.RANGE] = tr("the camera, {range:.4g} m").format(range=kind.range_m)
        if looks_all_round:
            labels[names.HORIZONTAL_FOV] = tr("all round, as there is no azimuth")
        # Nothing else of a relay counts.
        for name in (names.SENSOR_HEIGHT, RELAY) if kind.relay else values:
            self._uses[name][labels.get(name, "")] += 1
            if name not in labels and (self._sources[name] or self._is_price_list):
                self._lacking[name].append(feature)
        return replace(kind, radio=self._devices.radio_of(feature)) if self.fields else kind

    def _complete_view(
        self,
        feature: QgsFeature,
        values: dict[str, float | None],
        stated: dict[str, float | None],
        sources: dict[str, ValueSource],
    ) -> dict[str, str]:
        """Put in `values` the angles that follow from the others, and say what gave each."""
        lens = self._lens(feature, stated, sources)
        blamed = sources[FOCAL_LENGTH].label if FOCAL_LENGTH in sources else ""
        with self._records.blaming(feature, blamed):
            view, *other_settings = lens.settings(values[names.HORIZONTAL_FOV] or FULL_HFOV_DEG)
        if other_settings and (lens.is_pinned or not self._is_price_list):
            message = tr(
                'In "{layer}", a zoom lens or a choice of lenses is taken at one setting, its wide '
                'end unless one view is stated: {rows}. For another, give that one "hfov".'
            )
            source = sources.get(names.HORIZONTAL_FOV) or sources.get(FOCAL_LENGTH)
            self._assume(message, feature, source or sources[DIAGONAL_FOV], f"{view.hfov_deg:.4g}°")
        labels = {}
        if not lens.hfov_deg and (lens.focal_mm or lens.diagonal_deg):
            values[names.HORIZONTAL_FOV] = view.hfov_deg
            labels[names.HORIZONTAL_FOV] = tr("the lens and the chip")
            if not (lens.focal_mm and lens.chip_mm):
                labels[names.HORIZONTAL_FOV] = tr("the diagonal view")
                message = tr(
                    'In "{layer}", the horizontal view is worked out from the diagonal one, and a '
                    'wide lens may have less: {rows}. If it is known, give "hfov".'
                )
                self._assume(message, feature, sources[DIAGONAL_FOV], f"{view.hfov_deg:.4g}°")
        if not lens.vfov_deg and view.vfov_deg:
            values[names.VERTICAL_FOV] = view.vfov_deg
            labels[names.VERTICAL_FOV] = tr("the picture's width and height")
        return labels

    def _lens(
        self, feature: QgsFeature, stated: dict[str, float | None], sources: dict[str, ValueSource]
    ) -> StatedLens:
        def span(name: str) -> Span | None:
            value = stated[name]
            if value is None or name not in sources:
                return None
            ends = self.fields.span(name, sources[name], feature) if self.fields else None
            with self._records.blaming(feature, sources[name].label):
                return Span(value, _checked(name, ends.tele) if ends else value)

        width_px, height_px = stated[names.CAMERA_PIXELS], stated[PICTURE_HEIGHT]
        aspect = stated[ASPECT] or (USUAL_ASPECT if stated[MEGAPIXELS] else None)
        if width_px and height_px and names.CAMERA_PIXELS in sources:
            aspect = width_px / height_px
        spans = map(span, (*_VIEW, DIAGONAL_FOV, FOCAL_LENGTH))
        hfov_deg, vfov_deg, diagonal_deg, focal_mm = spans
        return StatedLens(hfov_deg, vfov_deg, diagonal_deg, focal_mm, stated[CHIP_WIDTH], aspect)

    def _complete_pixels(
        self,
        feature: QgsFeature,
        values: dict[str, float | None],
        used: dict[str, ValueSource],
        stated: dict[str, float | None],
        sources: dict[str, ValueSource],
    ) -> None:
        """Where no width is stated, estimate one from megapixels or a DORI distance."""
        megapixels, sharpness = stated[MEGAPIXELS], stated[SHARPNESS]
        if names.CAMERA_PIXELS in used:
            return
        if megapixels:
            source = sources[MEGAPIXELS]
            width_px = width_of_megapixels_px(megapixels, stated[ASPECT] or USUAL_ASPECT)
            message = tr(
                'In "{layer}", megapixels are taken as a picture of 16:9, unless another shape is '
                "stated: {rows}. For exact figures, give its size, such as 2688 × 1520."
            )
        elif sharpness:
            source = sources[SHARPNESS]
            width_px = width_of_density_px(sharpness, values[names.HORIZONTAL_FOV] or FULL_HFOV_DEG)
            message = tr(
                'In "{layer}", the width of the picture is that which gives the DORI distance: '
                "{rows}. Makers state that for the middle of the picture, where it is sharpest."
            )
        else:
            return
        values[names.CAMERA_PIXELS], used[names.CAMERA_PIXELS] = width_px, source
        self._assume(message, feature, source, tr("{:,.0f} pixels wide").format(width_px))

    def _assume(self, message: str, feature: QgsFeature, source: ValueSource, value: str) -> None:
        self._assumed[message].append(f"{self._records.label(feature)}, {source.label}: {value}")

    @cached_property
    def _range_fields(self) -> str:
        """The cells that could have given a row its range, to blame for a fault in that."""
        meanings = {field: meaning_of(field) for field in self._records.fields.names()}
        fields = [
            field
            for field, meaning in meanings.items()
            if self.fields and meaning and meaning.name in (names.RANGE, names.CAMERA_PIXELS)
        ]
        if not fields:
            return tr('which has no "range_m" or "pixels"')
        return tr("no usable value in the {}").format(self._records.field_label(*fields))

    def _with_range(
        self, values: dict[str, float | None], used: dict[str, ValueSource], looks_all_round: bool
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


def _checked(name: str, value: float) -> float:
    """Put one value before core on its own, so that an error can say where it came from."""
    if name == names.AZIMUTH:
        Sensor(0, 0, azimuth_deg=value)
    elif name == names.TILT:
        Sensor(0, 0, tilt_deg=value)
    elif name in KIND_ATTRIBUTES:
        change: dict[str, Any] = {KIND_ATTRIBUTES[name]: value}
        replace(SensorType(LONGEST_M), **change)
    elif name == DIAGONAL_FOV:
        require_positive(tr("The diagonal field of view"), value, FULL_HFOV_DEG)
    elif name != RELAY:
        require_positive(tr("The camera's value"), value)
    return value
