"""Reads the hubs and the routes to them, and joins sensors to those."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

import numpy as np
from numpy.typing import NDArray
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY

from ....core.domain.cabling import Cabling, run_m
from ....core.domain.sensor import FULL_HFOV_DEG
from ....core.domain.window import Window
from ....core.runtime.errors import InputError, require_between
from ...geo.cabling import Hub, HubRun
from ...geo.deployment import MappedSensor
from ...geo.grid import CellSize, Grid
from ...host.log import listed
from ...parameters import cabling as names
from ...parameters.inputs import Inputs
from ...parameters.sensor import HORIZONTAL_FOV
from ...translation import tr
from ..cells.shapes import POINT, lines_of, to_cells
from ..radio.budget import RadioSettings
from ..tables.features import Features

# A hub that is further than this from every route was probably meant to lie on one.
_NEAR_ROUTE_M = 10.0


def read_hubs(inputs: Inputs, grid: Grid, cell: CellSize) -> Hubs | None:
    # A planner's dialog has a longest run whether or not there are hubs.
    for name in names.ROUTES, names.RUN_COST, names.LONG_RUN_COST:
        inputs.require_with(name, names.HUBS)
    return Hubs(inputs, grid, cell) if inputs.is_given(names.HUBS) else None


class Hubs:
    """`cabling` counts metres from the corner of the DEM's grid."""

    def __init__(self, inputs: Inputs, grid: Grid, cell: CellSize) -> None:
        self._grid, self._cell_m = grid, np.array([cell.height_m, cell.width_m])
        self._log, features = inputs.log, Features(inputs.vector(names.HUBS), grid, inputs.log)
        parts = self._parts(features, with_points=True)
        if not parts:
            message = tr('"{layer}" has no hub with a place on the map. Check it, and its CRS.')
            raise InputError(message.format(layer=features.layer.name))
        self._hubs = [_hub(features, feature) for feature, _ in parts]
        self._places = [self._in_metres(shape) for _, shape in parts]
        routes = self._read_routes(inputs) if inputs.is_set(names.ROUTES) else []
        if inputs.optional_number(names.MAX_RUN) is None:
            inputs.require_with(names.LONG_RUN_COST, names.MAX_RUN)
        looks_all_round = inputs.optional_number(HORIZONTAL_FOV) == FULL_HFOV_DEG
        self.cabling = Cabling(
            self._places,
            routes,
            cost_per_m=inputs.optional_number(names.RUN_COST) or 0.0,
            max_m=inputs.optional_number(names.MAX_RUN),
            long_cost=inputs.optional_number(names.LONG_RUN_COST),
            per_site=looks_all_round or RadioSettings.of(inputs).signal is not None,
        )

    def cabling_on(self, window: Window) -> Cabling:
        return self.cabling.seen_from(*(window[:2] * self._cell_m))

    def joined(self, sensors: Sequence[MappedSensor]) -> list[MappedSensor]:
        """Each that is to be bought gets its run. That of a site is borne by its highest."""
        cabling, joined = self.cabling, list(sensors)
        served = {each.sensor.cell for each in sensors if each.existing}
        new = [index for index, each in enumerate(sensors) if not each.existing]
        for index in sorted(new, key=lambda index: -sensors[index].sensor.kind.height_m):
            each = sensors[index]
            place_m = self._grid.to_cells(each.point.x(), each.point.y()) * self._cell_m
            (hub,), (way_m,) = cabling.ways(*place_m)
            length_m = float(run_m(way_m, each.sensor.kind.height_m))
            cells = cabling.way_from(*place_m) / self._cell_m
            run = HubRun(
                self._hubs[hub],
                length_m,
                [QgsPointXY(*self._grid.to_map(*cell)) for cell in cells.tolist()],
                cabling.cost_per_m,
                (cabling.long_cost or 0.0) if length_m > cabling.max_m else 0.0,
                not (cabling.per_site and each.sensor.cell in served),
            )
            served.add(each.sensor.cell)
            joined[index] = replace(each, run=run)
        return joined

    def _read_routes(self, inputs: Inputs) -> list[NDArray]:
        """Cut where they cross, and without those from which no hub is reached."""
        features = Features(inputs.vector(names.ROUTES), self._grid, self._log)
        parts, layer = self._parts(features, with_points=False), features.layer.name
        if not parts:
            message = tr('"{layer}" has no lines for the runs to follow. Choose another, or none.')
            raise InputError(message.format(layer=layer))
        network = QgsGeometry.unaryUnion([shape for _, shape in parts])
        routes = list(map(self._in_metres, lines_of(network)))
        trial = Cabling(self._places, routes)
        if cut_off := set(trial.unreached_routes):
            middles = [self._in_metres(line.interpolate(line.length() / 2)) for _, line in parts]
            ways_m = trial.ways(*np.concatenate(middles).T)[1]
            message = tr(
                'No hub is reached along these routes of "{layer}", so no run follows them: '
                "{features}. Extend them to another route, with snapping, or to a hub."
            )
            lost = (features.label(f) for (f, _), way_m in zip(parts, ways_m) if np.isinf(way_m))
            self._log.warn(message.format(layer=layer, features=listed(list(dict.fromkeys(lost)))))
            routes = [route for index, route in enumerate(routes) if index not in cut_off]
        to_routes = Cabling(routes)
        points = ((hub, at) for hub, at in zip(self._hubs, self._places) if len(at) == 1)
        gaps_m = {hub.name: to_routes.ways(*at.T)[1][0] for hub, at in points}
        if far := [f"{name} ({m:,.0f} m)" for name, m in gaps_m.items() if m > _NEAR_ROUTE_M]:
            message = tr(
                'The routes of "{layer}" do not reach these hubs, and the runs go straight for the '
                "last stretch: {hubs}. If they cannot, draw a route to each."
            )
            self._log.warn(message.format(layer=layer, hubs=listed(far)))
        return routes

    def _parts(self, features: Features, with_points: bool) -> list[tuple[QgsFeature, QgsGeometry]]:
        """Lines, and the rings of polygons, in columns and rows."""
        parts = []
        for feature in features.read():
            for part in features.parts(feature):
                shape = to_cells(part, self._grid)
                if part.type() == POINT and not with_points:
                    features.skip(feature, tr("not a line"))
                points = [shape] if part.type() == POINT and with_points else []
                lines = [line for line in lines_of(shape) if line.length() > 0]
                parts += [(feature, each) for each in points + lines]
        features.warn_of_skipped()
        return parts

    def _in_metres(self, shape: QgsGeometry) -> NDArray[np.float64]:
        return np.array([(each.y(), each.x()) for each in shape.vertices()]) * self._cell_m


def _hub(features: Features, feature: QgsFeature) -> Hub:
    supplies = [features.number(feature, field) for field in ("ports", "watts")]
    for field, supply in zip(("ports", "watts"), supplies):
        with features.blaming(feature, features.field_label(field)):
            require_between(tr("What a hub supplies"), supply or 0, 0)
    return Hub(feature.id(), features.site_name(feature) or str(feature.id()), *supplies)
