"""Makes a sensor's type from its values, and works out how far a camera reaches."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Mapping, Optional

from ....core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, LONGEST_M, SensorType
from ....core.runtime.errors import InputError
from ...geo.fields import KIND_ATTRIBUTES
from ...parameters import sensor as names
from ...parameters.inputs import Inputs
from ...translation import tr
from .vocabulary import RELAY

# A sensor's numbers by the name of their parameter; None where one is not set.
Values = Mapping[str, Optional[float]]

CAMERA = (names.CAMERA_PIXELS, names.PIXEL_DENSITY)
# With these, one camera has a range for each need, or each type has its own.
_VARIED_JOBS = ("TARGETS", "CATALOGUE")


def has_one_range(inputs: Inputs) -> bool:
    """Whether the dialog's camera is only another way to give the range."""
    return not any(map(inputs.is_set, _VARIED_JOBS))


def kind_of(values: Values, states_range: bool) -> SensorType:
    """A range that a camera states caps the one from its pixels; the dialog's does not."""
    attributes: dict[str, Any] = {own: values[name] for name, own in KIND_ATTRIBUTES.items()}
    pixels, density = (values[name] for name in CAMERA)
    is_relay = bool(values.get(RELAY))
    if is_relay:
        # It faces no way, so no map gives it an arrow.
        attributes.update(hfov_deg=FULL_HFOV_DEG, vfov_deg=FULL_VFOV_DEG)
    if pixels is None or is_relay:
        if density is not None and not states_range and not is_relay:
            message = tr(
                "A pixel density needs the camera's picture width in pixels. Give both, or the "
                "range itself."
            )
            raise InputError(message)
        return SensorType(**attributes, relay=is_relay)
    range_m = attributes.pop("range_m")
    cap_m = range_m if states_range else None
    camera = SensorType(LONGEST_M, **attributes, pixels=pixels, range_cap_m=cap_m)
    return replace(camera, range_m=camera.range_for(density) if density else range_m)


def kind_of_one_range(values: Values) -> SensorType:
    """The dialog's camera as a sensor of that range, which it keeps in any later run."""
    if values[names.CAMERA_PIXELS] is not None and values[names.PIXEL_DENSITY] is None:
        raise InputError(
            tr(
                "A camera's range needs both its picture width in pixels and the pixel density. "
                "Give both, or neither."
            )
        )
    kind = kind_of(values, states_range=False)
    return kind if kind.pixels is None else replace(kind, range_cap_m=kind.range_m)
