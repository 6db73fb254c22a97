"""The parameters that are plain values, as core's types."""

from __future__ import annotations

from typing import Any, Mapping, Optional

from ...core.domain.model import LineOfSight, Model
from ...core.domain.options import Effort, Options
from ...core.domain.sensor import SensorType, camera_range_m
from ...core.runtime.errors import InputError
from ..inputs import Inputs
from ..mapped.crs import body_radius_m
from ..mapped.fields import KIND_ATTRIBUTES
from ..parameters import placement
from ..parameters import sensor as names
from ..parameters.terrain import DEM
from ..translation import tr

# A sensor's numbers by the name of their parameter; None where one is not set.
Values = Mapping[str, Optional[float]]

CAMERA = (names.CAMERA_PIXELS, names.PIXEL_DENSITY)


def read_model(inputs: Inputs) -> Model:
    return Model(
        crisp=bool(inputs.choice(names.MEMBERSHIP)),
        line_of_sight=LineOfSight(inputs.choice(names.LINE_OF_SIGHT)),
        curvature=inputs.flag(names.CURVATURE),
        refraction=inputs.number(names.REFRACTION),
        redundancy=inputs.whole(names.REDUNDANCY),
        body_radius_m=body_radius_m(inputs.raster(DEM).crs),
    )


def read_options(inputs: Inputs) -> Options:
    return Options(
        effort=Effort(inputs.choice(placement.EFFORT)),
        seed=inputs.whole(placement.SEED),
        time_limit_s=inputs.optional_number(placement.TIME_LIMIT),
        iterations=inputs.optional_whole(placement.ITERATIONS),
    )


def read_kind(inputs: Inputs) -> SensorType:
    """The type of the new sensors."""
    values = {name: inputs.optional_number(name) for name in (*KIND_ATTRIBUTES, *CAMERA)}
    range_m = range_of_camera(values)
    if range_m is not None:
        values[names.RANGE] = range_m
        inputs.log.log(tr("The camera gives a range of {range:.4g} m.").format(range=range_m))
    return kind_of(values)


def kind_of(values: Values) -> SensorType:
    attributes: dict[str, Any] = {KIND_ATTRIBUTES[name]: values[name] for name in KIND_ATTRIBUTES}
    return SensorType(**attributes)


def range_of_camera(values: Values) -> float | None:
    """None where no camera is described."""
    pixels, density = (values[name] for name in CAMERA)
    if pixels is None and density is None:
        return None
    if pixels is None or density is None:
        raise InputError(
            tr(
                "A camera's range needs both its picture width in pixels and the pixel density. "
                "Give both, or neither."
            )
        )
    return camera_range_m(pixels, density, values[names.HORIZONTAL_FOV] or 0)
