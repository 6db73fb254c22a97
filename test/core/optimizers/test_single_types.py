"""A mixed plan gives way to a better plan of one type, and to no other."""

import numpy as np
import pytest

from sensor_placement.core import Catalogue, Method, Model, Offer, Problem, SensorType, Terrain
from sensor_placement.core.optimizers.registry import placer_for
from sensor_placement.core.optimizers.single_types import no_worse_than_one_type
from sensor_placement.core.search.context import SearchContext
from sensor_placement.core.search.layout import new_layout


@pytest.mark.parametrize(("cols", "offers"), [([40, 45], [0, 0, 0, 0]), ([10, 60], [0, 1])])
def test_the_better_plan_is_kept(quick, cols, offers):
    # They cover 9 and 29 cells: four short ones 36, and one of each 38 if they keep apart.
    short, long = (SensorType(range_m, 360, 180) for range_m in (4.5, 14.5))
    catalogue = Catalogue([Offer(short, cost=1), Offer(long, cost=3)])
    problem = Problem(Terrain(np.zeros((1, 90))), None, catalogue, Model(crisp=True), budget=4)
    mixed, place = new_layout(cols, type_ids=[0, 1]), placer_for(Method.AUTOMATIC, problem)
    kept = no_worse_than_one_type(problem, place, mixed, SearchContext(quick))
    assert kept["type"].tolist() == offers
