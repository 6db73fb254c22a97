"""The parameters that are plain values, as core's types."""

from __future__ import annotations

from ....core.domain.model import EARTH_RADIUS_M, LineOfSight, Model, ViewShape
from ....core.domain.options import Effort, Options
from ....core.domain.sensor import SensorType
from ...geo.crs import body_radius_m
from ...geo.fields import KIND_ATTRIBUTES
from ...parameters import placement
from ...parameters import sensor as names
from ...parameters.inputs import Inputs
from ...parameters.terrain import DEM
from ...translation import tr
from ..radio.settings import read_signal
from ..sensors.optics import CAMERA, has_one_range, kind_of, kind_of_one_range


def read_model(inputs: Inputs) -> Model:
    return Model(
        crisp=bool(inputs.choice(names.MEMBERSHIP)),
        line_of_sight=LineOfSight(inputs.choice(names.LINE_OF_SIGHT)),
        curvature=inputs.flag(names.CURVATURE),
        refraction=inputs.number(names.REFRACTION),
        redundancy=inputs.whole(names.REDUNDANCY),
        view_shape=ViewShape(inputs.choice(names.VIEW_SHAPE)),
        body_radius_m=body_radius_m(inputs.raster(DEM).crs)
        if inputs.is_set(DEM)
        else EARTH_RADIUS_M,
        signal=read_signal(inputs),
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
    is_plain = has_one_range(inputs)
    kind = kind_of_one_range(values) if is_plain else kind_of(values, states_range=False)
    if values[names.PIXEL_DENSITY] is not None:
        inputs.log.log(tr("The camera gives a range of {range:.4g} m.").format(range=kind.range_m))
    return kind
