"""The Automatic method: simulated annealing with incremental scoring, from coarse to fine.

1. A draft on few sites gives a usable answer at once.
2. Independent cooling runs explore many sites, against sampled targets.
3. The best of them are refined on the sites round each sensor, against finer targets.
4. Azimuths and tilts are polished on the exact model.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from ..monitor import Monitor
from ..options import Effort
from ..problem import Problem
from ..search.candidates import spread_sites
from ..search.job import Job
from ..search.layout import Layout, new_layout
from ..search.metropolis import Cooling, Outcome, cool
from ..search.moves import Moves
from ..search.polish import polish
from ..search.ranking import estimate_gain, fine_stride
from ..search.refine import Round, refine
from ..search.spacing import Rules, no_room_error, room_for
from ..search.stage import Stage
from ..search.targets import Sampler


class _Work(NamedTuple):
    """Small layouts gain more from restarts than from long runs, so some amounts are shared."""

    sites_per_sensor: int
    least_sites: int
    moves_per_sensor: int
    sensors_to_explore: int  # over all restarts
    least_restarts: int
    sensors_to_refine: int = 0  # over all finalists
    finest_rounds: int = 0
    refining_moves_per_sensor: int = 0


_DRAFT = _Work(20, 300, 400, 0, 1)
_WORK = {
    Effort.QUICK: _Work(60, 1500, 3000, 30, 1, 0, 1, 600),
    Effort.STANDARD: _Work(150, 4000, 16_000, 160, 2, 24, 3, 2000),
    Effort.THOROUGH: _Work(400, 12_000, 80_000, 400, 4, 80, 6, 5000),
}
_MOST_RESTARTS = 48
_MOST_SITES = 150_000
_JUMPS = 0.02
_HOT, _COLD = 0.03, 2e-4
_WARM, _FROZEN = 0.002, 2e-5
_RADIUS = 3


def place(problem: Problem, sampler: Sampler, job: Job) -> Layout:
    room = room_for(problem)
    if len(room) < problem.sensor_count:
        raise no_room_error(problem, len(room))
    work = _WORK[Effort(job.options.effort)]

    # The draft is all that there is if time runs out, so it may use all of it.
    drafting = job.part(0, 0.04, quiet=True).with_clock(job.clock)
    drafts, _ = _explore(problem, sampler, new_layout(room), _DRAFT, drafting)
    best = _best_first(problem, sampler, drafts, job.part(0.04, 0.05))[0]
    if job.is_out_of_time():
        return best

    layouts, site_stride = _explore(problem, sampler, best, work, job.part(0.05, 0.55))
    finalists = max(work.sensors_to_refine // problem.sensor_count, 1)
    layouts = _best_first(problem, sampler, [*layouts[: 2 * finalists], best], job.part(0.55, 0.57))

    rounds = _rounds(sampler, site_stride, work)
    job.monitor.log(f"Refining in {len(rounds)} rounds, down to single cells of the DEM.")
    for done, plan in enumerate(rounds):
        if job.is_out_of_time():
            break
        part = job.part(0.57 + 0.37 * done / len(rounds), 0.57 + 0.37 * (done + 1) / len(rounds))
        layouts = refine(problem, sampler, layouts[:finalists], plan, part.part(0, 0.95))
        layouts = _best_first(problem, sampler, layouts, part.part(0.95, 1))
        finalists = math.ceil(finalists * 2 / 3)
    return polish(problem, layouts[0], job.part(0.94, 1))


def _explore(
    problem: Problem, sampler: Sampler, start: Layout, work: _Work, job: Job
) -> tuple[list[Layout], int]:
    """The layouts of all restarts, best first, and the stride of the sites."""
    count = problem.sensor_count
    wanted = min(max(work.sites_per_sensor * count, work.least_sites), _MOST_SITES)
    keys, site_stride = spread_sites(problem, sampler, wanted)
    stage = Stage(
        problem, sampler, _coarse_stride(problem, sampler), job.part(0, 0.3), start["site"], keys
    )
    job.monitor.log(f"Searching {stage.describe()}.")

    moves = Moves.on(stage, problem, site_stride, sampler.range_cells / 2, _JUMPS)
    cooling = Cooling(work.moves_per_sensor, _HOT, _COLD, from_scratch=True)
    restarts = min(max(work.sensors_to_explore // count, work.least_restarts), _MOST_RESTARTS)
    part = job.part(0.3, 1)
    run = functools.partial(
        _restart, stage, moves, Rules.of(problem), start, cooling, part.detached()
    )
    outcomes = list(job.workers.map(run, range(restarts), restarts, part.monitor, stage.run_bytes))
    for outcome in outcomes:
        job.journal.count(outcome.evaluations, outcome.was_hurried)
    return [outcome.layout for outcome in sorted(outcomes, key=lambda o: -o.gain)], site_stride


def _restart(
    stage: Stage,
    moves: Moves,
    rules: Rules,
    start: Layout,
    cooling: Cooling,
    job: Job,
    number: int,
    monitor: Monitor,
) -> Outcome:
    random = job.random(cooling.moves_per_sensor, number)
    return cool(stage, moves, rules, start, cooling, random, job.clock.share(1), monitor)


def _coarse_stride(problem: Problem, sampler: Sampler) -> int:
    """A longer range meets more detail, and a narrow field of view holds fewer of the targets."""
    narrowness = np.clip(120 / problem.kind.hfov_deg, 1, 8)
    return sampler.stride_for(np.clip(12 * sampler.range_cells, 400, 4000) * narrowness)


def _rounds(sampler: Sampler, site_stride: int, work: _Work) -> list[Round]:
    strides = []
    while site_stride > _RADIUS:
        site_stride = math.ceil(site_stride / _RADIUS)
        strides.append(site_stride)
    strides += [1] * work.finest_rounds
    cooling = Cooling(work.refining_moves_per_sensor, _WARM, _FROZEN, from_scratch=False)
    return [
        Round(number, stride, _RADIUS if stride == 1 else 2, fine_stride(sampler), cooling)
        for number, stride in enumerate(strides)
    ]


def _best_first(
    problem: Problem, sampler: Sampler, layouts: list[Layout], job: Job
) -> list[Layout]:
    """Judged on fine targets, as a search flatters its layouts on its own."""
    layouts = list({layout.tobytes(): layout for layout in layouts}.values())
    gains = [
        estimate_gain(problem, sampler, layout, job.part(i / len(layouts), (i + 1) / len(layouts)))
        for i, layout in enumerate(layouts)
    ]
    order = np.argsort(np.negative(gains), kind="stable")
    job.found(layouts[order[0]], gains[order[0]], milestone=True)
    return [layouts[index] for index in order]
