"""One cooling run of the Automatic method on a stage."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import as_bool, kernel
from ...runtime.monitor import Monitor, checkpoint
from ...search.constraints.spacing import Spacing, keeps_to, violation_at
from ...search.context import Clock
from ...search.layout import Layout
from ...search.scoring import CoverageState, marginal_gain, rebuild, toggle
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import VisibilityMatrix
from .moves import DRAWS_PER_MOVE, JUMP, Moves, Scratch, choose_move, propose

_MOVES_PER_VISIT = 20
_MOST_LEVELS = 40
# Entries scored by one call of the kernel: a few hundredths of a second.
_ENTRIES_PER_CALL = 2e7
_PARTIAL_CREDIT = 0.5
# What a breach of the spacing costs at the start and at the end, like the temperatures.
_FIRST_PENALTY, _LAST_PENALTY = 0.2, 15.0
_FORBIDDEN = 1e9
# A sensor in breach is hotter by this share of the fine, so that it wanders until it is free.
_UNREST = 0.08


class Cooling(NamedTuple):
    """Temperatures are shares of what an average sensor adds, so they suit any scale."""

    moves_per_sensor: int
    hottest: float
    coldest: float
    from_scratch: bool  # or from a layout that is good already
    # Kept all the way, a tight spacing would lock the sensors in place.
    bends_spacing: bool = False


class Outcome(NamedTuple):
    layout: Layout
    gain: float
    evaluations: int
    was_hurried: bool


def cool(
    subproblem: Subproblem,
    moves: Moves,
    spacing: Spacing,
    start: Layout,
    cooling: Cooling,
    generator: np.random.Generator,
    clock: Clock,
    monitor: Monitor,
) -> Outcome:
    """The best layout met on the way. If time is short, the run cools faster."""
    matrix, state, poses = subproblem.matrix, subproblem.new_state(), subproblem.poses_of(start)
    best_poses, best_gain = poses.copy(), rebuild(matrix, state, poses)
    entries_per_visit = _MOVES_PER_VISIT * (len(matrix.entries) / len(subproblem.sites) + 100)
    visits_per_call = math.ceil(_ENTRIES_PER_CALL / entries_per_visit)
    scratch, visits = Scratch.on(subproblem), 0

    def visit(
        state: CoverageState, moves: Moves, rounds: int, temperature: float, penalty: float
    ) -> None:
        nonlocal visits
        last = visits + rounds * len(poses)
        while visits < last and not (clock.is_up() and visits >= len(poses)):
            checkpoint(monitor, visits / planned_visits)
            shape = min(last - visits, visits_per_call), _MOVES_PER_VISIT, DRAWS_PER_MOVE + 2
            draws = generator.random(shape, np.float32)
            _visit(
                matrix, state, moves, spacing, poses, visits, temperature, penalty, draws, scratch
            )
            visits += len(draws)

    rounds = math.ceil(cooling.moves_per_sensor / _MOVES_PER_VISIT)
    levels = min(max(rounds // 4, 2), _MOST_LEVELS)
    planned_visits = (rounds // levels or 1) * levels * len(poses)
    partial_credit = _PARTIAL_CREDIT if cooling.from_scratch and state.exactly.shape[1] > 1 else 0.0
    credited = state._replace(partial_credit=partial_credit)
    if cooling.from_scratch:
        planned_visits += 2 * len(poses)
        rebuild(matrix, credited, poses)
        visit(credited, moves._replace(shares=np.ones_like(moves.shares)), 2, 0.0, _FORBIDDEN)
    typical_gain = rebuild(matrix, credited, poses) / len(poses)

    level, bends = -1, cooling.bends_spacing and spacing.spacing_m > 0
    while True:
        # Starting afresh also clears the rounding errors of lifting sensors out.
        reached = rebuild(matrix, state, poses)
        if reached > best_gain and (not bends or keeps_to(spacing, moves.sites, poses)):
            best_poses, best_gain = poses.copy(), reached
        if level == levels - 1 or clock.is_up():
            break
        level = min(max(level + 1, int(clock.fraction() * levels)), levels - 1)
        progress = level / (levels - 1)
        now = state._replace(partial_credit=partial_credit * max(1 - 2 * progress, 0.0))
        if now.partial_credit > 0:
            rebuild(matrix, now, poses)
        warmth = cooling.hottest * (cooling.coldest / cooling.hottest) ** progress
        penalty = _FIRST_PENALTY * (_LAST_PENALTY / _FIRST_PENALTY) ** progress * typical_gain
        visit(
            now,
            moves,
            rounds // levels or 1,
            warmth * typical_gain,
            penalty if bends else _FORBIDDEN,
        )
    layout = subproblem.layout_of(best_poses)
    return Outcome(layout, best_gain, visits * _MOVES_PER_VISIT, visits < planned_visits)


@kernel
def _visit(
    matrix: VisibilityMatrix,
    state: CoverageState,
    moves: Moves,
    spacing: Spacing,
    poses: Layout,
    visits_before: int,
    temperature: float,
    penalty: float,
    draws: NDArray[np.float32],
    scratch: Scratch,
) -> None:
    """Lift each sensor in turn, try some moves of it by Metropolis's rule, and put it back.

    A pose is worth its gain, less `fine` times its breach of the rules.
    """
    for visit in range(len(draws)):
        sensor = (visits_before + visit) % len(poses)
        pose = poses[sensor]
        held = toggle(matrix, state, poses, sensor, as_bool(False))
        violation = 0.0
        if penalty < _FORBIDDEN:
            violation = violation_at(spacing, moves.sites, poses, sensor, pose["site"])
        for move in range(draws.shape[1]):
            own = draws[visit, move]
            kind = choose_move(moves, own[DRAWS_PER_MOVE + 1])
            site, azimuth_deg, tilt_deg = propose(
                kind, moves, matrix, state, poses, sensor, own, scratch
            )
            offered = marginal_gain(matrix, state, site, azimuth_deg, tilt_deg)
            if kind == JUMP:
                scratch.last_gains[site] = offered
            heat = temperature + (_UNREST * penalty if violation > 0 else 0.0)
            bearable_loss = -heat * math.log(1.0 - own[DRAWS_PER_MOVE])
            bearable_penalty = offered - held + bearable_loss + penalty * violation
            if bearable_penalty < 0:
                continue
            new_violation = violation
            if site != pose["site"]:
                new_violation = violation_at(spacing, moves.sites, poses, sensor, site)
            if penalty * new_violation <= bearable_penalty:
                pose["site"], pose["azimuth_deg"], pose["tilt_deg"] = site, azimuth_deg, tilt_deg
                held, violation = offered, new_violation
        toggle(matrix, state, poses, sensor, as_bool(True))
