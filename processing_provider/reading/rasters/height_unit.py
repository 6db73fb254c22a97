"""The unit of a raster's heights."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from osgeo import osr

from ...geo.crs import metres_per_unit, wkt_of
from ...host.log import Log
from ...translation import tr
from .band import Band

_FOOT_M = 0.3048
_US_FOOT_M = 1200 / 3937
# By the dialog's choices, of which the first leaves it to the raster.
CHOSEN_UNITS_M = (None, 1.0, _FOOT_M, _US_FOOT_M)
# How bands spell their units, in lower case and with letters only.
_SPELLINGS = {
    r"(m|met(re|er)s?)(asl|amsl|msl|above\w*)?": 1.0,
    r"(international|intl)?(ft|foot|feet)": _FOOT_M,
    r"us(survey)?(ft|foot|feet)|(ft|foot|feet)us|survey(foot|feet)": _US_FOOT_M,
    r"km|kilomet(re|er)s?": 1000.0,
    r"dm|decimet(re|er)s?": 0.1,
    r"cm|centimet(re|er)s?": 0.01,
    r"mm|millimet(re|er)s?": 0.001,
}


class HeightUnit(NamedTuple):
    """`reason` says where the unit comes from. One that is not certain was only assumed."""

    metres: float
    reason: str
    is_certain: bool = True

    @property
    def name(self) -> str:
        names = {1.0: tr("metres"), _FOOT_M: tr("feet"), _US_FOOT_M: tr("US survey feet")}
        for metres, name in names.items():
            if math.isclose(metres, self.metres):
                return name
        return tr("units of {metres:g} m").format(metres=self.metres)


def surface_unit(band: Band, choice: int, log: Log) -> HeightUnit:
    chosen_m = CHOSEN_UNITS_M[choice]
    return _own_unit(band, log) if chosen_m is None else HeightUnit(chosen_m, tr("as chosen"))


def ground_unit(ground: Band, surface: Band, choice: int, log: Log) -> HeightUnit:
    """The DEM's unit, unless the ground's file gives cause to think that its own differs."""
    own, of_surface = _own_unit(ground, log), _own_unit(surface, log)
    if own.is_certain:
        is_alike = of_surface.is_certain and math.isclose(own.metres, of_surface.metres)
    else:
        is_alike = choice != 0 or ground.grid.crs == surface.grid.crs
    if is_alike:
        return surface_unit(surface, choice, log)._replace(reason=tr("like those of the DEM"))
    return own


def announce(unit: HeightUnit, layer_name: str, log: Log) -> None:
    message = tr('Heights of "{layer}" are read in {unit}, {reason}.')
    message = message.format(layer=layer_name, unit=unit.name, reason=unit.reason)
    if unit.is_certain or unit.metres == 1:
        log.log(message)
    else:
        remedy = tr('That is only assumed: if they are metres, set "Unit of heights" (Advanced).')
        log.warn(f"{message} {remedy}")


def _own_unit(band: Band, log: Log) -> HeightUnit:
    declared = band.unit_name
    letters = re.sub("[^a-z]", "", declared.lower())
    for spelling, metres in _SPELLINGS.items():
        if re.fullmatch(spelling, letters):
            return HeightUnit(metres, tr("as its band declares"))
    # QGIS may drop the vertical part of the file's CRS.
    for wkt in filter(None, (wkt_of(band.grid.crs), band.layer.dataset.GetProjection())):
        crs = osr.SpatialReference(wkt)
        if crs.IsVertical():
            return HeightUnit(
                crs.GetTargetLinearUnits("VERT_CS"), tr("as its vertical CRS declares")
            )
    if letters not in ("", "unknown", "none", "unspecified"):
        message = tr('The unit of "{layer}", "{unit}", is no known unit of height, and is ignored.')
        log.warn(message.format(layer=band.layer.name, unit=declared))
    if band.grid.crs.isValid() and not band.grid.crs.isGeographic():
        return HeightUnit(metres_per_unit(band.grid.crs), tr("the unit of its CRS"), False)
    return HeightUnit(1.0, tr("as it declares no unit"), False)
