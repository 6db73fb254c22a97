"""Gathers the shapes that the drawings need."""

from __future__ import annotations

from qgis.core import QgsGeometry

from ...core.domain.sensor import SensorType
from ...core.views import view_reach_m
from ..geo.density import DORI
from ..geo.detail import levels_of
from ..geo.linework import Linework
from ..outputs.base import Subject
from ..outputs.files.outlines import smooth_outline
from ..reading.study.views import read_view
from .overview import OBSTACLE_M, pictured_window

# Beyond this a view is a speckle of hillsides, which a picture shows better than outlines do.
_FARTHEST_CELLS = 2000


def linework_of(subject: Subject) -> Linework:
    study = subject.study
    obstacles = study.landscape.obstacles_near(study.grid.window)
    return Linework(
        [*_raised(subject), *(each.shape.geometry for each in obstacles)],
        [each.feature.parts for each in study.targets.all] if study.targets else [],
        _views(subject) if shows_detail(subject) else [],
        [each.geometry for each in study.landscape.screens],
        study.private.polygons if study.private else [],
    )


def shows_detail(subject: Subject) -> bool:
    """Whether the levels of detail say something of this plan, as they do not of a fire camera."""
    study, kinds = subject.study, {each.kind for each in subject.deployment.on_grid}
    farthest_m = _FARTHEST_CELLS * min(study.cell.width_m, study.cell.height_m)
    return (
        subject.model.signal is None
        and any(map(_detects_people, kinds))
        and all(view_reach_m(kind, subject.model, study.least_need) < farthest_m for kind in kinds)
    )


def _detects_people(kind: SensorType) -> bool:
    """Over most of its range."""
    return bool(kind.pixels) and 2 * kind.range_for(DORI["detect"]) > kind.range_m


def _raised(subject: Subject) -> list[QgsGeometry]:
    """The outlines of what the DEM itself has on its bare earth."""
    study = subject.study
    window = pictured_window(study, subject.deployment)
    if not (study.relief.has_bare_earth and max(window.shape) <= _FARTHEST_CELLS):
        return []
    surface_m, ground_m, _ = study.relief.read(window)
    if ground_m is None:
        return []
    return list(smooth_outline(surface_m - ground_m > OBSTACLE_M, window).asGeometryCollection())


def _views(subject: Subject) -> list[list[QgsGeometry]]:
    views = []
    for sensor in subject.deployment.on_grid:
        subject.log.stop_if_cancelled()
        view = read_view(subject.study, sensor, subject.model)
        levels = levels_of(view)
        views.append([smooth_outline(levels > low, view.window) for low in range(levels.max())])
    return views
