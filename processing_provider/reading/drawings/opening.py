"""The first step of a run: what each drawing and each file of several layers stands for."""

from __future__ import annotations

from ...geo.site_layers import ORIGIN_FIELD
from ...parameters.inputs import Inputs
from ...parameters.layers import LayerList, RasterLayer, VectorLayer, members
from ...parameters.presentation import BACKGROUND
from ...parameters.terrain import DEM, TARGETS
from .dxf_layers import open_dxf_layers
from .sublayers import fitting_layers


def open_drawings(inputs: Inputs) -> None:
    """Changes the run's layers in place."""
    for name, given in list(inputs.layers.items()):
        if name != BACKGROUND and not isinstance(given, RasterLayer):
            layers = given if isinstance(given, LayerList) else [given]
            fitting = [each for layer in layers for each in fitting_layers(inputs, name, layer)]
            is_list = isinstance(given, LayerList) or len(fitting) > 1
            inputs.layers[name] = LayerList(fitting) if is_list else fitting[0]
    open_dxf_layers(inputs, [each for each in _vectors(inputs) if _is_dxf(each)])


def drawing_unit_m(inputs: Inputs) -> float:
    """What the coordinates of the run's drawing were multiplied by."""
    return next((each.drawing_scale for each in _vectors(inputs) if each.drawing_scale != 1), 1.0)


def is_local_drawing(inputs: Inputs) -> bool:
    """Whether the job lies on flat ground, and its targets are known to be in metres."""
    return not inputs.is_set(DEM) and all(
        each.contents is not None or each.fields.lookupField(ORIGIN_FIELD) >= 0
        for each in inputs.vectors(TARGETS)
    )


def _vectors(inputs: Inputs) -> list[VectorLayer]:
    layers = (
        each
        for name in inputs.layers
        if name != BACKGROUND
        for each in members(inputs.layers[name])
    )
    return [each for each in layers if isinstance(each, VectorLayer)]


def _is_dxf(layer: VectorLayer) -> bool:
    return layer.provider == "ogr" and layer.path.lower().endswith(".dxf")
