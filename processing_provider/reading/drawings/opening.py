"""The first step of a run: what each drawing and each file of several layers stands for."""

from __future__ import annotations

from ...geo.cad_frame import CadFrame
from ...geo.site_layers import FRAME_FIELD, ORIGIN_FIELD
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


def cad_frame_of(inputs: Inputs) -> CadFrame:
    """That of the drawing from which the run's layers were read or imported."""
    for layer in _vectors(inputs):
        if layer.drawing_scale != 1:
            return CadFrame.scaled(layer.drawing_scale)
        if min(map(layer.fields.lookupField, (ORIGIN_FIELD, FRAME_FIELD))) >= 0:
            texts = (each[FRAME_FIELD] for each in layer.source.getFeatures())
            frames = (CadFrame.from_text(text, layer.crs) for text in texts)
            if frame := next(filter(None, frames), None):
                return frame
    return CadFrame.scaled()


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
