"""One annealing run on one subproblem: the kernels of `metropolis`, kept in step."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.monitor import Monitor, checkpoint
from ...search.constraints.connection import Connection
from ...search.constraints.purchase import Ledger
from ...search.constraints.registry import Constraints, constraints_for, holding, keeps_to, state_of
from ...search.constraints.scope import Scope
from ...search.context import Clock
from ...search.layout import NO_POSES, VACANT, Layout, new_layout
from ...search.scoring import losses_of, rebuild
from ...search.subproblem import Subproblem
from ...search.visibility_matrix import VisibilityMatrix
from .aiming import aim_each
from .metropolis import Conditions, State, visit_masts, visit_sensors
from .moves import Moves, Scratch, shares_masts

# Lifting a sensor and putting it back cost about two moves, which this many spread thin.
MOVES_PER_VISIT = 20
# Entries scored by one call of the kernel: a few hundredths of a second.
_ENTRIES_PER_CALL = 2e7
# What a move costs besides its entries.
_ENTRIES_PER_MOVE = 100
# Vacant slots for each sensor, through which a plan can grow.
_VACANCY = 1 / 6
# A mast's move costs some ten of a sensor's, so this takes about a quarter of the time.
_MAST_MOVES_PER_VISIT = 0.6


class SearchSpace(NamedTuple):
    """What all annealers on one subproblem share."""

    subproblem: Subproblem
    moves: Moves
    constraints: Constraints
    has_masts: bool
    has_budget: bool
    least_gain: float  # that a budget is spent on

    @classmethod
    def of(
        cls,
        problem: Problem,
        subproblem: Subproblem,
        moves: Moves,
        fixed: Layout = NO_POSES,
        reserved: float = 0.0,
        private: VisibilityMatrix | None = None,
        least_gain: float = 0.0,
    ) -> SearchSpace:
        constraints = constraints_for(Scope(problem, subproblem.sites, fixed, reserved, private))
        has_budget = problem.goal.budget is not None
        return cls(subproblem, moves, constraints, shares_masts(problem), has_budget, least_gain)

    @property
    def ledger(self) -> Ledger:
        """With nothing bought."""
        return state_of(self.constraints, Ledger)


class Annealer:
    """Poses here name the subproblem's sites by index, and may be vacant."""

    def __init__(
        self, space: SearchSpace, generator: np.random.Generator, clock: Clock, monitor: Monitor
    ) -> None:
        self.space, self.generator, self.clock = space, generator, clock
        self.moves, self.visits, self.progress = space.moves, 0, 0.0
        self._monitor, subproblem = monitor, space.subproblem
        matrix, scratch = subproblem.matrix, Scratch.on(subproblem)
        self.state = State(matrix, subproblem.new_state(), NO_POSES, space.ledger, scratch)
        self.constraints = space.constraints
        row_size = len(matrix.entries) / matrix.row_sizes.size + _ENTRIES_PER_MOVE
        self._visits_per_call = math.ceil(_ENTRIES_PER_CALL / (MOVES_PER_VISIT * row_size))

    @property
    def poses(self) -> Layout:
        """A copy, without the vacant slots."""
        return self.state.poses[self.state.poses["type"] != VACANT]

    @property
    def slot_count(self) -> int:
        return len(self.state.poses)

    @property
    def ledger(self) -> Ledger:
        return self.state.ledger

    @property
    def spent(self) -> int:
        return int(self.space.ledger.money_left - self.ledger.money_left)

    @property
    def redundancy(self) -> int:
        return int(self.state.coverage.exactly.shape[1])

    @property
    def last_gains(self) -> NDArray[np.float32]:
        return self.state.scratch.last_gains

    @property
    def connection(self) -> Connection:
        return state_of(self.constraints, Connection)

    def hold(self, poses: Layout, vacant: int = 1) -> None:
        """Take these poses for the constraints alone. They are not scored before `rescore`."""
        if self.moves.buys:
            count = vacant + int(_VACANCY * len(poses))
            sites = self.generator.integers(len(self.moves.sites), size=count)
            poses = np.concatenate([poses, new_layout(sites, type_ids=VACANT)])
        poses = poses.copy()
        self.constraints = holding(self.space.constraints, self.moves.sites, poses)
        self.state = self.state._replace(poses=poses, ledger=state_of(self.constraints, Ledger))

    def restart(self, poses: Layout, partial_credit: float = 0.0) -> float:
        """Take these poses, and return their gain."""
        self.hold(poses)
        return self.rescore(partial_credit)

    def report(self, progress: float) -> None:
        self.progress = progress
        checkpoint(self._monitor, progress)

    def keep_room(self) -> None:
        """See to it that a plan which may grow has a vacant slot."""
        if self.moves.buys and VACANT not in self.state.poses["type"]:
            self.hold(self.poses)

    def rescore(self, partial_credit: float = 0.0) -> float:
        """Starting afresh also clears the rounding errors of lifting sensors out."""
        coverage = self.state.coverage._replace(partial_credit=partial_credit)
        self.state = self.state._replace(coverage=coverage)
        return rebuild(self.state.matrix, coverage, self.state.poses)

    def is_allowed(self) -> bool:
        return keeps_to(self.constraints, self.moves.sites, self.state.poses)

    def orphan_count(self) -> int:
        """Of the new sensors, those that reach no gateway."""
        return 0 if self.connection is None else self.connection.orphan_count()

    def best_pose(self, sites: NDArray[np.int64], type_id: int) -> Layout:
        """A layout of the one sensor that would add most on those sites, allowed there or not."""
        poses, gains = new_layout(sites, type_ids=type_id), np.empty(len(sites))
        matrix, coverage, _, _, scratch = self.state
        hfov_deg = float(self.moves.reaches[type_id]["hfov_deg"])
        aim_each(matrix, coverage, poses, hfov_deg, scratch.by_sector, gains)
        return poses[[gains.argmax()]]

    def marginal_gains(self) -> NDArray[np.float64]:
        """For each of `poses`."""
        return losses_of(self.state.matrix, self.state.coverage, self.poses)

    def mean_gain(self, gain: float) -> float:
        """Of a sensor, from the gain of all as they stand. Required targets do not inflate it."""
        plain = gain - self.space.subproblem.required_part(self.state.coverage)
        return max(plain, 0.0) / max(len(self.poses), 1)

    def sweep(
        self, rounds: int, conditions: Conditions, moves: Moves | None = None, pinned: int = 0
    ) -> None:
        """Visit every slot but the first `pinned` so many times, and once even if time is up."""
        state, moves = self.state, moves or self.moves
        free = self.slot_count - pinned
        last = self.visits + rounds * free
        while self.visits < last and not (self.clock.is_up() and self.visits >= self.slot_count):
            self.report(self.progress)
            visits = min(last - self.visits, self._visits_per_call)
            shape = visits, MOVES_PER_VISIT, moves.draws_per_move
            draws = self.generator.random(shape, np.float32)
            order = pinned + (self.visits + np.arange(visits)) % free
            visit_sensors(state, self.constraints, moves, conditions, order, draws)
            self.visits += visits
            if self.space.has_masts:
                self._move_masts(math.ceil(_MAST_MOVES_PER_VISIT * visits), conditions, moves)

    def _move_masts(self, count: int, conditions: Conditions, moves: Moves) -> None:
        draws = self.generator.random((count, moves.draws_per_move + 1), np.float32)
        keeping_types = moves._replace(any_types=moves.any_types[:0])
        scratch = np.empty(self.slot_count, np.int64), self.state.poses.copy()
        visit_masts(self.state, self.constraints, keeping_types, conditions, draws, *scratch)
