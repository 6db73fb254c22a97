"""What a placement method declares of itself."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Callable

from ..domain.options import Method
from ..domain.problem import Problem
from ..search.context import SearchContext
from ..search.layout import Layout
from ..search.sampling import Sampler

Place = Callable[[Problem, Sampler, SearchContext], Layout]


class Feature(Enum):
    """What a problem may ask beyond so many sensors of one type, in the words of a refusal."""

    SPACING = "keep to a minimum spacing (MIN_SPACING)"
    SENSORS_PER_SITE = "keep to a limit on the sensors per site (SENSORS_PER_SITE)"
    SEVERAL_TYPES = "choose among several types (CATALOGUE)"
    SITE_COSTS = "weigh the cost of sites (SITE_COST) or runs against a budget or a coverage"
    LINKS = "keep sensors connected to a gateway (GATEWAYS)"
    PRIVACY = "avoid private ground (PRIVATE_RULE)"
    REQUIRED = "put required features first"
    CROSSING = "find bearings that cross (MIN_CROSSING)"

    @classmethod
    def asked_by(cls, problem: Problem) -> list[Feature]:
        is_priced = problem.goal.budget is not None or problem.goal.target_percent is not None
        is_asked = {
            cls.SPACING: problem.min_spacing_m > 0,
            cls.SENSORS_PER_SITE: problem.sensors_per_site is not None,
            cls.SEVERAL_TYPES: len(problem.catalogue) > 1,
            cls.SITE_COSTS: is_priced and problem.has_site_costs,
            cls.LINKS: problem.links is not None,
            cls.PRIVACY: problem.filming is not None,
            cls.REQUIRED: problem.targets.has_required,
            cls.CROSSING: problem.model.min_crossing_deg is not None,
        }
        return [feature for feature in cls if is_asked[feature]]


@dataclass(frozen=True)
class Optimizer:
    """A module that holds one of these as `OPTIMIZER` is found by the registry.

    Unless it supports several types, `place` is given only problems with a fixed count.
    One that `takes_start` builds on the layout in its context, and so on the lesser efforts.
    `require_packages` refuses a run before any work is done.
    """

    method: Method
    place: Place
    supports: frozenset[Feature] = frozenset()
    require_packages: Callable[[], object] = lambda: None
    takes_start: bool = False
