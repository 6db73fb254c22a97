"""Whether two nodes are linked. Searches and reports ask the same kernel."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.model import Model
from ..domain.radio import CLEAR_SHARE, Links, Transceiver
from ..domain.sensor import Sensor
from ..runtime.jit import as_int, inner_kernel
from ..visibility.radio.path_loss import free_space_reach_m, path_loss_db
from ..visibility.radio.profile import Path, Profile, path_length_m, path_steps, trace_profile
from ..visibility.radio.ray import fresnel_clearance, ray_over
from ..visibility.radio.wave import Wave
from ..visibility.rays import CLEAR, blocking_step
from ..visibility.scene import Eye, Scene, cell_index, target_rise_m

BY_SIGHT, BY_CLEARANCE, BY_BUDGET = range(3)
# Most pairs fail on a first look at the profile, which strides over it in about this many steps.
_GLANCE_STEPS = 8
_SHORTEST_GLANCED_STEPS = 48
# `send_db` and `hear_db` are its lead over the standard radio.
ANTENNA = np.dtype(
    [("row", np.int64), ("col", np.int64)]
    + [(name, np.float64) for name in ("height_m", "send_db", "hear_db")]
)


def antennas_of(sensors: Sequence[Sensor], links: Links) -> NDArray:
    """Those of the sensors, and then those of the gateways."""
    nodes = [((s.row, s.col, s.kind.height_m), s.kind.radio) for s in sensors]
    nodes += zip(links.gateways, links.gateway_radios)
    return np.array([(*node, *links.lead_db(radio)) for node, radio in nodes], ANTENNA)


class LinkPath(NamedTuple):
    """The way between two antennas, and by how much their radios raise the budget."""

    path: Path
    lead_db: float


class LinkRule(NamedTuple):
    """`Links`, in the form that kernels take."""

    criterion: int
    wave: Wave
    budget_db: float
    reach_m: float  # no longer link holds; infinite if nothing says so

    @classmethod
    def of(cls, links: Links, model: Model, radios: Sequence[Transceiver] = ()) -> LinkRule:
        """`radios` are those of the sensors and relays, which may reach further."""
        reach_m = math.inf if links.range_m is None else float(links.range_m)
        if links.mhz is None:
            return cls(BY_SIGHT, Wave.of_light(model.drop_per_m2), math.nan, reach_m)
        wave = Wave.of(links.mhz, model.body_radius_m)
        if links.budget_db is None:
            return cls(BY_CLEARANCE, wave, math.nan, reach_m)
        leads_db = [links.lead_db(each) for each in (Transceiver(), *radios, *links.gateway_radios)]
        most_db = links.budget_db + np.max(leads_db, axis=0).sum() - model.propagation.offset_db
        reach_m = min(reach_m, free_space_reach_m(wave, float(most_db)))
        return cls(BY_BUDGET, wave, float(links.budget_db), reach_m)


@inner_kernel
def link_between(one: np.void, other: np.void) -> LinkPath:
    """The same whichever `ANTENNA` is named first, so that even its rounding is the same."""
    first = one["row"], one["col"], one["height_m"]
    second = other["row"], other["col"], other["height_m"]
    if first[0] > second[0] or (first[0] == second[0] and first[1] > second[1]):
        first, second = second, first
    lead_db = min(one["send_db"] + other["hear_db"], other["send_db"] + one["hear_db"])
    return LinkPath(Path(first[0], first[1], first[2], second[0], second[1], second[2]), lead_db)


@inner_kernel
def is_linked(scene: Scene, rule: LinkRule, span: LinkPath, profile: Profile) -> bool:
    """Whether a link holds between two antennas that are not on nodata."""
    path, budget_db = span.path, rule.budget_db + span.lead_db
    steps, length_m = path_steps(path), path_length_m(scene, path)
    if steps == 0 or length_m > rule.reach_m:
        return steps == 0
    if rule.criterion == BY_SIGHT:
        return _is_in_sight(scene, path, length_m)
    stride = as_int(steps // _GLANCE_STEPS if steps >= _SHORTEST_GLANCED_STEPS else 1)
    while True:
        if rule.criterion == BY_CLEARANCE:
            holds = clearance_along(scene, rule.wave, path, stride, profile) >= CLEAR_SHARE
        else:
            limit_db = budget_db if stride == 1 else -math.inf
            holds = path_loss_db(scene, rule.wave, path, stride, limit_db, profile) <= budget_db
        if stride == 1 or not holds:
            return holds
        stride = as_int(1)


@inner_kernel
def clearance_along(scene: Scene, wave: Wave, path: Path, stride: int, profile: Profile) -> float:
    """In radii of the first Fresnel zone. A `stride` above 1 gives an upper bound."""
    points, length_m = trace_profile(scene, path, stride, profile), path_length_m(scene, path)
    ray = ray_over(wave, profile, points, length_m, path.start_height_m, path.end_height_m)
    return fresnel_clearance(wave, profile, ray)


@inner_kernel
def _is_in_sight(scene: Scene, path: Path, length_m: float) -> bool:
    ground_m = scene.ground_m[cell_index(scene.window, path.start_row, path.start_col)]
    level_m = ground_m + path.start_height_m
    eye = Eye(path.start_row, path.start_col, level_m, path.end_height_m, length_m, 0.0, 180.0)
    end = cell_index(scene.window, path.end_row, path.end_col)
    target_m = target_rise_m(scene, eye, end, length_m**2)
    # Nodes tend to stand high, so what parts them is seldom close to either.
    hint = path_steps(path) // 2
    return blocking_step(scene, eye, path.end_row, path.end_col, target_m, hint) == CLEAR
