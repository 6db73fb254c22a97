"""Reads the features of the layers to watch."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

from qgis.core import QgsFeature, QgsGeometry
from qgis.PyQt.QtGui import QTransform

from ....core.runtime.errors import InputError, require_between
from ...geo.grid import CellSize, Grid, rectangle_of
from ...geo.targets import PASS_PERCENT, TargetName
from ...host.log import listed
from ...parameters.inputs import Inputs
from ...parameters.sensor import PIXEL_DENSITY
from ...parameters.terrain import TARGETS
from ...translation import tr
from ..cells.shapes import LINE, POINT, clipped, to_cells
from ..tables.features import Features
from .density import as_density, density_field
from .unused_fields import warn_of_unused_fields
from .viewing import FACING_FIELD, REQUIRED_FIELD, Viewing, ViewingFields

_WEIGHT = "weight"
# A feature of a CAD drawing has no name but that of its layer there.
_NAME, _CAD_LAYER, _CAD_MARK = "name", "Layer", "EntityHandle"
# Less than this is rounding.
_NOTABLE_SHARE = 1e-6


class TargetFeature(NamedTuple):
    """`parts` are what lies on the DEM, in columns and rows. A `need` of 0 is none."""

    name: TargetName
    parts: list[QgsGeometry]
    weight: float
    need: float
    viewing: Viewing = Viewing()

    @property
    def is_point(self) -> bool:
        return all(part.type() == POINT for part in self.parts)

    @property
    def pass_share(self) -> float:
        """Of its weight, which must be covered for it to pass."""
        given = self.viewing.pass_percent
        return 1.0 if self.is_point else (PASS_PERCENT if given is None else given) / 100

    def size(self, cell: CellSize) -> float:
        """Points count 1 each, lines their metres, and polygons their square metres."""
        in_metres = [QgsGeometry(part) for part in self.parts]
        for part in in_metres:
            part.transform(QTransform.fromScale(cell.width_m, cell.height_m))
        return _size(in_metres)


def read_target_layers(inputs: Inputs, grid: Grid) -> list[list[TargetFeature]]:
    """Those of TARGETS, if any."""
    layers = [Features(layer, grid, inputs.log) for layer in inputs.vectors(TARGETS)]
    return [_read(each, grid, inputs.optional_number(PIXEL_DENSITY) or 0.0) for each in layers]


def _read(features: Features, grid: Grid, default_need: float) -> list[TargetFeature]:
    """All its features, even those of which nothing lies on the DEM."""
    targets, off_dem, whole, lost = [], [], 0.0, 0.0
    rows, need_field = features.read(), density_field(features.fields.names())
    weight_field = None if features.index_of(_WEIGHT) is None else _WEIGHT
    viewings = ViewingFields(features)
    in_use = {"weight": weight_field, "density": need_field, FACING_FIELD: viewings.facing}
    warn_of_unused_fields(features, rows, in_use)
    for feature in rows:
        features.log.stop_if_cancelled()
        drawn = [to_cells(part, grid) for part in features.parts(feature)]
        parts = [piece for part in drawn for piece in _on_dem(part, grid)]
        need = _need(features, feature, need_field) if need_field else None
        target = TargetFeature(
            _name(features, feature),
            parts,
            _weight(features, feature),
            default_need if need is None else need,
            viewings.of(feature),
        )
        if target.viewing.is_required and not target.weight:
            with features.blaming(feature, features.field_label(_WEIGHT, REQUIRED_FIELD)):
                raise InputError(tr("It is required, but has no weight. Give it some."))
        targets.append(target)
        size = _size(drawn)
        missing = size - _size(parts)
        if target.weight and missing > _NOTABLE_SHARE * size:
            off_dem.append(target.name.label)
            lost += target.weight * missing
        whole += target.weight * size
    features.warn_of_skipped()
    features.warn_of_z(rows, tr('A height above the ground goes in a field "target_height_m".'))
    _require_some(features, targets, grid)
    if off_dem:
        what = tr('what lies off the DEM of "{layer}", in {features}')
        features.log.omit(
            what.format(layer=features.layer.name, features=listed(off_dem)),
            lost / whole,
            tr("Use a DEM that covers them, or move them."),
        )
    return targets


def _require_some(features: Features, targets: Sequence[TargetFeature], grid: Grid) -> None:
    if not any(each.parts for each in targets):
        labels = listed([each.name.label for each in targets])
        problem = tr("No target lies on the DEM: {features}.").format(features=labels)
        raise features.none_inside(problem, grid.window)
    if not any(each.parts and each.weight for each in targets):
        message = tr(
            'Every target of "{layer}" has 0 in its {field}. Give some a weight, or leave the '
            "layer out."
        )
        field = features.field_label(_WEIGHT)
        raise InputError(message.format(layer=features.layer.name, field=field))


def _on_dem(part: QgsGeometry, grid: Grid) -> list[QgsGeometry]:
    edge = rectangle_of(grid.window)
    if part.type() == POINT:
        point = part.vertexAt(0)
        return [part] if grid.window.holds(math.floor(point.y()), math.floor(point.x())) else []
    # What has no length or no area is watched as the line or the point that it is.
    pieces = clipped(part, edge)
    return [piece for piece in pieces if piece.type() == part.type()] or (
        pieces if edge.contains(part.boundingBox()) else []
    )


def _size(parts: Sequence[QgsGeometry]) -> float:
    return sum((0 if part.type() == LINE else part.area()) or part.length() or 1 for part in parts)


def _name(features: Features, feature: QgsFeature) -> TargetName:
    name = features.value(feature, _NAME)
    if name is None and features.index_of(_CAD_MARK) is not None:
        name = features.value(feature, _CAD_LAYER)
    text = "" if name is None else str(name)
    return TargetName(features.layer.name, feature.id(), text, features.label(feature))


def _weight(features: Features, feature: QgsFeature) -> float:
    weight = features.number(feature, _WEIGHT)
    if weight is None:
        return 1.0
    with features.blaming(feature, features.field_label(_WEIGHT)):
        require_between(tr("The weight"), weight, 0)
    return weight


def _need(features: Features, feature: QgsFeature, field: str) -> float | None:
    with features.blaming(feature, features.field_label(field)):
        return as_density(features.value(feature, field), features.decimal_mark, field)
