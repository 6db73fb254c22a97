"""A placement problem: what to watch, with what, and under which constraints."""

from __future__ import annotations

import copy
import math
from dataclasses import replace
from functools import cached_property
from typing import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..runtime.errors import InputError, require_between, require_whole
from ..runtime.memory import require_memory_to_optimize
from .cabling import Cabling
from .candidates import Candidates, mounting_heights_m
from .catalogue import Catalogue, Offer
from .goal import Goal
from .listed import ListedTargets
from .model import Model
from .privacy import PrivateGround, filming_model, filming_type
from .radio import Links
from .sensor import NEGLIGIBLE_MEMBERSHIP, Sensor, SensorType, require_range_of_a_cell
from .sites import Keys, SiteCells, SitePoints, Sites, site_records
from .targets import Targets
from .terrain import Terrain, reach_window
from .window import Window

# Finer than any mount, and coarser than the rounding errors that vary with LAPACK's threads.
_ANGLE_DECIMALS = 4
# With fewer, lines of sight from all of them are soon found.
FEW_SITES = 1000


class Problem:
    """Choose sensors, their sites and their aims so as to maximise global coverage,

        Σ w(q) · P(at least K sensors detect q) / Σ w(q),  over all targets q,

    where w is `weights`, K is the model's redundancy, and `existing` sensors count too.
    A target's entry in `needs` is the pixel density at which a camera must show it.
    `listed` are further targets, and the only ones if there are no `weights`.

    `kind` is one type, or a catalogue to choose from. A plan has `sensor_count` sensors, or
    costs at most `budget`; one of the two may be None. It pays for its sensors and relays, their
    `cabling`, and `site_cost` for each site in use that holds no existing sensor.

    New sensors stand on `sites` (by default every cell), never on nodata or inside an
    obstacle. Sensors on different sites are at least `min_spacing_m` apart, a site holds at
    most `sensors_per_site`, and with `only_on_weighted` no sensor stands where w is 0.
    None stands on ground steeper than `max_slope_deg`, or films `private` ground. With `links`,
    each reaches a gateway. Existing sensors off the terrain cover nothing and forward nothing,
    but new ones keep their distance.
    """

    def __init__(
        self,
        terrain: Terrain,
        sensor_count: int | None,
        kind: SensorType | Catalogue = SensorType(),
        model: Model = Model(),
        *,
        weights: ArrayLike | None = None,
        needs: ArrayLike | None = None,
        sites: Sites | None = None,
        existing: Iterable[Sensor] = (),
        min_spacing_m: float = 0.0,
        sensors_per_site: int | None = None,
        only_on_weighted: bool = False,
        budget: float | None = None,
        site_cost: float = 0.0,
        links: Links | None = None,
        listed: ListedTargets | None = None,
        cabling: Cabling | None = None,
        private: PrivateGround | None = None,
        max_slope_deg: float | None = None,
    ) -> None:
        require_between("The minimum spacing", min_spacing_m, 0)
        require_between("The site cost", site_cost, 0)
        if sensors_per_site is not None:
            require_whole("The number of sensors per site", sensors_per_site, 1)
        if max_slope_deg is not None:
            require_between("The greatest slope", max_slope_deg, 0, 90)
        self.terrain, self.model, self.links, self.cabling = terrain, model, links, cabling
        self.goal = Goal(sensor_count, budget)
        self.catalogue = kind if isinstance(kind, Catalogue) else Catalogue([Offer(kind)])
        if sites is not None and sites.spans_m is not None and np.nanmax(sites.spans_m) > 0:
            self.catalogue = self.catalogue.at_three_heights()
        self.existing = tuple(existing)
        self.min_spacing_m, self.site_cost = float(min_spacing_m), float(site_cost)
        self.sensors_per_site = None if sensors_per_site is None else int(sensors_per_site)
        for each in self.catalogue.sensor_kinds:
            require_range_of_a_cell(each, terrain.cell_width_m, terrain.cell_height_m)
        self._require_enough_for_redundancy()
        require_memory_to_optimize(terrain.shape, terrain.has_bare_earth)
        self.targets = Targets(terrain.ground_m, weights, needs, listed)
        self.sites = self._usable(sites, only_on_weighted, max_slope_deg)
        # The same job, in which what a sensor would detect is the private ground that it films.
        self.filming = None if private is None else self._filming(private)

    @property
    def kind(self) -> SensorType:
        """The first type on offer, which is the only one unless there is a catalogue."""
        return self.catalogue[0].kind

    @property
    def sensor_count(self) -> int:
        """For a goal that has one."""
        if self.goal.sensor_count is None:
            raise AttributeError("This problem has a budget, and no number of sensors.")
        return self.goal.sensor_count

    @property
    def weights(self) -> NDArray[np.float32]:
        return self.targets.weights

    @property
    def watched(self) -> Window:
        """The least window that holds every cell with a weight."""
        return self.targets.window

    @property
    def existing_on_terrain(self) -> list[Sensor]:
        return [s for s in self.existing if self.terrain.window.holds(s.row, s.col)]

    @cached_property
    def existing_sites(self) -> NDArray:
        """`SITE` records of the existing sensors, with the keys of the sites that they take."""
        rows = np.array([s.row + 0.5 + s.offset_cells[0] for s in self.existing])
        cols = np.array([s.col + 0.5 + s.offset_cells[1] for s in self.existing])
        keys = [self.sites.key_at(self.terrain, row, col) for row, col in zip(rows, cols)]
        heights_m = [sensor.kind.height_m for sensor in self.existing]
        return site_records(self.terrain, np.array(keys, np.int64), rows, cols, heights_m)

    @cached_property
    def site_fees(self) -> NDArray[np.float64]:
        """Every cost that a usable site has."""
        return np.unique(np.nan_to_num(self.sites.distinct_costs, nan=self.site_cost))

    @property
    def has_site_costs(self) -> bool:
        """Whether some sites are dearer to use than others, or than none."""
        return bool(self.site_fees[-1] > 0) or bool(self.cabling and self.cabling.is_priced)

    @property
    def has_fixed_count(self) -> bool:
        """Whether a plan is just so many sensors of one type, with nothing else to decide."""
        count, (offer, *others) = self.goal.sensor_count, self.catalogue
        if count is None or others or self.goal.budget is not None or self.links is not None:
            return False
        if self.filming is not None:
            return False
        # On few sites a coverage could be sought in the tails of soft edges, which is limited.
        is_sought = self.goal.target_percent is not None and not self.model.crisp
        if is_sought and len(self.sites) < FEW_SITES:
            return False
        return offer.max_count is None or offer.max_count >= count

    @property
    def any_site(self) -> int:
        """The key of a usable site."""
        terrain = self.terrain
        return int(self.sites.spread(terrain, terrain.window, max(terrain.shape) + 1, True)[0])

    def with_count(self, sensor_count: int) -> Problem:
        return self.with_goal(replace(self.goal, sensor_count=sensor_count))

    def with_goal(self, goal: Goal, model: Model | None = None) -> Problem:
        other = copy.copy(self)
        other.goal, other.model = goal, model or self.model
        return other

    def holds_existing(self, keys: Keys) -> NDArray[np.bool_]:
        return np.isin(keys, self.existing_sites["key"])

    def site_records(self, keys: Keys) -> NDArray:
        records = self.sites.records(self.terrain, keys, self.site_cost)
        if self.existing and self.has_site_costs:
            records["cost"][self.holds_existing(keys)] = 0.0
        return records

    def cost_of(self, keys: Keys, type_ids: NDArray[np.int64]) -> float:
        """Of sensors of those types on those sites."""
        keys, sites = np.unique(keys, return_inverse=True)
        own, fees = Candidates.of(self, self.site_records(keys)), np.zeros(len(keys))
        np.maximum.at(fees, sites, own.fees[sites, type_ids])
        # Rounded, so that three at 0.10 cost 0.3.
        return float(f"{math.fsum([*own.costs[sites, type_ids], *fees]):.15g}")

    def reach_m(self, kind: SensorType, negligible: float = NEGLIGIBLE_MEMBERSHIP) -> float:
        """The horizontal distance beyond which a sensor of that type covers no target."""
        return kind.reach_m(self.model.crisp, negligible, self.targets.least_need)

    @property
    def longest_reach_m(self) -> float:
        return max(map(self.reach_m, self.catalogue.sensor_kinds))

    def within_reach_of(self, window: Window) -> Window:
        """The cells of the terrain that a new sensor in `window` could see, or be seen from."""
        grown = window.padded(*self.reach_cells(self.longest_reach_m))
        return grown.intersection(self.terrain.window)

    def reach_cells(self, reach_m: float) -> tuple[int, int]:
        """The rows and the columns that a distance spans, up to all of the terrain's."""
        terrain, nothing = self.terrain, Window(0, 0, 0, 0)
        reach = reach_window(nothing, reach_m, terrain.cell_width_m, terrain.cell_height_m)
        return reach.intersection(terrain.window).shape

    def sensor_on(self, key: int, azimuth_deg: float, tilt_deg: float, offer: int = 0) -> Sensor:
        """A new sensor on the site with that key."""
        sites, kind = self.site_records(np.array([key])), self.catalogue[offer].kind
        site = sites[0]
        if not np.isnan(site["height_m"]):
            kind = replace(kind, height_m=mounting_heights_m(self, sites, [offer]).item())
        sensor = Sensor(
            site["row"],
            site["col"],
            round(azimuth_deg, _ANGLE_DECIMALS) if kind.pans and not kind.relay else 0.0,
            round(tilt_deg, _ANGLE_DECIMALS) if kind.tilts and not kind.relay else 0.0,
            kind,
            offer=int(offer),
        )
        if not isinstance(self.sites, SitePoints):
            return sensor
        offset_cells = (
            float(site["south_m"]) / self.terrain.cell_height_m - sensor.row - 0.5,
            float(site["east_m"]) / self.terrain.cell_width_m - sensor.col - 0.5,
        )
        return replace(sensor, offset_cells=offset_cells, site=int(key))

    def _require_enough_for_redundancy(self) -> None:
        count, existing = self.goal.sensor_count, len(self.existing_on_terrain)
        if count is not None and count + existing < self.model.redundancy:
            raise InputError(
                f"Each target must be seen by {self.model.redundancy} sensors (REDUNDANCY), but "
                f"there would be only {count:,} new and {existing:,} "
                "existing ones in reach. Place more sensors, or lower the redundancy."
            )

    def _usable(
        self, sites: Sites | None, only_on_weighted: bool, max_slope_deg: float | None
    ) -> Sites:
        """The sites on which at least the tallest type can stand."""
        offered = SiteCells(np.ones(self.terrain.shape, bool)) if sites is None else sites
        tallest_m = max(kind.height_m for kind in self.catalogue.sensor_kinds)
        weights = self.targets.by_cell if only_on_weighted else None
        usable = offered.usable(self.terrain, tallest_m, weights)
        if len(usable) == 0:
            on_no_weight = ", on a cell of weight 0" if only_on_weighted else ""
            raise InputError(
                f"No sensor can be placed: of the {len(offered):,} sites that are allowed, each "
                f"is off the DEM, on nodata{on_no_weight} or inside an obstacle. "
                "Allow more sites, exclude less, or mount the sensors higher."
            )
        terrain, cabling = self.terrain, self.cabling
        if max_slope_deg is not None:
            limit_deg = max_slope_deg + 1e-9
            usable = _narrowed(
                usable,
                usable.where(
                    terrain, lambda s: terrain.slopes_deg(s["row"], s["col"]) <= limit_deg
                ),
                f"steeper than {max_slope_deg:g}°. Raise the greatest slope (MAX_SLOPE)",
            )
        if cabling and (cabling.max_m < math.inf or cabling.unreached_routes):
            lowest_m = min(kind.height_m for kind in self.catalogue.sensor_kinds)
            usable = _narrowed(
                usable,
                usable.where(terrain, lambda sites: cabling.may_serve(sites, lowest_m)),
                f"more than {cabling.max_m:,g} m from a hub, with the sensor's height. Add a hub, "
                "allow longer runs (MAX_RUN), or give the cost of a long one (LONG_RUN_COST)",
            )
        return usable

    def _filming(self, private: PrivateGround) -> Problem | None:
        weights, windows = private.targets(self.terrain, self.targets.by_cell)
        if not weights.any():
            return None
        other = copy.copy(self)
        other.targets = Targets(self.terrain.ground_m, weights, None, windows)
        other.catalogue = Catalogue(
            replace(offer, kind=filming_type(offer.kind, private.px_per_m))
            for offer in self.catalogue
        )
        other.model, other.existing, other.filming = filming_model(self.model), (), None
        other.cabling = None
        return other


def _narrowed(before: Sites, after: Sites, cause_and_remedy: str) -> Sites:
    if len(after) == 0:
        raise InputError(
            f"No sensor can be placed: each of the {len(before):,} usable sites is "
            f"{cause_and_remedy}, or allow other sites."
        )
    return after
