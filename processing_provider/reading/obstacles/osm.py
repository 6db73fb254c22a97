"""What OpenStreetMap's tags say of how a feature blocks the view."""

from __future__ import annotations

from typing import Mapping, NamedTuple

from ....core.runtime.errors import InputError
from ...parameters.obstacles import TALLEST_M
from ...translation import tr
from ..tables.numbers import as_number
from ..tables.units import METRES, STOREY_M

# With "_" for ":", as many exports have them.
Tags = Mapping[str, str]

BUILDING, ROOF, BRIDGE, WALL, FENCE = "building", "roof", "bridge", "wall", "fence"
FENCE_OPACITY, BARRIER_M = 0.2, 2.0
ROOF_BASE_M, ROOF_DEPTH_M, BRIDGE_BASE_M, BRIDGE_DEPTH_M = 4.0, 0.5, 5.0, 1.5
_LOW_M = 1.0
_PATH_WIDTH_M, _LANE_WIDTH_M = 2.5, 3.5
# The keys that say what a feature is, the most telling first.
_KEYS = (
    "building barrier entrance amenity leisure highway railway man_made landuse natural waterway "
    "building_part power sport tourism shop boundary place indoor aeroway historic route"
)
_ROOFS = {"roof", "carport", "canopy"}
_TANKS = {"storage_tank", "silo", "gasometer"}
_WALLS = {"wall", "city_wall", "hedge", "noise_barrier", "sound_barrier", "hedge_bank", "yes"}
_FENCES = {"fence", "wire_fence", "wood_fence", "railing", "gate", "sliding_gate"}
_SOLID_FENCES = {"wood", "concrete", "corrugated_metal", "sheet_metal", "panel", "brick", "stone"}
_PATHS = {"footway", "path", "cycleway", "steps", "bridleway", "corridor"}
_WOODS = {"natural=wood", "landuse=forest", "natural=tree_row"}


class Blocker(NamedTuple):
    """`height_m` is None for a building that gives none. A bridge's line has a `width_m`."""

    kind: str
    height_m: float | None
    base_m: float = 0.0
    opacity: float = 1.0
    width_m: float = 0.0
    # Whether its tags give its top, and whether they put that under its base.
    has_height: bool = False
    is_upside_down: bool = False


def main_tag(tags: Tags) -> str:
    """Such as amenity=parking. Empty if no tag says what the feature is."""
    return next((f"{key}={tags[key]}" for key in _KEYS.split() if _has(tags, key)), "")


def is_wood(tags: Tags) -> bool:
    return main_tag(tags) in _WOODS


def is_underground(tags: Tags) -> bool:
    if "underground" in (tags.get("location"), tags.get("parking")) or _has(tags, "tunnel"):
        return True
    storeys = _number(tags, "building_levels")
    is_below = any(tags.get(key, "").startswith("-") for key in ("layer", "level"))
    return not storeys and (is_below or (storeys == 0 and "building_levels_underground" in tags))


def why_no_blocker(tags: Tags) -> str:
    return tr("underground") if is_underground(tags) else main_tag(tags) or tr("no telling tag")


def height_m_of(tags: Tags) -> float | None:
    return _number(tags, "height") or _storeys_m(tags, "building_levels")


def blocker_of(tags: Tags) -> Blocker | None:
    if is_underground(tags):
        return None
    height_m = height_m_of(tags)
    base_m = _number(tags, "min_height") or _storeys_m(tags, "building_min_level")
    if tags.get("building") in _ROOFS or tags.get("man_made") == "canopy":
        usual_m = max(height_m - ROOF_DEPTH_M, height_m / 2) if height_m else ROOF_BASE_M
        return _raised(ROOF, base_m or usual_m, height_m, ROOF_DEPTH_M)
    if _has(tags, "building") or tags.get("man_made") in _TANKS:
        if base_m:
            return _raised(ROOF, base_m, height_m, STOREY_M)
        return Blocker(BUILDING, height_m, has_height=bool(height_m))
    if _has(tags, "bridge") or tags.get("man_made") == "bridge":
        usual_m = max(height_m - BRIDGE_DEPTH_M, height_m / 2) if height_m else BRIDGE_BASE_M
        bridge = _raised(BRIDGE, base_m or usual_m, height_m, BRIDGE_DEPTH_M)
        return bridge._replace(width_m=_width_m(tags))
    barrier = tags.get("barrier")
    if barrier not in _WALLS | _FENCES or (height_m or BARRIER_M) < _LOW_M:
        return None
    is_solid = barrier in _WALLS or tags.get("fence_type") in _SOLID_FENCES
    kind, opacity = (WALL, 1.0) if is_solid else (FENCE, FENCE_OPACITY)
    return _raised(kind, base_m or 0.0, height_m, BARRIER_M)._replace(opacity=opacity)


def assumptions(kind: str) -> str:
    """Of those that give no height."""
    if kind == ROOF:
        return tr("roofs, {:g} m up unless they give a base").format(ROOF_BASE_M)
    if kind == BRIDGE:
        return tr("bridges, {:g} m up unless they give a base").format(BRIDGE_BASE_M)
    words = tr("fences, {:g} m high") if kind == FENCE else tr("walls and hedges, {:g} m high")
    return words.format(BARRIER_M)


def _raised(kind: str, base_m: float, height_m: float | None, depth_m: float) -> Blocker:
    if height_m is not None and height_m > base_m:
        return Blocker(kind, height_m, base_m, has_height=True)
    return Blocker(kind, base_m + depth_m, base_m, is_upside_down=height_m is not None)


def _width_m(tags: Tags) -> float:
    lanes_m = (_number(tags, "lanes") or 2) * _LANE_WIDTH_M
    return _number(tags, "width") or (_PATH_WIDTH_M if tags.get("highway") in _PATHS else lanes_m)


def _has(tags: Tags, key: str) -> bool:
    return tags.get(key, "no").lower() not in ("no", "none", "false", "f", "0")


def _storeys_m(tags: Tags, key: str) -> float | None:
    return (_number(tags, key) or 0) * STOREY_M or None


def _number(tags: Tags, key: str) -> float | None:
    """None where a mapper wrote what is no number: the user cannot mend that."""
    try:
        value = as_number(tags.get(key), METRES)
    except InputError:
        return None
    return value if value is not None and 0 <= value <= TALLEST_M / STOREY_M else None
