"""What a type collects on each of its sites, if every detection of a target earns its price."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import as_int, inner_kernel, kernel
from ..sensing.detection import Offset, in_view, offset_to
from ..sensing.footprint import Footprint
from ..sensing.membership import Optics
from ..sensing.picture import axes_of
from ..sensing.sightlines import eye_on
from ..sensing.world import Places, World, target_of
from .aiming import LEAD, AimedSight, best_aim, set_lead
from .compass import Compass, add_worth, take_ceiling
from .demand_points import DemandPoints
from .sightings import Sightings
from .viewer import CALL_WORK, optics_for
from .work_limit import WorkLimit

# No aim collects more than `most`. The one given collects `found`.
QUOTE = np.dtype([(name, np.float64) for name in ("most", "found", "azimuth_deg", "tilt_deg")])
# Aims are searched only where they could beat this share of the best profit so far.
_RIVAL_SHARE = 0.6
_SITE_WORK, _LEAD_WORK, _BOX_WORK = 30, 80, 100
# With fewer sightings, to search the aims is as quick as to find a ceiling first.
_MANY_ENTRIES, _COMPASS_WORK, _SECTOR_WORK = 12, 800, 15
_CRISP_WORK, _SOFT_WORK, _PICTURE_WORK = 7, 30, 10


class _Table(NamedTuple):
    world: World
    optics: Optics
    sites: NDArray
    places: Places
    sightings: Sightings


class Pricing:
    """For one type, with its sites and their sightings."""

    def __init__(
        self, demand_points: DemandPoints, type_id: int, sites: NDArray, sightings: Sightings
    ) -> None:
        problem = demand_points.problem
        sensor_type = problem.catalogue[type_id].kind
        optics = optics_for(problem, sensor_type)
        self._table = _Table(demand_points.world, optics, sites, demand_points.places, sightings)
        self._sight, self._compass = AimedSight.of(optics), Compass.of(optics)
        self.is_aimed = sensor_type.has_aim
        self.counts = np.diff(sightings.starts)
        self._leads = np.empty(self.counts.max() if self.is_aimed else 0, LEAD)

    def quote(
        self, indices: NDArray[np.int64], prices: NDArray, charges: NDArray, work_limit: WorkLimit
    ) -> NDArray:
        """`QUOTE` records for those sites. They are closest where they pass the `charges`."""
        quotes, done = np.zeros(len(indices), QUOTE), 0
        while done < len(indices):
            done, work = _collect(self._table.sightings, indices, done, prices, quotes)
            work_limit.spend(work)
        if not self.is_aimed:
            quotes["found"] = quotes["most"]
            return quotes
        hopeful = np.flatnonzero(quotes["most"] > charges)
        hopeful = hopeful[np.argsort((charges - quotes["most"])[hopeful], kind="stable")]
        own, best_profit, done = quotes[hopeful], np.zeros(1), 0
        asked = indices[hopeful], charges[hopeful], prices, best_profit
        while done < len(hopeful) and not work_limit.is_spent():
            done, work = _aim(
                self._table, self._sight, self._compass, self._leads, *asked, done, own
            )
            work_limit.spend(work)
        quotes[hopeful] = own
        return quotes

    def footprint(self, index: int, azimuth_deg: float, tilt_deg: float) -> Footprint:
        """The targets of a sensor on that site."""
        starts, targets, sighted = self._table.sightings
        own = slice(starts[index], starts[index + 1])
        chances = sighted[own] if len(sighted) else np.ones(self.counts[index], np.float32)
        if not self.is_aimed:
            return Footprint(targets[own], chances)
        chances = chances.copy()
        _turn(self._table, index, (azimuth_deg, tilt_deg), chances)
        return Footprint(targets[own][chances > 0], chances[chances > 0])


@kernel
def _collect(
    sightings: Sightings, indices: NDArray[np.int64], done: int, prices: NDArray, quotes: NDArray
) -> tuple[int, int]:
    """As if the sensors looked every way at once, for one call's work."""
    starts, targets, sighted = sightings
    work = 0
    while done < len(indices) and work < CALL_WORK:
        first, stop, total = starts[indices[done]], starts[indices[done] + 1], 0.0
        if len(sighted):
            for entry in range(first, stop):
                total += prices[targets[np.uint64(entry)]] * sighted[np.uint64(entry)]
        else:
            for entry in range(first, stop):
                total += prices[targets[np.uint64(entry)]]
        quotes[done]["most"] = total
        done, work = done + 1, work + _SITE_WORK + stop - first
    return done, work


@kernel
def _aim(
    table: _Table,
    sight: AimedSight,
    compass: Compass,
    leads: NDArray,
    indices: NDArray[np.int64],
    charges: NDArray,
    prices: NDArray,
    best_profit: NDArray,
    done: int,
    quotes: NDArray,
) -> tuple[int, int]:
    """Lower the quotes to what one aim can collect, for one call's work."""
    work, lead_work = 0, _CRISP_WORK if sight.optics.crisp else _SOFT_WORK
    lead_work += _PICTURE_WORK * sight.optics.takes_picture
    while done < len(indices) and work < CALL_WORK:
        quote, enough = quotes[done], charges[done] + _RIVAL_SHARE * best_profit[0]
        entries = table.sightings.starts[indices[done] + 1] - table.sightings.starts[indices[done]]
        if quote["most"] > enough and entries >= _MANY_ENTRIES:
            quote["most"] = min(_ceiling(table, indices[done], prices, compass), quote["most"])
            work += _COMPASS_WORK + entries * _SECTOR_WORK
        if quote["most"] > enough:
            count = _gather(table, indices[done], prices, leads)
            aim, most, boxes = best_aim(sight, leads[:count], enough)
            quote["most"], quote["found"] = min(most, quote["most"]), aim.collected
            quote["azimuth_deg"], quote["tilt_deg"] = aim.azimuth_deg, aim.tilt_deg
            best_profit[0] = max(best_profit[0], aim.collected - charges[done])
            work += count * _LEAD_WORK + boxes * (_BOX_WORK + count * lead_work)
        done += 1
    return done, work


@kernel
def _turn(table: _Table, site: int, aim_deg: tuple, chances: NDArray[np.float32]) -> None:
    """Multiply the chances of the site's sightings by the memberships of pan and tilt."""
    starts, targets, _ = table.sightings
    axes = axes_of(aim_deg[0], aim_deg[1])
    for index in range(len(chances)):
        offset = _line_to(table, site, as_int(targets[starts[site] + index]))
        chances[index] *= in_view(table.optics, axes, offset)


@inner_kernel
def _ceiling(table: _Table, site: int, prices: NDArray, compass: Compass) -> float:
    starts, targets, _ = table.sightings
    for entry in range(starts[site], starts[site + 1]):
        worth = _worth(table.sightings, entry, prices)
        if worth > 0:
            east_m, north_m, up_m, _ = _line_to(table, site, as_int(targets[entry]))
            add_worth(compass, east_m, north_m, up_m, worth)
    return take_ceiling(compass)


@inner_kernel
def _worth(sightings: Sightings, entry: int, prices: NDArray) -> float:
    price = prices[sightings.targets[entry]]
    return price * sightings.chances[entry] if len(sightings.chances) else price


@inner_kernel
def _gather(table: _Table, site: int, prices: NDArray, leads: NDArray) -> int:
    """Fill `leads` with the site's targets that have a price, and return their number."""
    starts, targets, _ = table.sightings
    count = 0
    for entry in range(starts[site], starts[site + 1]):
        worth = _worth(table.sightings, entry, prices)
        if worth > 0:
            east_m, north_m, up_m, _ = _line_to(table, site, as_int(targets[entry]))
            set_lead(leads[count], east_m, north_m, up_m, worth)
            count += 1
    return count


@inner_kernel
def _line_to(table: _Table, site: int, index: int) -> Offset:
    (world, optics, sites, places, _), scene = table, table.world.scene
    row, col, listed = places.rows[index], places.cols[index], places.listed[index]
    target = target_of(world, optics.target_height_m, row, col, listed)
    return offset_to(scene, eye_on(scene, optics, sites[site]), target)
