"""The length, loss and clearance of the links that routes use, and profiles of the weakest."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..domain.network import Link, LinkProfile
from ..runtime.jit import as_int, kernel
from ..runtime.monitor import Monitor, checkpoint
from ..visibility.radio.path_loss import path_loss_db
from ..visibility.radio.profile import Path, Profile, path_length_m, path_steps, trace_profile
from ..visibility.radio.wave import Wave
from ..visibility.scene import Scene
from .links import BY_BUDGET, BY_SIGHT, LinkRule, clearance_along, link_between

_MOST_PROFILES = 4


def measure_routes(
    scene: Scene, rule: LinkRule, nodes: NDArray, next_node: NDArray[np.int64], monitor: Monitor
) -> tuple[list[Link], list[LinkProfile]]:
    """The link from each node that has a next one, and the profiles of the weakest."""
    profile, links, by_strength = Profile.for_scene(scene), [], []
    for sender in np.flatnonzero(next_node >= 0).tolist():
        checkpoint(monitor, sender / len(next_node))
        receiver = int(next_node[sender])
        length_m, loss_db, clearance, nodata_m, lead_db = _measure(
            scene, rule.wave, nodes, sender, receiver, profile
        )
        strength = lead_db - loss_db if rule.criterion == BY_BUDGET else clearance
        if rule.criterion == BY_SIGHT:
            loss_db = clearance = math.nan
        clearance = clearance if math.isfinite(clearance) else math.nan
        margin_db = rule.budget_db + lead_db - loss_db
        links.append(Link(sender, receiver, length_m, loss_db, margin_db, clearance, nodata_m))
        if math.isfinite(strength):
            by_strength.append((strength, links[-1]))
    weakest = sorted(by_strength)[:_MOST_PROFILES]
    return links, [_profile_of(scene, rule, nodes, link, profile) for _, link in weakest]


def _profile_of(
    scene: Scene, rule: LinkRule, nodes: NDArray, link: Link, profile: Profile
) -> LinkProfile:
    ends = link.sender, link.receiver
    path = Path(*(value for end in ends for value in nodes[end].tolist()[:3]))
    points, steps = _trace(scene, path, profile)
    along, (surface_m, ground_m) = np.linspace(0, 1, steps + 1), np.full((2, steps + 1), np.nan)
    known = np.rint(profile.along[:points] * steps).astype(int)
    surface_m[known], ground_m[known] = profile.surface_m[:points], profile.ground_m[:points]
    bulge_m = link.length_m**2 * along * (1 - along) / (2 * rule.wave.earth_radius_m)

    levels_m = ground_m[[0, -1]] + nodes["height_m"][list(ends)]
    return LinkProfile(
        link,
        distance_m=along * link.length_m,
        surface_m=surface_m + bulge_m,
        ground_m=ground_m + bulge_m,
        ray_m=np.interp(along, [0, 1], levels_m),
        wavelength_m=0.0 if rule.criterion == BY_SIGHT else rule.wave.wavelength_m,
    )


@kernel
def _measure(
    scene: Scene, wave: Wave, nodes: NDArray, sender: int, receiver: int, profile: Profile
) -> tuple[float, float, float, float, float]:
    """A link's length, loss and clearance, its length over nodata, and its radios' lead."""
    path, lead_db = link_between(nodes[sender], nodes[receiver])
    steps, length_m = path_steps(path), path_length_m(scene, path)
    if steps == 0:
        return 0.0, math.nan, math.nan, 0.0, lead_db
    missing = steps + 1 - trace_profile(scene, path, as_int(1), profile)
    loss_db = path_loss_db(scene, wave, path, as_int(1), math.inf, profile)
    clearance = clearance_along(scene, wave, path, as_int(1), profile)
    return length_m, loss_db, clearance, length_m * missing / steps, lead_db


@kernel
def _trace(scene: Scene, path: Path, profile: Profile) -> tuple[int, int]:
    return trace_profile(scene, path, as_int(1), profile), path_steps(path)
