"""Simulated annealing as in Fig. 8 of Akbarzadeh et al. (2013)."""

from __future__ import annotations

import math

from ...domain.options import Method
from ...domain.problem import Problem
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...search.layout import Layout, Pose
from ...search.sampling import Sampler
from ...search.scoring import marginal_gain, rebuild, toggle
from ..optimizer import Optimizer
from .encoding import Encoding, iterations

# The paper's step, in genes.
_SIGMA = 0.01
# Starting afresh clears the rounding errors of lifting sensors out.
_STEPS_BETWEEN_REBUILDS = 1000


def standard_steps(sensor_count: int) -> float:
    """M: a power law fitted to the five rural maps of the paper's Table VI."""
    return 845 * sensor_count**0.76


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    encoding, context = Encoding(problem, sampler, context.part(0, 0.5)), context.part(0.5, 1)
    subproblem, generator = encoding.subproblem, context.generator()
    matrix, state, genes = (
        subproblem.matrix,
        subproblem.new_state(),
        encoding.random_start(generator),
    )
    poses = encoding.poses(genes)
    score = best_score = rebuild(matrix, state, poses)
    best = subproblem.layout_of(poses)

    steps = iterations(context.options, standard_steps(problem.sensor_count))
    for step in range(1, steps + 1):
        if context.is_out_of_time():
            break
        checkpoint(context.monitor, step / steps)
        context.stats.count(1)
        sensor = int(generator.integers(len(poses)))
        moved = genes[sensor] + generator.normal(0, _SIGMA, 4)
        pose = encoding.poses(moved)
        held = toggle(matrix, state, poses, sensor, False)
        change = marginal_gain(matrix, state, Pose(*pose.item())) - held
        # A worse move's chance does not depend on how much worse it is.
        if change > 0 or generator.random() < 0.5 * math.exp(-2 * math.log(2) * step / steps):
            genes[sensor], poses[sensor] = moved, pose
            score += change
        toggle(matrix, state, poses, sensor, True)
        if step % _STEPS_BETWEEN_REBUILDS == 0:
            score = rebuild(matrix, state, poses)
        if score > best_score:
            best, best_score = subproblem.layout_of(poses), score
            context.found(best, best_score)
    return best


OPTIMIZER = Optimizer(Method.ANNEALING, place)
