"""All constraints as one, for kernels and for Python.

A constraint is a module. Its `state_for(scope)` gives its state, such as a named tuple. Its
inner kernel

    violation(state, sites, poses, sensor, pose)

says how badly the layout would break it if that sensor, which is lifted out, took that `Pose`:
0 for not at all, and about 1 for a sensor wholly in the wrong. A state that follows the layout
also has the method `emptied(slots)`, and its module the inner kernels
`lift(state, sites, poses, sensor)` and `put` with the same arguments.
"""

from __future__ import annotations

from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ...domain.problem import Problem
from ...runtime.jit import inner_kernel, kernel
from ..layout import Layout, Pose, pose_of
from . import connection, copies, privacy, purchase, spacing
from .scope import Scope

# A state for each module.
Constraints = Any
_MODULES = (purchase, spacing, copies, privacy, connection)


def constraints_for(scope: Scope) -> Constraints:
    """Give them to `holding` before use."""
    return tuple(module.state_for(scope) for module in _MODULES)


def holding(constraints: Constraints, sites: NDArray, poses: Layout) -> Constraints:
    """A copy that knows these poses."""
    copy = tuple(
        state.emptied(len(poses)) if hasattr(state, "emptied") else state for state in constraints
    )
    _put_all(copy, sites, poses)
    return copy


def state_of(constraints: Constraints, kind: type) -> Any:
    """The state of that type, or None."""
    return next((state for state in constraints if isinstance(state, kind)), None)


def is_allowed(problem: Problem, layout: Layout) -> bool:
    """Whether a whole layout keeps every constraint. `filming` has the exact test of privacy."""
    keys, poses = np.unique(layout["site"]), layout.copy()
    poses["site"], sites = keys.searchsorted(layout["site"]), problem.site_records(keys)
    return keeps_to(holding(constraints_for(Scope(problem, sites)), sites, poses), sites, poses)


# Numba cannot loop over states of different types, so these two nest the calls.
def _sum_of_violations(indices: Sequence[int]) -> Callable[..., float]:
    index, own = indices[0], _MODULES[indices[0]].violation
    others = _sum_of_violations(indices[1:]) if indices[1:] else _no_violation

    @inner_kernel
    def total(states: Constraints, sites: NDArray, poses: Layout, sensor: int, pose: Pose) -> float:
        broken = own(states[index], sites, poses, sensor, pose)
        return broken + others(states, sites, poses, sensor, pose)

    return total


def _each(name: str, indices: Sequence[int]) -> Callable[..., None]:
    index, own = indices[0], getattr(_MODULES[indices[0]], name)
    others = _each(name, indices[1:]) if indices[1:] else _no_change

    @inner_kernel
    def each(states: Constraints, sites: NDArray, poses: Layout, sensor: int) -> None:
        own(states[index], sites, poses, sensor)
        others(states, sites, poses, sensor)

    return each


@inner_kernel
def _no_violation(states: Any, sites: NDArray, poses: Layout, sensor: int, pose: Pose) -> float:
    return 0.0


@inner_kernel
def _no_change(states: Any, sites: NDArray, poses: Layout, sensor: int) -> None:
    return


_FOLLOWING = [index for index, module in enumerate(_MODULES) if hasattr(module, "lift")]
violation = _sum_of_violations(range(len(_MODULES)))
lift, put = _each("lift", _FOLLOWING), _each("put", _FOLLOWING)


@kernel
def _put_all(constraints: Constraints, sites: NDArray, poses: Layout) -> None:
    for sensor in range(len(poses)):
        put(constraints, sites, poses, sensor)


@kernel
def keeps_to(constraints: Constraints, sites: NDArray, poses: Layout) -> bool:
    for sensor in range(len(poses)):
        lift(constraints, sites, poses, sensor)
        broken = violation(constraints, sites, poses, sensor, pose_of(poses[sensor]))
        put(constraints, sites, poses, sensor)
        if broken > 0:
            return False
    return True
