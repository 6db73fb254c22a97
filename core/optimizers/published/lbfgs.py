"""L-BFGS from SciPy with a numerical gradient, as in Akbarzadeh et al. (2013)."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
from scipy.optimize import fmin_l_bfgs_b

from ...domain.options import Method
from ...domain.problem import Problem
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...search.layout import Layout, Pose
from ...search.sampling import Sampler
from ...search.scoring import marginal_gain, rebuild, toggle
from ..optimizer import Optimizer
from .encoding import Encoding, Genes, iterations


class _OutOfTimeError(Exception):
    """SciPy has no other way to be stopped within an iteration."""


def standard_cap(sensor_count: int) -> float:
    """Ample: the search nearly always ends by itself before it."""
    return 200 + 10 * sensor_count


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    encoding, context = Encoding(problem, sampler, context.part(0, 0.5)), context.part(0.5, 1)
    subproblem, start = encoding.subproblem, encoding.random_start(context.generator())
    matrix, state = subproblem.matrix, subproblem.new_state()
    best, best_score, calls = subproblem.layout_of(encoding.poses(start)), -math.inf, 0
    nudges = np.diag(encoding.unit_steps)

    def loss_and_gradient(flat: Genes) -> tuple[float, Genes]:
        nonlocal best, best_score, calls
        genes, calls = flat.reshape(start.shape), calls + 1
        poses = encoding.poses(genes)
        score = rebuild(matrix, state, poses)
        if score > best_score:
            best, best_score = subproblem.layout_of(poses), score
            context.found(best, best_score)
        nudged = encoding.poses(genes[:, None] + np.vstack([nudges, -nudges]))
        gains = np.empty(nudged.shape)
        for sensor, trials in enumerate(nudged.tolist()):
            if context.is_out_of_time():
                raise _OutOfTimeError
            checkpoint(context.monitor, 1 - math.exp(-calls / 100))
            toggle(matrix, state, poses, sensor, False)
            gains[sensor] = [marginal_gain(matrix, state, Pose(*trial)) for trial in trials]
            toggle(matrix, state, poses, sensor, True)
        context.stats.count(1 + gains.size)
        return -score, ((gains[:, 4:] - gains[:, :4]) / (2 * encoding.unit_steps)).ravel()

    cap = iterations(context.options, standard_cap(problem.sensor_count))
    with suppress(_OutOfTimeError):
        fmin_l_bfgs_b(
            loss_and_gradient,
            start.ravel(),
            bounds=[(0, 1), (0, 1), (None, None), (0, 1)] * problem.sensor_count,
            m=20,
            factr=10,
            pgtol=1e-10,
            maxiter=cap,
            maxfun=25 * cap,
        )
    return best


OPTIMIZER = Optimizer(Method.L_BFGS, place)
