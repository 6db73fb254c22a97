"""All constraints as one, for kernels and for Python.

A constraint is a module. Its `state_for(scope)` gives its state, such as a named tuple. Its
inner kernel

    violation(state, sites, poses, sensor, site, offer)

says how badly the layout would break it if that sensor, which is lifted out, took that site
and type: 0 for not at all, and about 1 for a sensor wholly in the wrong. A state that follows
the layout also has the method `emptied(slots)`, and its module the inner kernels
`lift(state, sites, poses, sensor)` and `put` with the same arguments.
"""

from __future__ import annotations

from types import ModuleType
from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.jit import inner_kernel, kernel
from ..layout import Layout
from . import connection, mounting, purchase, spacing
from .scope import Scope

# Each state with the rest, as nested pairs.
Constraints = Any
# Each is compiled again with every one before it, so the largest comes first.
_MODULES = (connection, spacing, mounting, purchase)


def constraints_for(scope: Scope) -> Constraints:
    """Give them to `holding` before use."""
    constraints: Constraints = ()
    for module in reversed(_MODULES):
        constraints = module.state_for(scope), constraints
    return constraints


def holding(constraints: Constraints, sites: NDArray, poses: Layout) -> Constraints:
    """A copy that knows these poses."""
    copy = _emptied(constraints, len(poses))
    _put_all(copy, sites, poses)
    return copy


def state_of(constraints: Constraints, kind: type) -> Any:
    """The state of that type, or None."""
    while constraints and not isinstance(constraints[0], kind):
        constraints = constraints[1]
    return constraints[0] if constraints else None


def is_allowed(problem: Problem, layout: Layout) -> bool:
    """Whether a whole layout keeps every constraint."""
    keys, poses = np.unique(layout["site"]), layout.copy()
    poses["site"], sites = keys.searchsorted(layout["site"]), problem.site_records(keys)
    return keeps_to(holding(constraints_for(Scope(problem, sites)), sites, poses), sites, poses)


def _emptied(constraints: Constraints, slots: int) -> Constraints:
    if not constraints:
        return ()
    state, rest = constraints
    return state.emptied(slots) if hasattr(state, "emptied") else state, _emptied(rest, slots)


@inner_kernel
def _no_violation(
    state: Any, sites: NDArray, poses: Layout, sensor: int, site: int, type_id: int
) -> float:
    return 0.0


@inner_kernel
def _no_change(state: Any, sites: NDArray, poses: Layout, sensor: int) -> None:
    return


# Numba cannot loop over states of different types, so these two nest the calls.
def _sum_of_violations(modules: Sequence[ModuleType]) -> Callable[..., float]:
    if not modules:
        return _no_violation
    first, others = modules[0].violation, _sum_of_violations(modules[1:])

    @inner_kernel
    def total(
        states: Constraints, sites: NDArray, poses: Layout, sensor: int, site: int, type_id: int
    ) -> float:
        own = first(states[0], sites, poses, sensor, site, type_id)
        return own + others(states[1], sites, poses, sensor, site, type_id)

    return total


def _each(name: str, modules: Sequence[ModuleType]) -> Callable[..., None]:
    if not modules:
        return _no_change
    first, others = getattr(modules[0], name, _no_change), _each(name, modules[1:])

    @inner_kernel
    def each(states: Constraints, sites: NDArray, poses: Layout, sensor: int) -> None:
        first(states[0], sites, poses, sensor)
        others(states[1], sites, poses, sensor)

    return each


violation = _sum_of_violations(_MODULES)
lift, put = _each("lift", _MODULES), _each("put", _MODULES)


@kernel
def _put_all(constraints: Constraints, sites: NDArray, poses: Layout) -> None:
    for sensor in range(len(poses)):
        put(constraints, sites, poses, sensor)


@kernel
def keeps_to(constraints: Constraints, sites: NDArray, poses: Layout) -> bool:
    for sensor in range(len(poses)):
        pose = poses[sensor]
        lift(constraints, sites, poses, sensor)
        broken = violation(constraints, sites, poses, sensor, pose["site"], pose["type"])
        put(constraints, sites, poses, sensor)
        if broken > 0:
            return False
    return True
