"""Simulated annealing as in Fig. 8 of Akbarzadeh et al. (2013)."""

from __future__ import annotations

import math

from ...domain.problem import Problem
from ...runtime.monitor import checkpoint
from ...search.context import Job
from ...search.layout import Layout
from ...search.sampling import Sampler
from ...search.scoring import gain, rebuild, switch
from .encoding import Encoding, iterations

_SIGMA = 0.01
_STEPS_BETWEEN_REBUILDS = 1000


def standard_steps(sensor_count: int) -> float:
    """M: a power law fitted to the five rural maps of the paper's Table VI."""
    return 845 * sensor_count**0.76


def place(problem: Problem, sampler: Sampler, job: Job) -> Layout:
    encoding, job = Encoding(problem, sampler, job.part(0, 0.5)), job.part(0.5, 1)
    stage, generator = encoding.stage, job.generator()
    views, network, genes = stage.views, stage.new_network(), encoding.random_start(generator)
    poses = encoding.poses(genes)
    score = best_score = rebuild(views, network, poses)
    best = stage.layout_of(poses)

    steps = iterations(job.options, standard_steps(problem.sensor_count))
    for step in range(1, steps + 1):
        if job.is_out_of_time():
            break
        checkpoint(job.monitor, step / steps)
        job.journal.count(1)
        sensor = int(generator.integers(len(poses)))
        moved = genes[sensor] + generator.normal(0, _SIGMA, 4)
        pose = encoding.poses(moved)
        held = switch(views, network, poses, sensor, False)
        change = gain(views, network, *pose.item()) - held
        # A worse move's chance does not depend on how much worse it is.
        if change > 0 or generator.random() < 0.5 * math.exp(-2 * math.log(2) * step / steps):
            genes[sensor], poses[sensor] = moved, pose
            score += change
        switch(views, network, poses, sensor, True)
        if step % _STEPS_BETWEEN_REBUILDS == 0:
            score = rebuild(views, network, poses)
        if score > best_score:
            best, best_score = stage.layout_of(poses), score
            job.found(best, best_score)
    return best
