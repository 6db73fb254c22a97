"""The refusal of features that stand where the DEM has no height."""

from __future__ import annotations

from ....core.runtime.errors import InputError
from ...host.log import listed
from ...translation import tr
from ..tables.features import Features


def void_error(problem: str, features: Features, on_voids: list[str], dem_name: str) -> InputError:
    message = tr(
        'In "{layer}", these stand on a void, where "{dem}" has no height (nodata): {features}. '
        'Move them, fill the void with "Fill nodata", or, if it is water, give the water level '
        "(WATER_LEVEL)."
    ).format(layer=features.layer.name, dem=dem_name, features=listed(on_voids))
    return InputError(f"{problem} {message}")
