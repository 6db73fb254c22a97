"""Plans from a price list: against the optimum that an integer program proves, and in time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sensor_placement.core import (
    Catalogue,
    Model,
    Offer,
    Placement,
    Problem,
    SensorType,
    SitePoints,
    optimize,
)
from sensor_placement.core.domain.window import Window

from .integer_program import CoveringProgram
from .maps import read_terrain
from .measure import Stopwatch, in_new_process, peak_mb, percent_of, print_header, print_row

_SITES, _SIDE = 300, 60
# The raster, and the range and the height of the middle type.
_CASES = (
    ("nc_e", 9, 1),
    ("gothenburg_dsm", 14, 3),
    ("tujunga_30m", 500, 10),
    ("mackay_30m", 270, 10),
)
# Each type's range and height as shares of those, and its price.
_TYPES = ((0.7, 1, 300), (1, 1, 650), (1.5, 2, 1400))
_FEES, _BUDGET, _TARGET_PERCENT = (0, 150, 400), 6000, 50
_CAMERAS = (
    Offer(SensorType(18, 110, 60, 3), "dome", 250),
    Offer(SensorType(30, 80, 45, 4), "bullet", 400),
    Offer(SensorType(55, 35, 20, 4), "long lens", 600),
    Offer(SensorType(16, 360, 180, 3), "fisheye", 650),
    Offer(SensorType(30, 180, 60, 4), "panoramic", 900),
)
_TOWNS = {"gothenburg_dsm": 12_000, "delft_dsm": 8000}


def main() -> None:
    _against_the_optimum()
    _against_single_types()


def listed_problem(name: str, range_m: float, height_m: float, seed: int = 1) -> Problem:
    terrain = read_terrain(name).crop(Window(0, 0, _SIDE, _SIDE))
    generator = np.random.default_rng(seed)
    rows, cols = generator.random((2, _SITES)) * np.c_[terrain.shape].T
    sites = SitePoints(rows, cols, costs=generator.choice(_FEES, _SITES))
    offers = [
        Offer(SensorType(reach * range_m, 360, 180, rise * height_m), cost=cost)
        for reach, rise, cost in _TYPES
    ]
    return Problem(terrain, None, Catalogue(offers), Model(crisp=True), sites=sites, budget=_BUDGET)


def _against_the_optimum() -> None:
    print(f"Three all-round crisp types on {_SITES} random sites with fees.\n")
    print_header("Terrain", "Goal", "Automatic", "Seconds", "Optimum", "Seconds")
    for name, *middle_type in _CASES:
        problem = listed_problem(name, *middle_type)
        program = CoveringProgram(problem)
        optimize(problem.with_goal(replace(problem.goal, budget=_TYPES[0][2] + max(_FEES))))
        with Stopwatch() as ours:
            percent = percent_of(problem, optimize(problem).sensors)
        with Stopwatch() as theirs:
            best, is_proved = program.most_percent()
        optimum = f"{best:.2f}%" if is_proved else f"at most {best:.2f}%"
        times = f"{ours.wall_s:.1f}", f"{theirs.wall_s:.1f}"
        print_row(name, f"a budget of {_BUDGET:,}", f"{percent:.2f}%", times[0], optimum, times[1])

        with Stopwatch() as ours:
            cost = optimize(problem, target_percent=_TARGET_PERCENT).cost
        with Stopwatch() as theirs:
            least, is_proved = program.least_cost(_TARGET_PERCENT)
        optimum = f"{least:,.0f}" if is_proved else f"at least {least:,.0f}"
        times = f"{ours.wall_s:.1f}", f"{theirs.wall_s:.1f}"
        print_row(name, f"{_TARGET_PERCENT}% covered", f"{cost:,.0f}", times[0], optimum, times[1])


def _against_single_types() -> None:
    print("\nFive types of camera on open ground, and each alone for the same budget.\n")
    print_header("Terrain", "Plan", "Coverage %", "CPU s", "Ratio", "Peak MB")
    for name in _TOWNS:
        singles = {offer.name: in_new_process(_plan, name, [offer], False) for offer in _CAMERAS}
        best = max(singles, key=lambda kind: singles[kind][0])
        single_s = singles[best][1]
        mixed, front = (in_new_process(_plan, name, _CAMERAS, asked) for asked in (False, True))
        for label, (percent, cpu_s, memory_mb), base_s in (
            (f"the best single type, {best}", singles[best], single_s),
            ("five types", mixed, single_s),
            ("five types, with the front", front, mixed[1]),
        ):
            figures = f"{percent:.2f}", f"{cpu_s:.1f}", f"{cpu_s / base_s:.1f}", f"{memory_mb:.0f}"
            print_row(name, label, *figures)


def town_problem(name: str, offers: list[Offer]) -> Problem:
    return Problem(read_terrain(name), None, Catalogue(offers), budget=_TOWNS[name])


def _plan(name: str, offers: list[Offer], front: bool) -> tuple[float, float, float]:
    problem = town_problem(name, offers)
    optimize(Problem(problem.terrain.crop(Window(0, 0, 4, 4)), None, problem.catalogue, budget=900))
    with Stopwatch() as watch:
        placement: Placement = optimize(problem, front=front)
    return percent_of(problem, placement.sensors), watch.cpu_s, peak_mb()
