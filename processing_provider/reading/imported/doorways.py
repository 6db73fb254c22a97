"""Finds the gap that each door or gate shuts, from the way in which it is drawn.

A door is drawn open: a leaf, and the arc of its swing. It shuts along one radius of that arc, the
one that has a wall at both ends. A door without an arc shuts along a side of its outline.
"""

from __future__ import annotations

from typing import Iterable, Iterator, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry

from ...host.log import Log
from ..cells.shapes import POINT, lines_of
from .elements import Element, Nearby, line_through, merged, point_at

_NARROWEST_M, _WIDEST_M = 0.45, 30.0
# How far from its wall a door's end, or from its swing a frame or a handle, may be drawn.
_SLACK_M = 0.35
_TOUCH_M = 0.05
# How far the jambs may be from a point that marks their gap.
_WIDEST_MARKED_M = 4.0
# GDAL turns by 4° at each corner of an arc; other programs by a little more.
_ARC_STEP_DEG, _SWING_DEG = (0.2, 20.0), (25.0, 190.0)


class Doorway(NamedTuple):
    """`gap` runs from jamb to jamb. It is a point where a door is drawn as one."""

    element: Element
    gap: QgsGeometry


class Doorways(NamedTuple):
    """`rest` are the elements that belong to none."""

    found: list[Doorway]
    rest: list[Element]


class _Swing(NamedTuple):
    element: Element
    hinge: NDArray
    tips: tuple[NDArray, NDArray]
    sector: QgsGeometry


def swinging(elements: Sequence[Element], walls: Nearby, log: Log) -> Doorways:
    swings = [swing for each in elements for swing in _swings_of(each)]
    sectors = Nearby(swing.sector for swing in swings)
    found = []
    for swing in swings:
        log.stop_if_cancelled()
        gaps = [(swing.hinge, tip) for tip in swing.tips]
        for other in (swings[number] for number in sectors.numbers(swing.sector, _SLACK_M)):
            gaps += _of_pair(swing, other)
        found.append(Doorway(swing.element, _best(gaps, walls)))
    rest = [each for each in elements if not _belongs_to(each.geometry, sectors)]
    return Doorways(_without_twins(found), rest)


def plain(elements: Sequence[Element], walls: Nearby, log: Log) -> Doorways:
    """Of doors that are drawn as a line, a box or a point. What touches is one door."""
    points = [each for each in elements if each.geometry.type() == POINT]
    others = [each for each in elements if each.geometry.type() != POINT]
    shapes = Nearby(each.geometry for each in others)
    found, rest = [Doorway(each, _gap_round(each.geometry, walls)) for each in points], []
    for cluster in merged([shape.buffer(_TOUCH_M, 1) for shape in shapes.shapes]):
        log.stop_if_cancelled()
        members = [others[number] for number in shapes.numbers(cluster)]
        edges = [line for each in members for line in lines_of(each.geometry)]
        gaps = list(_sides_of(QgsGeometry.collectGeometry(edges)))
        if len(gaps) == 1:
            gaps += _shut_leaves(gaps[0], walls)
        if gaps:
            found.append(Doorway(members[0], _best(gaps, walls)))
        else:
            rest += members
    return Doorways(found, rest)


def is_in_wall(doorway: Doorway, walls: Nearby) -> bool:
    ends = [QgsGeometry(vertex) for vertex in doorway.gap.vertices()]
    return all(walls.near(end, 2 * _SLACK_M) for end in ends)


def swing_radii(shapes: Iterable[QgsGeometry]) -> list[float]:
    """In their own unit, whatever that is."""
    return [float(np.hypot(*(arc[0] - _centre_of(arc)))) for each in shapes for arc in _arcs(each)]


def _swings_of(element: Element) -> Iterator[_Swing]:
    for arc in _arcs(element.geometry):
        hinge = _centre_of(arc)
        if _NARROWEST_M <= np.hypot(*(arc[0] - hinge)) <= _WIDEST_M / 2:
            yield _Swing(element, hinge, (arc[0], arc[-1]), line_through(hinge, *arc).convexHull())


def _arcs(shape: QgsGeometry) -> Iterator[NDArray]:
    for line in lines_of(shape):
        path = np.array([(point.x(), point.y()) for point in line.asPolyline()])
        if len(path) < 5:
            continue
        steps = np.diff(path, axis=0)
        lengths = np.hypot(*steps.T)
        turns = (np.diff(np.degrees(np.arctan2(*steps.T))) + 180) % 360 - 180
        is_even = np.abs(np.diff(lengths)) <= 0.5 * lengths[1:]
        is_bent = is_even & (np.abs(turns) > _ARC_STEP_DEG[0]) & (np.abs(turns) < _ARC_STEP_DEG[1])
        edges = np.flatnonzero(np.diff(np.concatenate([[0], is_bent, [0]])))
        for first, last in edges.reshape(-1, 2):
            arc = path[first : last + 2]
            if len(arc) > 4 and _SWING_DEG[0] < abs(turns[first:last].sum()) < _SWING_DEG[1]:
                yield arc


def _centre_of(arc: NDArray) -> NDArray:
    chords = arc[[len(arc) // 2, -1]] - arc[0]
    return arc[0] + np.linalg.lstsq(2 * chords, (chords**2).sum(axis=1), rcond=None)[0]


def _of_pair(swing: _Swing, other: _Swing) -> list[tuple[NDArray, NDArray]]:
    """The leaves of a double door meet on the line between their hinges."""
    leaves_m = sum(np.hypot(*(each.tips[0] - each.hinge)) for each in (swing, other))
    meet = any(np.hypot(*(a - b)) < 3 * _TOUCH_M for a in swing.tips for b in other.tips)
    is_straight = abs(np.hypot(*(swing.hinge - other.hinge)) - leaves_m) < 3 * _TOUCH_M
    return [(swing.hinge, other.hinge)] if meet and is_straight else []


def _sides_of(shape: QgsGeometry) -> Iterator[tuple[NDArray, NDArray]]:
    """Of the smallest rectangle round it: its sides and its two axes. And those of a triangle."""
    hull = shape.convexHull()
    box = hull.orientedMinimumBoundingBox()[0] if hull.area() > 1e-6 else hull
    corners = np.array([(each.x(), each.y()) for each in box.vertices()])
    if len(corners) == 5:
        middles = (corners[:-1] + corners[1:]) / 2
        sides = [(middles[0], middles[2]), (middles[1], middles[3]), *zip(corners, corners[1:])]
        own = np.array([(each.x(), each.y()) for each in hull.vertices()])
        sides += zip(own, own[1:]) if len(own) == 4 else []
    else:
        sides = [(corners[0], corners[np.hypot(*(corners - corners[0]).T).argmax()])]
    lengths_m = [np.hypot(*(end - start)) for start, end in sides]
    least_m = max(_NARROWEST_M, 0.45 * max(lengths_m))
    return (side for side, m in zip(sides, lengths_m) if least_m <= m <= _WIDEST_M)


def _shut_leaves(leaf: tuple[NDArray, NDArray], walls: Nearby) -> list[tuple[NDArray, NDArray]]:
    """A single line may be an open leaf, which shuts onto a corner as far from its hinge."""
    hinge = min(leaf, key=lambda end: walls.distance_m(point_at(end), 1.0))
    width_m = np.hypot(*(leaf[1] - leaf[0]))
    if all(walls.near(point_at(end), 2 * _TOUCH_M) for end in leaf):
        return []
    near = walls.near(point_at(hinge), width_m + 2 * _TOUCH_M)
    corners = [np.array([each.x(), each.y()]) for wall in near for each in wall.vertices()]
    gaps = [(hinge, c) for c in corners if abs(np.hypot(*(c - hinge)) - width_m) < 2 * _TOUCH_M]
    return sorted(gaps, key=lambda gap: np.hypot(*(gap[1] - hinge)))


def _gap_round(point: QgsGeometry, walls: Nearby) -> QgsGeometry:
    """From the nearest wall to the one opposite, if the point marks a gap. Else the point."""
    near = walls.near(point, _WIDEST_MARKED_M)
    if not near or walls.near(point, _NARROWEST_M / 2):
        return point
    whole = QgsGeometry.unaryUnion(near)
    jamb, centre = whole.nearestPoint(point).asPoint(), point.asPoint()
    mirrored = QgsGeometry.fromPointXY(centre + (centre - jamb))
    other = whole.nearestPoint(mirrored)
    is_between = other.distance(mirrored) < min(_SLACK_M, jamb.distance(centre))
    return QgsGeometry.fromPolylineXY([jamb, other.asPoint()]) if is_between else point


def _best(gaps: list[tuple[NDArray, NDArray]], walls: Nearby) -> QgsGeometry:
    """An open leaf may lie along a wall, so it helps if the middle is clear of them."""

    def misfit_m(gap: tuple[NDArray, NDArray]) -> float:
        start_m, end_m = (walls.distance_m(point_at(end), 1.0) for end in gap)
        return max(start_m, end_m) - walls.distance_m(point_at((gap[0] + gap[1]) / 2), 0.4) / 2

    return line_through(*min(gaps, key=misfit_m))


def _belongs_to(shape: QgsGeometry, sectors: Nearby) -> bool:
    near = sectors.near(shape, _SLACK_M)
    return bool(near) and QgsGeometry.unaryUnion(near).buffer(_SLACK_M, 2).contains(shape)


def _without_twins(doorways: list[Doorway]) -> list[Doorway]:
    """Both leaves of a double door give its gap, as do both swings of a two-way door."""
    middles = Nearby(each.gap.centroid() for each in doorways)
    return [
        each
        for number, each in enumerate(doorways)
        if middles.numbers(middles.shapes[number], _SLACK_M)[0] == number
    ]
