"""Metropolis's rule, on single sensors and on whole masts."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import as_bool, as_int, inner_kernel, kernel
from ...search.constraints.purchase import Ledger, can_buy, marginal_cost
from ...search.constraints.registry import Constraints, lift, put, violation
from ...search.layout import VACANT, Layout, Pose, pose_of
from ...search.scoring import CoverageState, marginal_gain, toggle
from ...search.visibility_matrix import VisibilityMatrix
from .aiming import best_azimuth
from .moves import (
    ACCEPTANCE,
    HOP,
    JUMP,
    STEP,
    Moves,
    Scratch,
    choose_move,
    propose,
)

# The penalty of a search that keeps every constraint all the way.
FORBIDDEN = 1e9
# A sensor in violation is hotter by this share of the penalty, so that it wanders until it is free.
_UNREST = 0.08


class Conditions(NamedTuple):
    """A pose is worth its marginal gain, less its charges and `penalty` times its violation."""

    temperature: float
    penalty: float = FORBIDDEN
    price: float = 0.0  # the charge for a unit of money
    # The charge for being in the plan at all. A negative one fills every slot that it may.
    sensor_charge: float = 0.0
    relay_charge: float = 0.0


class State(NamedTuple):
    """A layout on the move, with all that follows it."""

    matrix: VisibilityMatrix
    coverage: CoverageState
    poses: Layout
    ledger: Ledger  # the one among the constraints
    scratch: Scratch


@kernel
def visit_sensors(
    state: State,
    constraints: Constraints,
    moves: Moves,
    conditions: Conditions,
    order: NDArray[np.int64],
    draws: NDArray[np.float32],
) -> None:
    """Lift each sensor of `order` in turn, try some moves of it, and put it back."""
    matrix, coverage, poses, ledger, scratch = state
    sites, penalty = moves.sites, conditions.penalty
    for visit in range(len(draws)):
        sensor = order[visit]
        pose = poses[sensor]
        lift(constraints, sites, poses, sensor)
        held, broken = _toggle(state, conditions, sensor, as_bool(False)), 0.0
        if penalty < FORBIDDEN:
            broken = violation(constraints, sites, poses, sensor, pose_of(pose))
        for move in range(draws.shape[1]):
            own = draws[visit, move]
            kind = choose_move(moves, pose, own)
            trial = propose(as_int(kind), moves, matrix, coverage, poses, sensor, own, scratch)
            site, azimuth_deg, tilt_deg, type_id = trial
            if not can_buy(ledger, site, type_id):
                continue
            offered = marginal_gain(matrix, coverage, trial)
            if kind == JUMP:
                scratch.last_gains[type_id, site] = offered
            offered -= charges(ledger, conditions, site, type_id)
            heat = conditions.temperature + (_UNREST * penalty if broken > 0 else 0.0)
            # Heat alone buys nothing, or a large budget would go on useless sensors.
            heat = 0.0 if pose["type"] == VACANT else heat
            bearable_penalty = offered - held + _bearable_loss(heat, own) + penalty * broken
            if bearable_penalty < 0:
                continue
            now_broken = violation(constraints, sites, poses, sensor, trial)
            if penalty * now_broken <= bearable_penalty:
                pose["site"], pose["type"] = site, type_id
                pose["azimuth_deg"], pose["tilt_deg"] = azimuth_deg, tilt_deg
                held, broken = offered, now_broken
        _toggle(state, conditions, sensor, as_bool(True))
        put(constraints, sites, poses, sensor)


@kernel
def visit_masts(
    state: State,
    constraints: Constraints,
    moves: Moves,
    conditions: Conditions,
    draws: NDArray[np.float32],
    mates: NDArray[np.int64],
    saved: Layout,
) -> None:
    """For each row of `draws`, try another site for all the sensors of one.

    One by one they could not go: a spacing, a site's fee or a redundancy holds them together.
    `mates` and `saved` are scratch, as long as the poses.
    """
    matrix, coverage, poses, _, scratch = state
    for attempt in range(len(draws)):
        own = draws[attempt]
        count = _find_mates(poses, int(np.float64(own[-1]) * len(poses)), mates)
        if count < 2:
            continue
        held = 0.0
        for mate in range(count):
            saved[mate] = poses[mates[mate]]
            lift(constraints, moves.sites, poses, mates[mate])
            held += _toggle(state, conditions, mates[mate], as_bool(False))
            poses[mates[mate]]["type"] = VACANT
        kind = choose_move(moves, saved[0], own)
        kind = kind if kind in (JUMP, HOP) else as_int(STEP)
        site = propose(as_int(kind), moves, matrix, coverage, saved, as_int(0), own, scratch)[0]

        offered, placed = 0.0, 0
        while placed < count:
            pose, type_id = poses[mates[placed]], saved[placed]["type"]
            hfov_deg, azimuth_deg = moves.reaches[type_id]["hfov_deg"], pose["azimuth_deg"]
            if kind != STEP and hfov_deg > 0:
                azimuth_deg = best_azimuth(
                    matrix, coverage, site, type_id, hfov_deg, scratch.by_sector
                )
            trial = Pose(site, azimuth_deg, pose["tilt_deg"], type_id)
            if violation(constraints, moves.sites, poses, mates[placed], trial) > 0:
                break
            pose["site"], pose["azimuth_deg"], pose["type"] = site, azimuth_deg, type_id
            offered += _toggle(state, conditions, mates[placed], as_bool(True))
            put(constraints, moves.sites, poses, mates[placed])
            placed += 1
        if placed == count and offered - held + _bearable_loss(conditions.temperature, own) >= 0:
            continue
        for mate in range(placed):
            lift(constraints, moves.sites, poses, mates[mate])
            toggle(matrix, coverage, poses, mates[mate], as_bool(False))
        for mate in range(count):
            poses[mates[mate]] = saved[mate]
            toggle(matrix, coverage, poses, mates[mate], as_bool(True))
            put(constraints, moves.sites, poses, mates[mate])


@inner_kernel
def _find_mates(poses: Layout, sensor: int, mates: NDArray[np.int64]) -> int:
    count = 0
    for other in range(len(poses)):
        if poses[other]["site"] == poses[sensor]["site"] and poses[other]["type"] != VACANT:
            mates[count], count = other, count + 1
    return count


@inner_kernel
def _toggle(state: State, conditions: Conditions, sensor: int, on: bool) -> float:
    """Returns what the sensor is worth. The ledger must be without it."""
    pose = state.poses[sensor]
    own = charges(state.ledger, conditions, pose["site"], pose["type"])
    return toggle(state.matrix, state.coverage, state.poses, sensor, on) - own


@inner_kernel
def charges(ledger: Ledger, conditions: Conditions, site: int, type_id: int) -> float:
    if type_id == VACANT:
        return 0.0
    fixed = conditions.sensor_charge if ledger.is_sensor[type_id] else conditions.relay_charge
    return fixed + conditions.price * marginal_cost(ledger, site, type_id)


@inner_kernel
def _bearable_loss(temperature: float, draws: NDArray[np.float32]) -> float:
    return -temperature * math.log(1.0 - draws[ACCEPTANCE])
