"""Takes a method to a problem's goal, an effort at a time, until that is met or proved."""

from __future__ import annotations

from ..domain.listed import failed_features
from ..search.context import SearchContext
from ..search.exact_scoring import Score
from ..search.layout import NO_POSES, Layout, count_of
from .cheapest import Descent
from .exact.proving import Proof
from .frontier import Frontier, Trial
from .mounts import on_fewer_mounts
from .pruning import without_spares
from .shortfall import Shortfall, explain, explain_count

# Of the progress bar: each effort's share beside the next one's, and the search's beside a proof.
_LESSER_SHARE, _SEARCH_SHARE = 0.12, 0.85


def meet_goal(frontier: Frontier, proof: Proof | None, context: SearchContext) -> Layout:
    """The most coverage within the limits or, given a coverage to reach, the least cost."""
    problem, descent = frontier.problem, _descent_for(frontier, proof, context)
    if descent and frontier.add(NO_POSES).score.reaches(descent.wanted):
        context.monitor.log(f"The existing sensors already reach {descent.wanted.percent:g}%.")
        return NO_POSES
    frontier.trials.clear()
    chosen, efforts, since = None, frontier.efforts(context.options.effort), 0.0
    if (
        descent
        and proof
        and (cover := proof.least_cover(context.part(0, _LESSER_SHARE))) is not None
    ):
        chosen = frontier.add(cover)
        descent.wanted = min(descent.wanted, chosen.score)
        efforts = [] if proof.is_cheapest else efforts
    for effort in efforts:
        until = _LESSER_SHARE ** (efforts[-1] - effort)
        # A lesser effort takes the time that it would take alone, and a proof what is left.
        stage, since = context.at(effort).part(since, until).with_clock(context.clock), until
        search = stage.part(0, _SEARCH_SHARE).with_clock(context.clock.share(1))
        chosen = descent.pursue(search) if descent else _most_coverage(frontier, search)
        context.stats.keep(chosen.layout)
        is_last = effort == efforts[-1] or _is_complete(frontier, chosen)
        is_last = is_last or context.is_out_of_time()
        if proof and (is_last or proof.may_settle_early()):
            after = stage.part(_SEARCH_SHARE, 1).with_clock(context.clock)
            chosen = frontier.add(proof.work_out(chosen.layout, after))
            is_last = is_last or proof.settles(context)
        if is_last:
            break
    assert chosen is not None  # nosec B101
    layout = chosen.layout
    if frontier.optimizer.takes_start:
        layout = on_fewer_mounts(problem, chosen, context.part(1, 1).with_clock(context.clock))
    if descent and not problem.goal.is_reached_by(chosen.score.percent):
        room = descent.most if descent.most < frontier.grid.most else None
        has_stalled = descent.has_stalled or len(efforts) == 0
        shortfall = Shortfall(chosen.score.percent, count_of(problem, layout), room, has_stalled)
        reachable = proof.reachable if proof else None
        context.monitor.warn(explain(problem, shortfall, reachable, context.clock.is_up()))
    warning = "" if descent else explain_count(problem, count_of(problem, layout))
    if warning and not context.is_out_of_time():
        context.monitor.warn(warning)
    return layout


def _is_complete(frontier: Frontier, chosen: Trial) -> bool:
    """Whether it covers all, where no cheaper plan is sought."""
    goal, is_crisp = frontier.problem.goal, frontier.problem.model.crisp
    may_save = goal.target_percent is not None or (goal.budget is not None and is_crisp)
    return not may_save and frontier.covers_all(chosen)


def _descent_for(frontier: Frontier, proof: Proof | None, context: SearchContext) -> Descent | None:
    """A required feature that no site can see is not waited for."""
    problem, passing = frontier.problem, 0
    if problem.goal.target_percent is None:
        return None
    reachable = (
        proof.find_reachable(context.part(0, 0).with_clock(context.clock)) if proof else None
    )
    if reachable is not None:
        passing = -len(failed_features(problem.targets.listed, reachable.listed))
    wanted = Score(passing, problem.goal.target_percent)
    return Descent(frontier, wanted, reachable.ceiling_percent if reachable else 100.0)


def _most_coverage(frontier: Frontier, context: SearchContext) -> Trial:
    """With a budget, what is as good may be had for less once all that can be seen is seen."""
    problem, grid = frontier.problem, frontier.grid
    frontier.search(None, context.part(0, 0.9).with_clock(context.clock))
    best, after = frontier.best(), context.part(0.9, 1, quiet=True).with_clock(context.clock)
    if problem.goal.budget is None or problem.model.signal is not None:
        return best
    if best.score.percent <= context.stats.existing_percent and not problem.targets.has_required:
        return frontier.add(NO_POSES)
    best = frontier.add(without_spares(problem, best.layout, best.score, after))
    if problem.model.crisp and (best.size + grid.least <= grid.most or frontier.covers_all(best)):
        return Descent(frontier, best.score).pursue(after)
    return best
