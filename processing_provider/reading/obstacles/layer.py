"""Reads the obstacles of vector layers."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from qgis.core import QgsFeature, QgsGeometry
from qgis.PyQt.QtGui import QTransform

from ....core.runtime.errors import require_between
from ...geo.fields import plain_name
from ...geo.grid import Grid
from ...geo.ruler import Ruler
from ...host.log import Log, listed
from ...parameters.obstacles import TALLEST_M
from ...translation import tr
from ..cells.shapes import LINE, POINT, near_window, to_cells
from ..tables.features import Features
from . import osm
from .heights import (
    height_fields,
    own_height_field,
    own_height_m,
    screen_values,
    warn_of_unused_heights,
)
from .osm import Blocker, Tags
from .outlines import Occupants, enclosed_by
from .shape import ObstacleShape
from .surface import Obstacle
from .tagged import Tally, deck_along, shapes_of, tags_if_osm

# Fields that hold tags, which are read with the others.
_HEIGHT_TAGS = {plain_name(key) for key in ("height", "building:levels")}


class DrawnObstacle(NamedTuple):
    """A single line or polygon, in columns and rows, and not yet cut to the DEM."""

    geometry: QgsGeometry
    height_m: float
    layer: str
    label: str
    base_m: float = 0.0
    opacity: float = 1.0
    # A closed line that is known to be a barrier is no building's outline.
    is_barrier: bool = False

    @property
    def is_screen(self) -> bool:
        """Whether it is seen under or through, and so is not raised into the DEM."""
        return self.base_m > 0 or self.opacity < 1


def read_drawn(features: Features, grid: Grid, field: str, height_m: float) -> list[DrawnObstacle]:
    """One for each part on the DEM. `height_m` holds where `field` is empty, or is not given."""
    require_between(tr("The height"), height_m, 0, TALLEST_M)
    rows = features.read(grid.window)
    tags = tags_if_osm(features, rows)
    reader = _Reader(features, grid, field, height_m, tags)
    drawn = [each for feature in rows for each in reader.read(feature)]
    features.warn_of_skipped()
    reader.tell(rows)
    # Of an extract's layers, only one may hold anything that blocks.
    if not drawn and tags is None:
        raise features.none_inside(tr("No line or polygon lies on the DEM."), grid.window)
    return drawn


class _Reader:
    def __init__(
        self,
        features: Features,
        grid: Grid,
        field: str,
        height_m: float,
        tags: dict[int, Tags] | None,
    ) -> None:
        self._features, self._grid, self._height_m, self._tags = features, grid, height_m, tags
        self._chosen = field
        self._lacks_field = bool(field) and features.index_of(field) is None
        self._field = own_height_field(features) if self._lacks_field or not field else field
        # As in any layer, buildings have their own heights only if a field is chosen.
        self._levels_buildings = not (field or self._field)
        if tags is not None and plain_name(self._field) in _HEIGHT_TAGS:
            self._field = ""
        self._fields = height_fields(features, self._field)
        self._tally, self._without_height = Tally(), 0

    def read(self, feature: QgsFeature) -> list[DrawnObstacle]:
        features = self._features
        features.log.stop_if_cancelled()
        tags = None if self._tags is None else self._tags[feature.id()]
        blocker = None if tags is None else osm.blocker_of(tags)
        if tags is not None and blocker is None and self._is_left_out(tags):
            self._tally.left_out[osm.why_no_blocker(tags)] += 1
            return []
        parts = self._parts(feature, blocker, tags)
        if not parts:
            return []
        label, own_m = features.label(feature), own_height_m(features, feature, self._fields)
        if blocker is not None:
            self._tally.add(blocker._replace(has_height=blocker.has_height or bool(own_m)), label)
            own_m = blocker.height_m if own_m is None else own_m
        elif tags is not None and own_m is None:
            own_m = osm.height_m_of(tags)
        if self._levels_buildings and (blocker is None or blocker.kind == osm.BUILDING):
            own_m = None
        self._without_height += own_m is None
        top_m = self._height_m if own_m is None else own_m
        base_m, opacity, is_barrier = screen_values(features, feature, top_m, blocker)
        name = features.layer.name
        return [
            DrawnObstacle(part, top_m, name, label, base_m, opacity, is_barrier) for part in parts
        ]

    def tell(self, rows: Sequence[QgsFeature]) -> None:
        features, count, height_m = self._features, self._without_height, self._height_m
        name, log = features.layer.name, features.log
        self._tally.tell(name, log)
        if self._tags is not None and not count:
            return
        if self._field or (self._tags is not None and self._chosen):
            message = tr("Obstacles with no value in {field}, which get {height:g} m: {count:,}.")
            source = features.field_label(self._field or "height")
            if count:
                say = log.warn if self._chosen else log.note
                say(message.format(field=source, height=height_m, count=count))
            return
        warn_of_unused_heights(features, height_m)
        features.warn_of_z(rows)
        message = tr('The obstacles of "{layer}" are taken to be {height:g} m high.')
        if self._lacks_field:
            message += " " + tr('It has no field "{field}".')
        say = log.warn if self._lacks_field else log.note
        say(message.format(layer=name, height=height_m, field=self._chosen))

    def _is_left_out(self, tags: Tags) -> bool:
        """A feature that a user has drawn into such a layer has no tag, and stays."""
        is_from_osm = any(key in tags for key in ("osm_id", "osm_way_id", "@id", "full_id"))
        return is_from_osm or bool(osm.main_tag(tags)) or "building" in tags

    def _parts(
        self, feature: QgsFeature, blocker: Blocker | None, tags: Tags | None
    ) -> list[QgsGeometry]:
        parts = self._features.parts(feature)
        if any(part.type() == POINT for part in parts):
            if blocker is None:
                self._features.skip(feature, tr("a point has no width; buffer it first"))
            else:
                self._tally.left_out[tr("points")] += 1
            return []
        moved = [to_cells(part, self._grid) for part in parts]
        if blocker is not None and tags is not None:
            moved = [each for part in moved for each in shapes_of(blocker, tags, part)]
            moved = [self._widened(part, blocker.width_m) for part in moved]
        return [part for part in moved if _on_grid(part, self._grid)]

    def _widened(self, part: QgsGeometry, width_m: float) -> QgsGeometry:
        if not width_m or part.type() != LINE:
            return part
        start = part.vertexAt(0)
        across_m, down_m, _ = Ruler(self._grid).cell_at(start.y(), start.x())
        line = QgsGeometry(part)
        line.transform(QTransform.fromScale(across_m, down_m))
        deck = deck_along(line, width_m)
        deck.transform(QTransform.fromScale(1 / across_m, 1 / down_m))
        return deck


def with_outlines_filled(
    drawn: Sequence[DrawnObstacle], contents: Occupants, log: Log
) -> list[DrawnObstacle]:
    """Each closed line becomes a polygon, unless it has contents, as a fence does."""
    obstacles, hollow, filled_count = [], [], 0
    for each in drawn:
        log.stop_if_cancelled()
        polygon = None if each.is_barrier else enclosed_by(each.geometry)
        if polygon is None:
            obstacles.append(each)
        elif not each.base_m and contents.lie_in(polygon):
            obstacles.append(each)
            hollow.append(tr('{label} of "{layer}"').format(label=each.label, layer=each.layer))
        else:
            obstacles.append(each._replace(geometry=polygon))
            filled_count += 1
    if filled_count or hollow:
        log.log(tr("Closed lines that are filled as buildings: {:,}.").format(filled_count))
    if hollow:
        message = tr("Closed lines that stay walls, as something lies inside them: {features}.")
        log.note(message.format(features=listed(hollow)))
    return obstacles


def shaped(drawn: Sequence[DrawnObstacle], grid: Grid, log: Log) -> list[Obstacle]:
    """With the cells that they fill."""
    obstacles: list[Obstacle] = []
    widened: dict[str, list[str]] = {}
    for each in drawn:
        log.stop_if_cancelled()
        for shape in map(ObstacleShape, _on_grid(each.geometry, grid)):
            obstacles.append(Obstacle(shape, each.height_m, each.label))
            if shape.is_widened:
                widened.setdefault(each.layer, []).append(each.label)
    for layer, labels in widened.items():
        message = tr(
            'Polygons of "{layer}" that are only about two cells wide, or less, were widened so '
            "that they block the view: {features}. Finer cells keep their size."
        )
        log.warn(message.format(layer=layer, features=listed(labels)))
    return obstacles


def _on_grid(geometry: QgsGeometry, grid: Grid) -> list[QgsGeometry]:
    return [part for part in near_window(geometry, grid.window) if part.type() != POINT]
