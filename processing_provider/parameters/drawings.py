"""How CAD drawings are read."""

from __future__ import annotations

from ..translation import tr
from . import declare

DRAWING_UNIT = "DRAWING_UNIT"
METRES_CHOICE = 1


def unit_names() -> list[str]:
    metric = [tr("Metres"), tr("Millimetres"), tr("Centimetres")]
    return [tr("The file's own"), *metric, tr("Inches"), tr("Feet")]


def drawing_unit() -> declare.Parameter:
    help_text = tr(
        "Of DXF files without a CRS. The file's own is that of its header, if that makes it 5 m to "
        "20 km wide, and else metres; one that lies on the DEM as it is keeps its size. Results, "
        "and all other layers, are in metres."
    )
    unit = declare.choice(DRAWING_UNIT, tr("Unit of the drawing"), help_text, unit_names(), 0)
    return declare.added(unit)[0]
