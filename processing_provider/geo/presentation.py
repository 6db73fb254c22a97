"""How the user wants the drawing to look."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from qgis.core import QgsProject

from ..parameters.layers import Layer, VectorLayer
from .cad_frame import CadFrame


class Presentation(NamedTuple):
    """`project` holds those of the `background` that the user has on the map."""

    title: str = ""
    author: str = ""
    paper: str = "A4"
    background: Sequence[Layer] = ()
    project: QgsProject | None = None
    cad_frame: CadFrame = CadFrame.scaled()

    @property
    def has_base_map(self) -> bool:
        """What is no vector layer is a photograph or a map, and shows the ground itself."""
        return not all(isinstance(each, VectorLayer) for each in self.background)
