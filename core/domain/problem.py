"""A placement problem: what to watch, with what, and under which constraints."""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import cached_property
from typing import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, require_between, require_whole
from .model import Model
from .sensor import Sensor, SensorType, require_range_of_a_cell
from .sites import Keys, SiteCells, SitePoints, Sites, site_records
from .targets import NOTHING_TO_WATCH, target_weights
from .terrain import Terrain, reach_window
from .window import Window

MAX_SENSORS = 100_000
# Finer than any mount, and coarser than the rounding errors that vary with LAPACK's threads.
_ANGLE_DECIMALS = 4


class Problem:
    """Place `sensor_count` sensors of one kind so as to maximise global coverage,

        Σ w(q) · P(at least K sensors detect q) / Σ w(q),  over all targets q,

    where w is `weights`, K is the model's redundancy, and `existing` sensors count too.

    New sensors stand on `sites` (by default every cell), never on nodata or inside an
    obstacle. Sensors on different sites are at least `min_spacing_m` apart, a site holds at
    most `sensors_per_site`, and with `only_on_weighted` no sensor stands where w is 0.
    Existing sensors off the terrain cover nothing, but new ones keep their distance.
    """

    def __init__(
        self,
        terrain: Terrain,
        sensor_count: int,
        kind: SensorType = SensorType(),
        model: Model = Model(),
        *,
        weights: ArrayLike | None = None,
        sites: Sites | None = None,
        existing: Iterable[Sensor] = (),
        min_spacing_m: float = 0.0,
        sensors_per_site: int | None = None,
        only_on_weighted: bool = False,
    ) -> None:
        require_whole("The number of sensors", sensor_count, 1, MAX_SENSORS)
        require_between("The minimum spacing", min_spacing_m, 0)
        if sensors_per_site is not None:
            require_whole("The number of sensors per site", sensors_per_site, 1)
        require_range_of_a_cell(kind, terrain.cell_width_m, terrain.cell_height_m)
        self.terrain, self.kind, self.model = terrain, kind, model
        self.sensor_count = int(sensor_count)
        self.existing = tuple(existing)
        self.min_spacing_m = float(min_spacing_m)
        self.sensors_per_site = None if sensors_per_site is None else int(sensors_per_site)

        if self.sensor_count + len(self.existing_on_terrain) < model.redundancy:
            raise InputError(
                f"Each target must be seen by {model.redundancy} sensors (REDUNDANCY), but there "
                f"would be only {self.sensor_count:,} new and {len(self.existing_on_terrain):,} "
                "existing ones in reach. Place more sensors, or lower the redundancy."
            )

        self.weights = target_weights(terrain.ground_m, weights)
        if not self.weights.any():
            raise InputError(NOTHING_TO_WATCH)
        self.watched = Window.around(
            np.flatnonzero(self.weights.any(axis=1)), np.flatnonzero(self.weights.any(axis=0))
        )

        offered = SiteCells(np.ones(terrain.shape, bool)) if sites is None else sites
        self.sites: Sites = offered.usable(
            terrain, kind.height_m, self.weights if only_on_weighted else None
        )
        if len(self.sites) == 0:
            on_no_weight = ", on a cell of weight 0" if only_on_weighted else ""
            raise InputError(
                f"No sensor can be placed: of the {len(offered):,} sites that are allowed, each "
                f"is off the DEM, on nodata{on_no_weight} or inside an obstacle. "
                "Allow more sites, exclude less, or mount the sensors higher."
            )

    def with_count(self, sensor_count: int) -> Problem:
        other = copy.copy(self)
        other.sensor_count = sensor_count
        return other

    @property
    def existing_on_terrain(self) -> list[Sensor]:
        return [s for s in self.existing if self.terrain.window.holds(s.row, s.col)]

    @cached_property
    def existing_sites(self) -> NDArray:
        """`SITE` records of the existing sensors, with the keys of the sites that they take."""
        rows = np.array([s.row + 0.5 + s.offset_cells[0] for s in self.existing])
        cols = np.array([s.col + 0.5 + s.offset_cells[1] for s in self.existing])
        keys = [self.sites.key_at(self.terrain, row, col) for row, col in zip(rows, cols)]
        return site_records(self.terrain, np.array(keys, np.int64), rows, cols, 0.0)

    def site_records(self, keys: Keys) -> NDArray:
        return self.sites.records(self.terrain, keys, self.kind.height_m)

    def within_reach_of(self, window: Window) -> Window:
        """The cells of the terrain that a new sensor in `window` could see, or be seen from."""
        grown = window.padded(*self.reach_cells(self.kind.reach_m(self.model.crisp)))
        return grown.intersection(self.terrain.window)

    def reach_cells(self, reach_m: float) -> tuple[int, int]:
        """The rows and the columns that a distance spans, up to all of the terrain's."""
        terrain, nothing = self.terrain, Window(0, 0, 0, 0)
        reach = reach_window(nothing, reach_m, terrain.cell_width_m, terrain.cell_height_m)
        return reach.intersection(terrain.window).shape

    def sensor_on(self, key: int, azimuth_deg: float, tilt_deg: float) -> Sensor:
        """A new sensor on the site with that key."""
        site = self.site_records(np.array([key]))[0]
        sensor = Sensor(
            site["row"],
            site["col"],
            round(azimuth_deg, _ANGLE_DECIMALS) if self.kind.pans else 0.0,
            round(tilt_deg, _ANGLE_DECIMALS) if self.kind.tilts else 0.0,
            replace(self.kind, height_m=float(site["height_m"])),
        )
        if not isinstance(self.sites, SitePoints):
            return sensor
        offset_cells = (
            float(site["south_m"]) / self.terrain.cell_height_m - sensor.row - 0.5,
            float(site["east_m"]) / self.terrain.cell_width_m - sensor.col - 0.5,
        )
        return replace(sensor, offset_cells=offset_cells, site=int(key))
