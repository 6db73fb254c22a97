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
from ...search.constraints.packing import feasible_sites, infeasible_error
from ...search.constraints.spacing import Spacing
from ...search.context import SearchContext
from ...search.layout import Layout, new_layout
from ...search.ranking import estimate_gain, fine_stride
from ...search.sampling import Sampler, describe_stride
from ...search.subproblem import Subproblem
from .metropolis import Cooling, Outcome, cool
from .moves import Moves
from .polish import polish
from .refine import Round, refine
from .work_budget import BUDGETS, DRAFT, WorkBudget

# Temperatures, as shares of what an average sensor adds.
_HOT, _COLD = 0.04, 5e-4
_WARM, _FROZEN = 0.003, 2e-5


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    room = feasible_sites(problem, context.monitor)
    if len(room) < problem.sensor_count:
        raise infeasible_error(problem, len(room))
    budget = BUDGETS[Effort(context.options.effort)]

    # The draft is all that there is if time runs out, so it may use all of it.
    drafting = context.part(0, 0.04, quiet=True).with_clock(context.clock)
    drafts, _ = _explore(problem, sampler, new_layout(room), DRAFT, drafting)
    if context.is_out_of_time():
        return drafts[0]
    draft = _best_first(problem, sampler, drafts, context.part(0.04, 0.05))[0]
    if context.is_out_of_time():
        return draft

    layouts, site_stride = _explore(problem, sampler, draft, budget, context.part(0.05, 0.63))
    finalists = budget.finalists(problem, sampler)
    layouts = [*layouts[: 3 * finalists], draft]
    layouts = _best_first(problem, sampler, layouts, context.part(0.63, 0.65))[:finalists]
    best = _refine(problem, sampler, layouts, site_stride, budget, context.part(0.65, 0.95))
    return polish(problem, best, context.part(0.95, 1))


def _explore(
    problem: Problem, sampler: Sampler, start: Layout, budget: WorkBudget, context: SearchContext
) -> tuple[list[Layout], int]:
    """The layouts of all restarts, best first, and the stride of the sites."""
    target_stride = budget.target_stride(problem, sampler)
    site_count = budget.site_count(problem, sampler, target_stride)
    keys, site_stride = spread_sites(problem, sampler, site_count)
    subproblem = Subproblem(
        problem, sampler, target_stride, context.part(0, 0.3), start["site"], keys
    )
    context.monitor.log(f"Searching {subproblem.describe()}.")

    restarts, moves_per_sensor = budget.runs(problem, subproblem)
    moves = Moves.on(subproblem, problem, site_stride, sampler.range_cells / 2, roams=True)
    cooling = Cooling(moves_per_sensor, _HOT, _COLD, from_scratch=True)
    context = context.part(0.3, 1)
    run = functools.partial(
        _restart, subproblem, moves, Spacing.of(problem), start, cooling, context.detached()
    )
    outcomes = list(
        context.workers.map(run, range(restarts), restarts, context.monitor, subproblem.run_bytes)
    )
    for outcome in outcomes:
        context.journal.count(outcome.evaluations, outcome.was_hurried)
    return [outcome.layout for outcome in sorted(outcomes, key=lambda o: -o.gain)], site_stride


def _restart(
    subproblem: Subproblem,
    moves: Moves,
    spacing: Spacing,
    start: Layout,
    cooling: Cooling,
    context: SearchContext,
    number: int,
    monitor: Monitor,
) -> Outcome:
    generator = context.generator(cooling.moves_per_sensor, number)
    # A run that bends the spacing does better, but may fail to straighten it again.
    cooling = cooling._replace(bends_spacing=number % 2 == 0)
    return cool(
        subproblem, moves, spacing, start, cooling, generator, context.clock.share(1), monitor
    )


def _refine(
    problem: Problem,
    sampler: Sampler,
    finalists: list[Layout],
    site_stride: int,
    budget: WorkBudget,
    context: SearchContext,
) -> Layout:
    """Each round looks at sites closer together, and drops the worst of the finalists."""
    rounds = budget.rounds(problem, sampler, site_stride)
    cooling = Cooling(budget.refining_moves_per_sensor, _WARM, _FROZEN, from_scratch=False)

    context.monitor.log(
        f"Refining on sites down to single cells, with {describe_stride(fine_stride(sampler))}."
    )
    for number, (stride, radius) in enumerate(rounds):
        if context.is_out_of_time():
            break
        part = context.part(number / len(rounds), (number + 1) / len(rounds))
        plan = Round(number, stride, radius, fine_stride(sampler), cooling)
        refined = refine(problem, sampler, finalists, plan, part.part(0, 0.95))
        if stride == 1 and all(map(np.array_equal, refined, finalists)):
            break
        refined = _best_first(problem, sampler, refined, part.part(0.95, 1))
        finalists = refined[: max(len(finalists) * 2 // 3, 1)]
    return finalists[0]


def _best_first(
    problem: Problem, sampler: Sampler, layouts: list[Layout], context: SearchContext
) -> list[Layout]:
    """Judged on fine targets, as a search flatters its layouts on its own."""
    layouts = list({layout.tobytes(): layout for layout in layouts}.values())
    gains = [
        estimate_gain(
            problem, sampler, layout, context.part(i / len(layouts), (i + 1) / len(layouts))
        )
        for i, layout in enumerate(layouts)
    ]
    order = np.argsort(np.negative(gains), kind="stable")
    context.found(layouts[order[0]], gains[order[0]], milestone=True)
    return [layouts[index] for index in order]
