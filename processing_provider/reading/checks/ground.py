"""States how much of what is to be watched has no ground, or ground that is none."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from ....core.domain.terrain import Terrain
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.crs import is_on_earth
from ...host.log import Log, as_percent
from ...translation import tr
from ..rasters.relief import Relief
from ..targets.weighing import ReadWeights
from .collar import CollarSigns
from .sampling import WeightedSquares

# Under the lowest polder. The few lands that lie lower get a warning that they do not need.
SEA_BED_M = -7.0
# Less than this is a pit, or the rounding of a wall to cells: it is stated, but is no warning.
_NOTABLE_SHARE = 0.005


class GroundCheck:
    """Each share is one of the weight that the DEM's grid holds."""

    def __init__(
        self,
        relief: Relief,
        window: Window,
        read_weights: ReadWeights,
        target_height_m: float,
        log: Log,
    ) -> None:
        self._relief, self._log, self._dem_name = relief, log, relief.dem.name
        self._collar = CollarSigns(relief.dem)
        weight: dict[str, float] = defaultdict(float)
        squares = WeightedSquares(window, read_weights)
        for square, weights in squares:
            surface_m, ground_m, is_water = relief.read(square)
            terrain = Terrain(surface_m, ground_m=ground_m)
            kinds = {
                "all": np.ones(square.shape, bool),
                "nodata": np.isnan(terrain.ground_m),
                "under the sea": terrain.ground_m < 0,
                "deep": terrain.ground_m < SEA_BED_M,
                "zero": surface_m == 0,
            }
            if terrain.has_bare_earth:
                kinds["buried"] = terrain.buries(..., target_height_m)
            if is_water is not None:
                kinds["water"] = is_water
                kinds["shore"] = ~is_water & (terrain.ground_m == relief.water_level_m)
                kinds["zero"] &= ~is_water
                surface_m = np.where(is_water, np.nan, surface_m)
            for kind, cells in kinds.items():
                weight[kind] += float(weights[cells].sum(dtype=float))
            self._collar.add(surface_m)
        self._is_sampled = not squares.is_whole
        self._shares = defaultdict(float, {k: w / weight["all"] for k, w in weight.items()})

    def report(self, is_area_chosen: bool, skips_buried: bool) -> None:
        """Where the user chose no area, the DEM's nodata was never asked for, and is no fault."""
        said = len(self._log.warnings) + len(self._log.notes)
        self._report_nodata(is_area_chosen)
        if self._relief.water_level_m is not None:
            self._report_water(self._relief.water_level_m)
        elif is_on_earth(self._relief.dem.grid.crs):
            self._report_sea_bed()
        self._report_collar()
        self._report_buried(skips_buried)
        if self._is_sampled and len(self._log.warnings) + len(self._log.notes) > said:
            self._log.note(tr("The area is large, so the shares of its ground are from a sample."))

    def _report_nodata(self, is_area_chosen: bool) -> None:
        share = self._shares["nodata"]
        if share and is_area_chosen:
            what = tr("what is to be watched where the ground has no height")
            remedy = tr(
                'If that nodata is water, set "Water level" (WATER_LEVEL, Advanced). '
                "If not, fill the voids or use another DEM."
            )
            if math.isclose(share, 1) and not self._is_sampled:
                message = tr("There is nothing to watch: it all lies on a void (nodata). {remedy}")
                raise InputError(message.format(remedy=remedy))
            self._log.omit(what, share, remedy)
        elif share:
            message = tr(
                '{share} of "{dem}" has no height, and is not watched. If that is water to '
                'watch, set "Water level" (WATER_LEVEL, Advanced).'
            )
            self._log.note(message.format(share=as_percent(share), dem=self._dem_name))

    def _report_water(self, level_m: float) -> None:
        message = tr("{share} of what is watched is water, at {level:g} m.")
        self._log.note(message.format(share=as_percent(self._shares["water"]), level=level_m))
        if self._shares["shore"] > max(self._shares["water"], _NOTABLE_SHARE):
            message = tr(
                "{share} of what is watched lies at exactly the water level, so it counts as land "
                "and may hold sensors. If it is water, set the level to {level:g}."
            )
            share = as_percent(self._shares["shore"])
            self._log.warn(message.format(share=share, level=level_m + 0.01))

    def _report_sea_bed(self) -> None:
        if self._shares["deep"] >= _NOTABLE_SHARE:
            message = tr(
                '{share} of what is watched lies below sea level in "{dem}", and counts as dry '
                'land. If it is a sea bed, set "Water level" (WATER_LEVEL, Advanced) to 0.'
            )
            share = as_percent(self._shares["under the sea"])
            self._log.warn(message.format(share=share, dem=self._dem_name))

    def _report_collar(self) -> None:
        if self._shares["zero"] and self._collar.show_a_collar():
            message = tr(
                '{share} of what is watched has a height of exactly 0 in "{dem}", and counts as '
                "land. It looks like the collar that a warp or a clip leaves. If so, set 0 as "
                "nodata (Layer Properties, Transparency), or warp again with a nodata value. If "
                'it is the sea, set "Water level" (WATER_LEVEL, Advanced) to 0.01.'
            )
            share = as_percent(self._shares["zero"])
            self._log.warn(message.format(share=share, dem=self._dem_name))

    def _report_buried(self, skips_buried: bool) -> None:
        share = self._shares["buried"]
        if not share:
            return
        if skips_buried:
            message = tr('Targets inside the obstacles of "{dem}" are left out ({share}).')
        else:
            message = tr(
                '{share} of what is watched lies inside the obstacles of "{dem}", where it can '
                'hardly be seen. To watch only the rest, tick "Leave out targets inside '
                'obstacles" (SKIP_BURIED, Advanced).'
            )
        say = self._log.note if skips_buried or share < _NOTABLE_SHARE else self._log.warn
        say(message.format(share=as_percent(share), dem=self._dem_name))
