"""Reads where no new sensor may stand."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsGeometry

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid
from ...parameters.inputs import Inputs
from ...parameters.placement import EXCLUDE
from ...translation import tr
from ..cells.shapes import polygons_of
from ..tables.features import Features


class Exclusion(NamedTuple):
    """`polygons` are in columns and rows."""

    layer_name: str
    polygons: list[QgsGeometry]

    def nothing_left(self, site_count: int) -> InputError:
        message = tr('"{layer}" excludes all {count:,} sites. Allow more sites, or exclude less.')
        return InputError(message.format(layer=self.layer_name, count=site_count))


def read_exclusion(inputs: Inputs, grid: Grid, window: Window) -> Exclusion | None:
    """None where nothing near `window` is excluded."""
    if not inputs.is_set(EXCLUDE):
        return None
    features = Features(inputs.vector(EXCLUDE), grid, inputs.log)
    polygons = list(polygons_of(features, grid, window))
    if not polygons:
        message = tr('"{layer}" has no polygon where sensors could stand, and excludes nothing.')
        inputs.log.warn(message.format(layer=features.layer.name))
        return None
    return Exclusion(features.layer.name, polygons)


def all_in_water() -> InputError:
    return InputError(
        tr("All sites lie in the water. Allow some on land, or lower the water level.")
    )
