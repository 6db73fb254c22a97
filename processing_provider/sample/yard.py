"""A made-up depot as a CAD drawing: a fenced yard of 200 by 150 m."""

from __future__ import annotations

from pathlib import Path
from typing import Sequence, Tuple

from osgeo import ogr

Corners = Sequence[Tuple[float, float]]

# In metres east and north of the yard's south-west corner.
FENCE = ((0, 0), (200, 0), (200, 110), (165, 150), (0, 150))
GATES = {"Main gate": ((62, 0), (70, 0)), "East gate": ((200, 62), (200, 67))}
BUILDINGS = (
    ((22, 92), (92, 92), (92, 128), (22, 128)),
    ((118, 84), (160, 84), (160, 104), (140, 104), (140, 126), (118, 126)),
    ((132, 22), (170, 34), (164.6, 51.2), (126.6, 39.2)),
    ((74, 8), (84, 8), (84, 15), (74, 15)),
)
# Lamp posts that look the gates in the face, and what lies outside the fence.
POSTS = ((61, 20), (180, 60))
GARDEN = ((-32, 24), (-4, 24), (-4, 62), (-32, 62))
HUBS = {"Recorder": (79, 11), "Switch": (129, 95)}
CAR_PARK = ((14, 22), (56, 22), (56, 66), (14, 66))


def write_yard(path: Path, west_m: float, south_m: float) -> None:
    """As in any DXF file, there is no CRS, and buildings are closed lines."""

    def path_of(corners: Corners, is_closed: bool = True) -> str:
        ends = [*corners, corners[0]] if is_closed else corners
        return ", ".join(f"{west_m + east_m} {south_m + north_m}" for east_m, north_m in ends)

    entities = [
        ("FENCE", f"LINESTRING ({path_of(FENCE)})"),
        *(("GATES", f"LINESTRING ({path_of(gate, False)})") for gate in GATES.values()),
        *(("BUILDINGS", f"LINESTRING ({path_of(building)})") for building in BUILDINGS),
        ("PARKING", f"POLYGON (({path_of(CAR_PARK)}))"),
    ]
    path.unlink(missing_ok=True)
    drawing = ogr.GetDriverByName("DXF").CreateDataSource(str(path))
    layer = drawing.CreateLayer("entities")
    for cad_layer, wkt in entities:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetField("Layer", cad_layer)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        layer.CreateFeature(feature)
