"""Reads the points that sensors report to."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

from qgis.core import QgsFeature, QgsPointXY

from ....core.domain.radio import Node
from ....core.domain.sensor import SensorType
from ....core.domain.window import Window
from ...geo.crs import metres_per_unit
from ...geo.fields import OWN_FIELDS
from ...host.log import listed
from ...parameters.sensor import SENSOR_HEIGHT
from ...translation import tr
from ..cells.shapes import points_of
from ..checks.voids import void_error
from ..sensors.fields import FieldSources
from ..sensors.sources import above_ground_m
from ..study.study_area import StudyArea
from ..tables.features import Features


class Gateway(NamedTuple):
    feature: QgsFeature
    point: QgsPointXY
    node: Node


def standing_gateways(
    features: Features, study: StudyArea, default_height_m: float
) -> list[Gateway]:
    """Those that have ground under them. One on a wall hangs outside it, as a sensor does."""
    rows = features.read()
    heights = _Heights(features, rows, study, default_height_m)
    features.warn_of_z(rows)
    standing, buried, on_voids = [], [], []
    for feature, point, row, col in points_of(features, rows, study.grid):
        cell = math.floor(row), math.floor(col)
        terrain = study.read_terrain(Window.of_cell(*cell))
        if not terrain.has_height((0, 0)):
            features.skip(feature, tr("on nodata"))
            on_voids.append(features.label(feature))
            continue
        height_m = heights.of(feature, float(terrain.ground_m[0, 0]))
        if walls := study.landscape.walls:
            cell = walls.cell_of(row, col, height_m, 0.0)
        if study.read_terrain(Window.of_cell(*cell)).buries((0, 0), height_m):
            buried.append(features.label(feature))
        standing.append(Gateway(feature, QgsPointXY(point.x(), point.y()), Node(*cell, height_m)))
    remedy = tr(
        "A link needs the terrain under it: use a DEM that covers the gateways, or move them."
    )
    if not standing and on_voids:
        raise void_error(tr("No gateway is left."), features, on_voids, study.dem.name)
    if not standing:
        problem = tr("No gateway is left: all lie outside the DEM. {remedy}")
        raise features.none_inside(problem.format(remedy=remedy), study.grid.window)
    features.warn_of_skipped()
    if len({each.feature.id() for each in standing}) < len(rows):
        features.log.warn(remedy)
    if buried:
        message = tr(
            'Inside an obstacle, where little reaches them, in "{layer}": {features}. Give a '
            "height above the bare earth that clears the DEM."
        )
        features.log.warn(message.format(layer=features.layer.name, features=listed(buried)))
    return standing


class _Heights:
    """From any field that could give a sensor's height. It states where each came from."""

    def __init__(
        self, features: Features, rows: Sequence[QgsFeature], study: StudyArea, default_m: float
    ) -> None:
        self._features, self._default_m = features, default_m
        units_m = study.dem.unit.metres, metres_per_unit(study.grid.crs)
        self._sources = FieldSources(features, rows, *units_m).by_name[SENSOR_HEIGHT]

    def of(self, feature: QgsFeature, ground_m: float) -> float:
        features, layer = self._features, self._features.layer.name
        for source in self._sources:
            with features.blaming(feature, source.label):
                given_m = source.read(feature)
                if given_m is None:
                    continue
                height_m = above_ground_m(given_m, ground_m) if source.above_sea else given_m
                SensorType(height_m=height_m)
            message = tr('The gateways of "{layer}" take their heights from the {field}.')
            features.log.note(message.format(layer=layer, field=source.label))
            return height_m
        message = tr('Where "{layer}" gives no "{own}", its gateways are {height:g} m high.')
        own = OWN_FIELDS[SENSOR_HEIGHT]
        features.log.note(message.format(layer=layer, own=own, height=self._default_m))
        return self._default_m
