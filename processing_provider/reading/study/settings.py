"""The parameters that are plain values, as core's types."""

from __future__ import annotations

from ....core.domain.model import EARTH_RADIUS_M, LineOfSight, Model, ViewShape
from ....core.domain.options import Effort, Options
from ....core.domain.radio import Propagation, Surroundings
from ....core.domain.sensor import SensorType
from ....core.runtime.errors import InputError
from ...geo.crs import body_radius_m
from ...geo.fields import KIND_ATTRIBUTES
from ...parameters import placement
from ...parameters import sensor as names
from ...parameters.inputs import Inputs
from ...parameters.radio import SURROUNDINGS
from ...parameters.terrain import DEM
from ...translation import tr
from ..radio.budget import RadioSettings
from ..sensors.optics import CAMERA, has_one_range, kind_of, kind_of_one_range


def read_model(inputs: Inputs) -> Model:
    crossing_deg = _read_crossing_deg(inputs)
    return Model(
        crisp=bool(inputs.choice(names.MEMBERSHIP)) or crossing_deg is not None,
        line_of_sight=LineOfSight(inputs.choice(names.LINE_OF_SIGHT)),
        curvature=inputs.flag(names.CURVATURE),
        refraction=inputs.number(names.REFRACTION),
        redundancy=inputs.whole(names.REDUNDANCY),
        view_shape=ViewShape(inputs.choice(names.VIEW_SHAPE)),
        body_radius_m=body_radius_m(inputs.raster(DEM).crs)
        if inputs.is_set(DEM)
        else EARTH_RADIUS_M,
        signal=RadioSettings.of(inputs).signal,
        propagation=Propagation(Surroundings(inputs.choice(SURROUNDINGS))),
        min_crossing_deg=crossing_deg,
    )


def _read_crossing_deg(inputs: Inputs) -> float | None:
    crossing_deg = inputs.optional_number(names.MIN_CROSSING)
    if not crossing_deg:
        return None
    if crossing_deg > 90:
        message = tr(
            '"{label}" ({name}) is {angle:g}°, but two lines cross at 90° at most. Give less, such '
            "as 30: bearings that cross at 30° to 150° then give a fix."
        )
        name = names.MIN_CROSSING
        raise InputError(message.format(label=inputs.label(name), name=name, angle=crossing_deg))
    message = tr(
        "A place is covered where two sensors see it, with crisp edges, and their bearings to it "
        "cross at {least:g}° to {most:g}°."
    )
    inputs.log.note(message.format(least=crossing_deg, most=180 - crossing_deg))
    return crossing_deg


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
