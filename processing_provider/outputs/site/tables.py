"""The layers of an imported site, with their fields."""

from __future__ import annotations

from typing import Sequence

from qgis.core import QgsCoordinateReferenceSystem, QgsWkbTypes

from ...geo import site_layers as names
from ...reading.cells.shapes import POINT, lines_of
from ...reading.imported.elements import Element
from ...reading.imported.site import ImportedSite
from ..files.columns import Column, column
from ..files.table import Table

_Type = QgsWkbTypes.Type


def tables_of(
    site: ImportedSite, crs: QgsCoordinateReferenceSystem, cad_frame: str
) -> dict[str, Table]:
    """An empty `density` or `weight` is there for the user to fill in."""

    def table(elements: Sequence[Element], usual: object, *more: Column) -> Table:
        kinds = {each.geometry.wkbType() for each in elements} or {usual}
        columns = [
            column("name", str, [each.name or None for each in elements]),
            column(names.ROLE_FIELD, str, [each.role.value for each in elements]),
            column(names.ORIGIN_FIELD, str, [each.origin for each in elements]),
        ]
        kind = kinds.pop() if len(kinds) == 1 else _Type.Unknown
        last = [column(names.FRAME_FIELD, str, [cad_frame] * len(elements))] if cad_frame else []
        return Table([*columns, *more, *last], [each.geometry for each in elements], kind, crs)

    def needs(count: int) -> list[Column]:
        return [column("density", str, [None] * count), column("weight", float, [None] * count)]

    facings = [f if isinstance(f, str) else f"{round(f, 1) % 360:g}" for _, f in site.doors]
    background = [
        each._replace(geometry=line)
        for each in site.background
        for line in lines_of(each.geometry.buffer(0.15, 2) if _is_point(each) else each.geometry)
    ]
    return {
        names.OBSTACLES: table(
            site.obstacles,
            _Type.LineString,
            column(names.HEIGHT_FIELD, float, [each.height_m for each in site.obstacles]),
            column(names.BASE_FIELD, float, [each.base_m for each in site.obstacles]),
            column(names.OPACITY_FIELD, float, [each.opacity for each in site.obstacles]),
        ),
        names.AREAS: table(site.areas, _Type.Polygon, *needs(len(site.areas))),
        names.DOORS: table(
            [each.element for each in site.doors],
            _Type.Point,
            column("facing", str, facings),
            *needs(len(site.doors)),
        ),
        names.MOUNTS: table(
            site.mounts,
            _Type.LineString,
            column(names.MOUNT_HEIGHT_FIELD, float, [each.height_m for each in site.mounts]),
        ),
        names.BACKGROUND: table(background, _Type.LineString),
    }


def _is_point(element: Element) -> bool:
    return element.geometry.type() == POINT
