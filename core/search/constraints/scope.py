"""What a constraint is told of the search that it watches over."""

from __future__ import annotations

from typing import NamedTuple

from numpy.typing import NDArray

from ...domain.problem import Problem
from ..layout import NO_POSES, Layout
from ..visibility_matrix import VisibilityMatrix


class Scope(NamedTuple):
    """A search moves some sensors among `sites`, beside the `fixed` rest of their layout.

    `reserved` is the part of the budget that is left to other searches of the same layout.
    `private` has the private ground that each candidate sees, where a search must avoid it.
    """

    problem: Problem
    sites: NDArray
    fixed: Layout = NO_POSES
    reserved: float = 0.0
    private: VisibilityMatrix | None = None
