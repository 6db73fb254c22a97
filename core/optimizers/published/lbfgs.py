"""L-BFGS from SciPy with a numerical gradient, as in Akbarzadeh et al. (2013)."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
from scipy.optimize import fmin_l_bfgs_b

from ...domain.problem import Problem
from ...runtime.monitor import checkpoint
from ...search.context import Job
from ...search.layout import Layout
from ...search.sampling import Sampler
from ...search.scoring import gain, rebuild, switch
from .encoding import Encoding, Genes, iterations


class _OutOfTimeError(Exception):
    """SciPy has no other way to be stopped within an iteration."""


def standard_cap(sensor_count: int) -> float:
    """Ample: the search nearly always ends by itself before it."""
    return 200 + 10 * sensor_count


def place(problem: Problem, sampler: Sampler, job: Job) -> Layout:
    encoding, job = Encoding(problem, sampler, job.part(0, 0.5)), job.part(0.5, 1)
    stage, start = encoding.stage, encoding.random_start(job.generator())
    views, network = stage.views, stage.new_network()
    best, best_score, calls = stage.layout_of(encoding.poses(start)), -math.inf, 0
    nudges = np.diag(encoding.unit_steps)

    def loss_and_gradient(flat: Genes) -> tuple[float, Genes]:
        nonlocal best, best_score, calls
        genes, calls = flat.reshape(start.shape), calls + 1
        poses = encoding.poses(genes)
        score = rebuild(views, network, poses)
        if score > best_score:
            best, best_score = stage.layout_of(poses), score
            job.found(best, best_score)
        nudged = encoding.poses(genes[:, None] + np.vstack([nudges, -nudges]))
        gains = np.empty(nudged.shape)
        for sensor, trials in enumerate(nudged.tolist()):
            if job.is_out_of_time():
                raise _OutOfTimeError
            checkpoint(job.monitor, 1 - math.exp(-calls / 100))
            switch(views, network, poses, sensor, False)
            gains[sensor] = [gain(views, network, *trial) for trial in trials]
            switch(views, network, poses, sensor, True)
        job.journal.count(1 + gains.size)
        return -score, ((gains[:, 4:] - gains[:, :4]) / (2 * encoding.unit_steps)).ravel()

    cap = iterations(job.options, standard_cap(problem.sensor_count))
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
