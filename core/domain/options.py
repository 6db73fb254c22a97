"""The choice of a placement method, and how hard it works."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from ..runtime.errors import require_positive, require_whole


class Method(IntEnum):
    """The placement methods. The values are the dialog's choices."""

    AUTOMATIC = 0, "Automatic"
    CMA_ES = 1, "CMA-ES"
    ANNEALING = 2, "Simulated annealing"
    L_BFGS = 3, "L-BFGS"
    LATTICE = 4, "Triangular lattice"

    label: str

    def __new__(cls, value: int, label: str = "") -> Method:
        method = int.__new__(cls, value)
        method._value_, method.label = value, label
        return method


class Effort(IntEnum):
    """An amount of work, not of time. The values are the dialog's choices."""

    QUICK = 0
    STANDARD = 1
    THOROUGH = 2


@dataclass(frozen=True)
class Options:
    """`iterations` is τ for CMA-ES, M for annealing and the iteration cap for L-BFGS."""

    effort: Effort = Effort.STANDARD
    seed: int = 1
    time_limit_s: float | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        require_whole("The effort", self.effort, 0, max(Effort))
        require_whole("The seed", self.seed, 0)
        if self.time_limit_s is not None:
            require_positive("The time limit", self.time_limit_s)
        if self.iterations is not None:
            require_whole("The number of iterations", self.iterations, 1)
