"""Longitudes and latitudes as radios, drones and GPS loggers store them."""

from __future__ import annotations

from typing import Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsGeometry, QgsPointXY

from ...translation import tr

# A longitude or latitude past this is too large for millionths of a degree, and for metres.
_SURELY_E7 = 3.6e8, 9e7


class Coding(NamedTuple):
    """`to_degrees` takes an array of longitudes and latitudes, and gives NaN for a misfit."""

    name: str
    to_degrees: Callable[[NDArray], NDArray]

    def decoded(self, geometry: QgsGeometry) -> QgsGeometry:
        moved = QgsGeometry(geometry)
        for index, vertex in enumerate(geometry.vertices()):
            east, north = self.to_degrees(np.array([vertex.x(), vertex.y()]))
            vertex.setX(east)
            vertex.setY(north)
            moved.get().moveVertex(moved.vertexIdFromVertexNr(index)[1], vertex)
        return moved


def is_beyond_degrees(geometry: QgsGeometry) -> bool:
    first = geometry.vertexAt(0)
    return abs(first.y()) > 100 or abs(first.x()) > 400


def coding_of(places: Sequence[QgsPointXY], is_on_dem: Callable[..., bool]) -> Coding | None:
    """The one that puts most places on the DEM. `is_on_dem` takes a longitude and a latitude."""
    stored, codings = np.array([(place.x(), place.y()) for place in places]), _codings()

    def on_earth(coding: Coding) -> NDArray:
        degrees = coding.to_degrees(stored)
        return degrees[(np.abs(degrees) <= (360, 90)).all(axis=1)]

    hits = [sum(is_on_dem(*place) for place in on_earth(each).tolist()) for each in codings]
    if any(hits):
        return codings[int(np.argmax(hits))]
    is_e7 = len(on_earth(codings[0])) == len(stored) and (np.abs(stored) > _SURELY_E7).any()
    return codings[0] if is_e7 else None


def _codings() -> list[Coding]:
    """The commonest first."""

    def whole(per_degree: float) -> Callable[[NDArray], NDArray]:
        return lambda stored: np.where(stored % 1 == 0, stored / per_degree, np.nan)

    return [
        Coding(tr("degrees × 10⁷"), whole(1e7)),
        Coding(tr("degrees × 10⁶"), whole(1e6)),
        Coding(tr("degrees × 10⁵"), whole(1e5)),
        Coding(tr("semicircles, of which 2³¹ make 180°"), whole(2**31 / 180)),
        Coding(tr("thousandths of a second of arc"), whole(3.6e6)),
        Coding(tr("degrees and minutes run together, as in NMEA"), _from_nmea),
    ]


def _from_nmea(stored: NDArray) -> NDArray:
    """4510.5 is 45° 10.5′."""
    degrees, minutes = np.divmod(np.abs(stored), 100)
    return np.where(minutes < 60, np.sign(stored) * (degrees + minutes / 60), np.nan)
