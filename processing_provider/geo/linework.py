"""The shapes that a drawing of a plan is made of. In all, x is the column and y the row."""

from __future__ import annotations

from typing import NamedTuple, Sequence

from qgis.core import QgsGeometry


class Linework(NamedTuple):
    """`targets` are in the order of the result's, and `views` in that of the sensors.

    A view has an outline for each level of detail that it reaches, each within the one before.
    There are no views where the sensors are no cameras, or see too far for such levels to show.
    """

    obstacles: Sequence[QgsGeometry] = ()
    targets: Sequence[Sequence[QgsGeometry]] = ()
    views: Sequence[Sequence[QgsGeometry]] = ()
    # Obstacles that are seen under or through.
    screens: Sequence[QgsGeometry] = ()
    # Private ground or, where all else is private, the user's own.
    private: Sequence[QgsGeometry] = ()
