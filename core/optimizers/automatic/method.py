"""The Automatic method: simulated annealing with incremental scoring, from coarse to fine.

1. A draft on few sites gives a usable answer at once.
2. Independent cooling runs explore many sites, against sampled targets.
3. The best of them are refined on the sites round each sensor, against finer targets.
4. Azimuths and tilts are polished on the exact model.
"""

from __future__ import annotations

import functools

import numpy as np

from ...domain.options import Effort
from ...domain.problem import Problem
from ...runtime.monitor import Monitor
from ...search.candidates import spread_sites
from ...search.constraints.packing import no_room_error, room_for
from ...search.constraints.spacing import Rules
from ...search.context import Job
from ...search.layout import Layout, new_layout
from ...search.ranking import estimate_gain, fine_stride
from ...search.sampling import Sampler, describe_stride
from ...search.subproblem import Stage
from .metropolis import Cooling, Outcome, cool
from .moves import Moves
from .polish import polish
from .refine import Round, refine
from .work_budget import BUDGETS, DRAFT, Budget

# Temperatures, as shares of what an average sensor adds.
_HOT, _COLD = 0.04, 5e-4
_WARM, _FROZEN = 0.003, 2e-5


def place(problem: Problem, sampler: Sampler, job: Job) -> Layout:
    room = room_for(problem, job.monitor)
    if len(room) < problem.sensor_count:
        raise no_room_error(problem, len(room))
    budget = BUDGETS[Effort(job.options.effort)]

    # The draft is all that there is if time runs out, so it may use all of it.
    drafting = job.part(0, 0.04, quiet=True).with_clock(job.clock)
    drafts, _ = _explore(problem, sampler, new_layout(room), DRAFT, drafting)
    if job.is_out_of_time():
        return drafts[0]
    draft = _best_first(problem, sampler, drafts, job.part(0.04, 0.05))[0]
    if job.is_out_of_time():
        return draft

    layouts, site_stride = _explore(problem, sampler, draft, budget, job.part(0.05, 0.63))
    finalists = budget.finalists(problem, sampler)
    layouts = [*layouts[: 3 * finalists], draft]
    layouts = _best_first(problem, sampler, layouts, job.part(0.63, 0.65))[:finalists]
    best = _refine(problem, sampler, layouts, site_stride, budget, job.part(0.65, 0.95))
    return polish(problem, best, job.part(0.95, 1))


def _explore(
    problem: Problem, sampler: Sampler, start: Layout, budget: Budget, job: Job
) -> tuple[list[Layout], int]:
    """The layouts of all restarts, best first, and the stride of the sites."""
    target_stride = budget.target_stride(problem, sampler)
    site_count = budget.site_count(problem, sampler, target_stride)
    keys, site_stride = spread_sites(problem, sampler, site_count)
    stage = Stage(problem, sampler, target_stride, job.part(0, 0.3), start["site"], keys)
    job.monitor.log(f"Searching {stage.describe()}.")

    restarts, moves_per_sensor = budget.runs(problem, stage)
    moves = Moves.on(stage, problem, site_stride, sampler.range_cells / 2, roams=True)
    cooling = Cooling(moves_per_sensor, _HOT, _COLD, from_scratch=True)
    job = job.part(0.3, 1)
    run = functools.partial(
        _restart, stage, moves, Rules.of(problem), start, cooling, job.detached()
    )
    outcomes = list(job.workers.map(run, range(restarts), restarts, job.monitor, stage.run_bytes))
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
    generator = job.generator(cooling.moves_per_sensor, number)
    # A run that bends the spacing does better, but may fail to straighten it again.
    cooling = cooling._replace(bends_spacing=number % 2 == 0)
    return cool(stage, moves, rules, start, cooling, generator, job.clock.share(1), monitor)


def _refine(
    problem: Problem,
    sampler: Sampler,
    finalists: list[Layout],
    site_stride: int,
    budget: Budget,
    job: Job,
) -> Layout:
    """Each round looks at sites closer together, and drops the worst of the finalists."""
    rounds = budget.rounds(problem, sampler, site_stride)
    cooling = Cooling(budget.refining_moves_per_sensor, _WARM, _FROZEN, from_scratch=False)

    job.monitor.log(
        f"Refining on sites down to single cells, with {describe_stride(fine_stride(sampler))}."
    )
    for number, (stride, radius) in enumerate(rounds):
        if job.is_out_of_time():
            break
        part = job.part(number / len(rounds), (number + 1) / len(rounds))
        plan = Round(number, stride, radius, fine_stride(sampler), cooling)
        refined = refine(problem, sampler, finalists, plan, part.part(0, 0.95))
        if stride == 1 and all(map(np.array_equal, refined, finalists)):
            break
        refined = _best_first(problem, sampler, refined, part.part(0.95, 1))
        finalists = refined[: max(len(finalists) * 2 // 3, 1)]
    return finalists[0]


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
