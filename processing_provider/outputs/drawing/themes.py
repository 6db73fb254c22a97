"""The vector layers of a drawing, one subject each, in the job's own CRS."""

from __future__ import annotations

import math
from collections import Counter
from functools import partial
from typing import Callable, NamedTuple, Sequence

from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer, QgsWkbTypes

from ....core.domain.results import COVERED
from ...geo.deployment import MappedSensor
from ...geo.detail import LEVEL_COLOURS
from ...geo.fields import EXISTING_FIELD, ID_FIELD, RELAY_FIELD, TYPE_FIELD
from ...geo.grid import Grid
from ...geo.legend import shortened
from ...geo.result import Overview, Result
from ...geo.targets import names_on_map
from ...reading.cells.shapes import LINE, POINT, POLYGON
from ...translation import tr
from ..files.columns import Column, column
from ..files.outlines import smooth_outline
from ..files.table import Table
from ..links import LinkLayer
from ..runs import RunLayer
from ..styles.radio import paint_routes
from . import styles
from .projection import Projection

_MOST_LETTERS = 24
_TYPES = QgsWkbTypes.Type
_WKB_TYPES = {POINT: _TYPES.MultiPoint, LINE: _TYPES.MultiLineString, POLYGON: _TYPES.MultiPolygon}


class Theme(NamedTuple):
    name: str
    table: Table
    paint: Callable[[QgsVectorLayer], None]
    is_in_legend: bool = True


def sensors(
    mapped: Sequence[MappedSensor], grid: Grid, projection: Projection, room_mm2: float = math.inf
) -> Theme:
    """With the fields that their style reads. Azimuths count from the top of the map."""
    columns = [
        column(ID_FIELD, str, _labels(mapped)),
        column(TYPE_FIELD, str, [each.type_name for each in mapped]),
        column(EXISTING_FIELD, bool, [each.existing for each in mapped]),
        column(RELAY_FIELD, bool, [each.sensor.kind.relay for each in mapped]),
        column("azimuth", float, [projection.azimuth_deg(each.sensor) for each in mapped]),
        column("hfov", float, [each.sensor.kind.hfov_deg for each in mapped]),
    ]
    points = [QgsPointXY(each.point) for each in mapped]
    paint = partial(styles.paint_crowd, room_mm2=room_mm2)
    return Theme(tr("Sensors"), _points(columns, points, grid), paint)


def _labels(mapped: Sequence[MappedSensor]) -> list[str]:
    """The first on a pole has the numbers of all, which side by side would read as one."""
    places = [(each.point.x(), each.point.y()) for each in mapped]
    poles: dict[tuple[float, float], list[str]] = {}
    for place, each in zip(places, mapped):
        poles.setdefault(place, []).append(str(each.sensor_id))
    return [shortened(", ".join(poles.pop(place, [])), _MOST_LETTERS) for place in places]


def names(result: Result) -> list[Theme]:
    named = names_on_map(result.targets, result.grid)
    columns = [
        column(styles.LABEL_FIELD, str, [each.text for each in named]),
        column(styles.FAILS_FIELD, bool, [each.fails for each in named]),
    ]
    table = _points(columns, [each.point for each in named], result.grid)
    return [Theme(tr("Names of targets"), table, styles.paint_names, is_in_legend=False)]


def letters(places: Sequence[tuple[str, QgsPointXY]], grid: Grid) -> list[Theme]:
    texts = column(styles.LABEL_FIELD, str, [letter for letter, _ in places])
    table = _points([texts], [point for _, point in places], grid)
    return [Theme(tr("Blind spots"), table, styles.paint_letters)]


def network(result: Result) -> list[Theme]:
    if result.network is None:
        return []
    on_grid, ids = result.network.on_grid, result.network.ids
    gateways = range(on_grid.first_gateway, len(ids))
    states = {node: styles.IS_NEEDED for node in range(len(ids)) if on_grid.cut_off[node]}
    states.update(dict.fromkeys(on_grid.unconnected, styles.IS_UNCONNECTED))
    states.update(dict.fromkeys(gateways, styles.IS_GATEWAY))
    # As the tables number them.
    labels = [f"G{-ids[n]}" if n in gateways and len(gateways) > 1 else "" for n in states]
    columns = [
        column(styles.STATE_FIELD, int, list(states.values())),
        column(styles.LABEL_FIELD, str, labels),
    ]
    nodes = _points(columns, [result.network.points[node] for node in states], result.grid)
    return [
        Theme(tr("Nodes"), nodes, styles.paint_nodes),
        Theme(tr("Links"), LinkLayer().table(result), paint_routes),
    ]


def cables(result: Result) -> list[Theme]:
    """And the hubs at which they end. One that is a line, such as a road, has many such places."""
    ends = {
        (run.hub.name, *run.way[-1]) for run in (s.run for s in result.deployment.sensors) if run
    }
    counts = Counter(name for name, *_ in ends)
    hubs = sorted(each for each in ends if counts[each[0]] == 1)
    names = column(styles.LABEL_FIELD, str, [shortened(name, _MOST_LETTERS) for name, *_ in hubs])
    table = _points([names], [QgsPointXY(x, y) for _, x, y in hubs], result.grid)
    return [
        Theme(tr("Hubs"), table, styles.paint_hubs),
        Theme(tr("Cables"), RunLayer().table(result), styles.paint_cables),
    ]


def private(result: Result) -> list[Theme]:
    return _by_kind(tr("Private"), result.linework.private, result.grid, styles.paint_private)


def targets(result: Result) -> list[Theme]:
    """The gap at a point is too small to see, so a point that fails is itself red."""
    pairs = zip(result.targets, result.linework.targets)
    parts = [(part, each.fails and part.type() == POINT) for each, own in pairs for part in own]
    failed, others = ([part for part, fails in parts if fails == side] for side in (True, False))
    return [
        *_by_kind(tr("Points that fail"), failed, result.grid, styles.paint_failed_points),
        *_by_kind(tr("Targets"), others, result.grid, styles.paint_targets),
    ]


def obstacles(result: Result) -> list[Theme]:
    linework, grid = result.linework, result.grid
    solid = _by_kind(tr("Obstacles"), linework.obstacles, grid, styles.paint_obstacles)
    return solid + _by_kind(tr("Screens"), linework.screens, grid, styles.paint_screens)


def gaps(overview: Overview) -> list[Theme]:
    is_gap = (overview.weights > 0) & (overview.probability < COVERED)
    outline = smooth_outline(is_gap, overview.grid.window)
    return _by_kind(tr("Gaps"), [outline], overview.grid, styles.paint_gaps)


def view_edges(result: Result) -> Theme:
    pairs = zip(result.deployment.sensors, result.linework.views)
    seen = [(each.sensor_id, view[0]) for each, view in pairs if view]
    ids = column(ID_FIELD, int, [sensor_id for sensor_id, _ in seen])
    table = _shapes([ids], [edge for _, edge in seen], result.grid, POLYGON)
    return Theme(tr("Views"), table, styles.paint_view_edges, is_in_legend=False)


def levels(views: Sequence[Sequence[QgsGeometry]], grid: Grid) -> Theme:
    """The finest detail at which any of `views` shows each place. No two levels overlap."""
    bands, finer = {}, QgsGeometry()
    for level in range(len(LEVEL_COLOURS), 0, -1):
        reached = [view[level - 1] for view in views if len(view) >= level]
        if reached:
            whole = QgsGeometry.unaryUnion(reached)
            band = whole if finer.isNull() else _without_slivers(whole.difference(finer))
            bands.update({} if band.isEmpty() else {level: band})
            finer = whole
    numbers = column(styles.LEVEL_FIELD, int, list(bands))
    table = _shapes([numbers], list(bands.values()), grid, POLYGON)
    return Theme(tr("Detail"), table, styles.paint_levels)


def _without_slivers(band: QgsGeometry) -> QgsGeometry:
    """Two outlines of one shadow differ by parts of a cell."""
    parts = [part for part in band.asGeometryCollection() if 2 * part.area() > part.length() / 2]
    return QgsGeometry.collectGeometry(parts)


def _by_kind(
    name: str, shapes: Sequence[QgsGeometry], grid: Grid, paint: Callable[[QgsVectorLayer], None]
) -> list[Theme]:
    themes = []
    for kind in _WKB_TYPES:
        own = [each for each in shapes if each.type() == kind]
        numbers = column("number", int, list(range(1, len(own) + 1)))
        themes.append(Theme(name, _shapes([numbers], own, grid, kind), paint))
    return themes


def _shapes(columns: list[Column], in_cells: list[QgsGeometry], grid: Grid, kind: int) -> Table:
    shapes, to_map = list(map(QgsGeometry, in_cells)), grid.cells_to_map()
    for shape in shapes:
        shape.transform(to_map)
        shape.convertToMultiType()
    return Table(columns, shapes, _WKB_TYPES[kind], grid.crs)


def _points(columns: list[Column], points: list[QgsPointXY], grid: Grid) -> Table:
    return Table(columns, list(map(QgsGeometry.fromPointXY, points)), _TYPES.Point, grid.crs)
