"""The chosen sensor's type, zoom and height, and its picture."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import QRectF, QSize, Qt
from qgis.PyQt.QtGui import QPainter, QPaintEvent
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QGroupBox,
    QLabel,
    QSizePolicy,
    QWidget,
)

from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, SensorType
from ...geo.baseline import TYPE_FIELDS, name_key
from ...geo.bill import as_money
from ...geo.deployment import MappedSensor
from ...geo.fields import OWN_FIELDS, TYPE_FIELD
from ...geo.legend import shortened
from ...outputs.pictures.painting import mask_in_words, paint_picture
from ...outputs.pictures.picture import Picture
from ...parameters.sensor import HORIZONTAL_FOV, SENSOR_HEIGHT, VERTICAL_FOV
from ...translation import tr
from .session import Session

_MM_PER_INCH = 25.4
_MOST_LETTERS = 40
_HIGHEST_M = 10_000


class SensorForm(QGroupBox):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.type, self.zoom, self.mount = QComboBox(), _spin_box(""), _spin_box(" m")
        self.type.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.mount.setRange(0, _HIGHEST_M)
        self.mount.setSingleStep(0.5)
        self._aim, self.picture = QLabel(), PictureBox()
        self._form = QFormLayout(self)
        self._form.addRow(self.picture)
        self._privacy = QLabel()
        self._privacy.setWordWrap(True)
        self._privacy.setTextFormat(Qt.TextFormat.PlainText)
        self._form.addRow(self._privacy)
        self._form.addRow(tr("Type"), self.type)
        self._form.addRow(tr("Zoom"), self.zoom)
        self._form.addRow(tr("Height"), self.mount)
        self._form.addRow(tr("Aim"), self._aim)
        self.type.activated.connect(self._set_type)
        self.zoom.valueChanged.connect(self._set_zoom)
        self.mount.valueChanged.connect(self._set_height)
        session.changed.connect(self._fill)
        session.pictured.connect(self._show_picture)
        self._shown_id: int | None = None
        self._fill()

    def _fill(self) -> None:
        session, chosen = self._session, self._session.chosen
        self.setVisible(chosen is not None)
        # Until an edit has been worked out, the form is ahead of the plan.
        if chosen is None or (chosen.sensor_id == self._shown_id and not session.is_current):
            return
        self._shown_id, kind = chosen.sensor_id, chosen.sensor.kind
        self.setTitle((tr("Relay {}") if kind.relay else tr("Sensor {}")).format(chosen.sensor_id))
        self._fill_types(chosen)
        widths_deg = [each.hfov_deg for each in self._settings(chosen)]
        widest_deg = FULL_VFOV_DEG - 1 if kind.hfov_deg < FULL_VFOV_DEG else FULL_HFOV_DEG
        ends_deg = [*(widths_deg or (1, widest_deg)), kind.hfov_deg]
        for box in (self.zoom, self.mount):
            box.blockSignals(True)
        self.zoom.setRange(min(ends_deg), max(ends_deg))
        self.zoom.setValue(kind.hfov_deg)
        focal_mm = chosen.equipment.focal_mm
        self.zoom.setSuffix(tr("° wide, {:.3g} mm").format(focal_mm) if focal_mm else tr("° wide"))
        self.mount.setValue(kind.height_m)
        for box in (self.zoom, self.mount):
            box.blockSignals(False)
        is_fixed = self.zoom.minimum() == self.zoom.maximum()
        self.zoom.setEnabled(not is_fixed)
        self.zoom.setToolTip(tr("The price list gives this type one lens.") if is_fixed else "")
        aim = tr("{azimuth:.1f}°, tilted {tilt:.1f}°")
        self._aim.setText(aim.format(azimuth=chosen.azimuth_deg, tilt=chosen.sensor.tilt_deg))
        looks = kind.pans and not kind.relay
        for field, shows in ((self.type, session.offers), (self.zoom, looks), (self._aim, looks)):
            field.setVisible(bool(shows))
            self._form.labelForField(field).setVisible(bool(shows))

    def _show_picture(self, picture: Picture | None) -> None:
        self.picture.show_picture(picture)
        self._privacy.setText(mask_in_words(picture.mask) if picture and picture.mask else "")
        self._privacy.setVisible(bool(self._privacy.text()))

    def _fill_types(self, chosen: MappedSensor) -> None:
        currency = self._session.result.deployment.currency if self._session.result else ""
        self.type.clear()
        offers = {name_key(each.name): each for each in self._session.offers}
        for offer in offers.values():
            name = shortened(offer.name, _MOST_LETTERS)
            self.type.addItem(f"{name} ({as_money(offer.cost, currency)})", offer.name)
        if name_key(chosen.type_name) in offers:
            self.type.setCurrentIndex(list(offers).index(name_key(chosen.type_name)))
        else:
            self.type.insertItem(0, shortened(chosen.type_name, _MOST_LETTERS), chosen.type_name)
            self.type.setCurrentIndex(0)

    def _settings(self, chosen: MappedSensor) -> list[SensorType]:
        """Those that the price list has for its type."""
        own = name_key(chosen.type_name)
        return [each.kind for each in self._session.offers if name_key(each.name) == own]

    def _set_type(self) -> None:
        chosen, name = self._session.chosen, self.type.currentData()
        if chosen and name != chosen.type_name:
            # A field that is empty follows the price list.
            values = {**dict.fromkeys(TYPE_FIELDS), TYPE_FIELD: name}
            self._session.set_values(values, tr("Change a sensor's type"))

    def _set_zoom(self, hfov_deg: float) -> None:
        if chosen := self._session.chosen:
            values = {OWN_FIELDS[HORIZONTAL_FOV]: hfov_deg}
            if widths_deg := [each.hfov_deg for each in self._settings(chosen)]:
                # The box rounds the ends of the zoom. The price list gives the rest of the view.
                within_deg = min(max(hfov_deg, min(widths_deg)), max(widths_deg))
                values = {OWN_FIELDS[HORIZONTAL_FOV]: within_deg}
            else:
                values[OWN_FIELDS[VERTICAL_FOV]] = _vfov_at(chosen.sensor.kind, hfov_deg)
            self._session.set_values(values, tr("Zoom a sensor"))

    def _set_height(self, height_m: float) -> None:
        values = {OWN_FIELDS[SENSOR_HEIGHT]: height_m}
        self._session.set_values(values, tr("Change a sensor's height"))


class PictureBox(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.hide()

    def show_picture(self, picture: Picture | None) -> None:
        self.picture = picture
        self.setVisible(picture is not None)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(320, 190)

    def heightForWidth(self, width: int) -> int:
        return round(0.6 * width)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.picture is not None:
            per_mm = self.logicalDpiX() / _MM_PER_INCH
            painter = QPainter(self)
            painter.scale(per_mm, per_mm)
            box = QRectF(0, 0, self.width() / per_mm, self.height() / per_mm)
            paint_picture(painter, box.adjusted(0.2, 0.2, -0.2, -0.2), self.picture)
            painter.end()


def _spin_box(suffix: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setDecimals(1)
    box.setSuffix(suffix)
    # Or each digit that is typed would be an edit.
    box.setKeyboardTracking(False)
    box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    return box


def _vfov_at(kind: SensorType, hfov_deg: float) -> float:
    """A picture keeps its shape as it is zoomed."""
    if max(kind.hfov_deg, kind.vfov_deg, hfov_deg) >= FULL_VFOV_DEG:
        return kind.vfov_deg
    old, tall, new = (
        math.tan(math.radians(a / 2)) for a in (kind.hfov_deg, kind.vfov_deg, hfov_deg)
    )
    return round(2 * math.degrees(math.atan(tall * new / old)), 2)
