"""What the planners' default question, the front and a full cover cost beside one search."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from scipy import optimize as scipy_optimize
from scipy import sparse

from sensor_placement.core import Model, Options, Problem, SensorType, SitePoints, optimize
from sensor_placement.core.sensing.footprint import footprint_of
from sensor_placement.core.sensing.world import world_of
from sensor_placement.processing_provider.sample.drawing import NORTH_M, WEST_M

from .in_qgis import Parameters, timed, write_features
from .maps import named_problem, read_terrain
from .measure import Stopwatch, compile_for, in_new_process, print_header, print_row, solve
from .site import depot

_LISTED_SITES = 300


def main() -> None:
    peer_s = in_new_process(solve, named_problem("NC-E"), Options()).cpu_s
    print(f"NC-E with 72 sensors takes {peer_s:.1f} CPU s.\n")
    print_header(
        "Job", "Cost", "Coverage %", "CPU s", "Ratio to one search at that cost", "To NC-E"
    )
    with tempfile.TemporaryDirectory() as scratch:
        all_jobs = jobs(Path(scratch))
        for label, (name, parameters, limit) in all_jobs.items():
            cheapest = timed(name, parameters)
            cost = cheapest.results["TOTAL_COST"]
            one = timed(name, {**parameters, limit: cost})
            ratios = (f"{cheapest.cpu_s / each:.2f}" for each in (one.cpu_s, peer_s))
            print_row(
                label, f"{cost:g}", f"{cheapest.percent:.2f}", f"{cheapest.cpu_s:.1f}", *ratios
            )
        name, parameters, _ = all_jobs["Depot"]
        budget = {**parameters, "BUDGET": 5000}
        front = timed(name, {**budget, "OUTPUT_FRONT": f"{scratch}/front.csv"})
        print(
            f"\nThe depot's front takes {front.cpu_s / timed(name, budget).cpu_s:.2f} of one plan."
        )
    print(in_new_process(_full_cover))


def jobs(folder: Path) -> dict[str, tuple[str, Parameters, str]]:
    """Each is an algorithm, its parameters, and the one that limits a single search."""
    on_depot = depot(folder)
    outputs = {name: value for name, value in on_depot.items() if name.startswith("OUTPUT")}
    corners = [
        (WEST_M + x, NORTH_M + y) for x, y in ((0, 0), (200, 0), (200, 140), (0, 140), (0, 0))
    ]
    bare = write_features(folder / "bare.geojson", [("Polygon", [corners], {})])
    mountains = {"DEM": str(folder / "mountains.tif"), **outputs}
    return {
        "Bare yard of 200 × 140 m": ("plancameras", {"TARGETS": [bare], **outputs}, "BUDGET"),
        "Depot": ("plancameras", on_depot, "BUDGET"),
        "Towers": ("plantowers", mountains, "SENSOR_COUNT"),
        "Repeaters": ("planradio", mountains, "SENSOR_COUNT"),
    }


def _full_cover() -> str:
    """Of all that the sites can see. The peer is their viewsheds, and then HiGHS."""
    terrain, kind = read_terrain("mackay_30m"), SensorType(10_000, 360, 180, 25, 30)
    places = np.random.default_rng(1).uniform(0, terrain.shape, (_LISTED_SITES, 2)).T
    weights = np.zeros(terrain.shape, np.float32)
    weights[::16, ::16] = 1
    job = {"weights": weights, "sites": SitePoints(*places)}
    problem = Problem(terrain, _LISTED_SITES, kind, Model(crisp=True), **job)  # type: ignore[arg-type]
    compile_for(problem)
    optimize(problem, target_percent=100, of_reachable=True)
    with Stopwatch() as ours:
        found = optimize(problem, target_percent=100, of_reachable=True)
    with Stopwatch() as peer:
        sees, world = np.zeros((np.count_nonzero(weights), _LISTED_SITES), bool), world_of(problem)
        for key in range(_LISTED_SITES):
            view = footprint_of(world, problem.sensor_on(key, 0, 0), problem.model, terrain.window)
            seen = np.zeros(weights.size, bool)
            seen[view.cells] = view.chances > 0
            sees[:, key] = seen[weights.ravel() > 0]
        rows = sparse.csr_matrix(np.unique(sees[sees.any(axis=1)], axis=0), dtype=float)
        fewest = scipy_optimize.milp(
            np.ones(_LISTED_SITES),
            integrality=np.ones(_LISTED_SITES),
            bounds=scipy_optimize.Bounds(0, 1),
            constraints=scipy_optimize.LinearConstraint(rows, 1, np.inf),
        ).fun
    return (
        f"A full cover from {_LISTED_SITES} sites: {len(found.sensors)} towers in {ours.cpu_s:.1f} "
        f"CPU s, which is {ours.cpu_s / peer.cpu_s:.2f} of the viewsheds and milp ({fewest:.0f})."
    )
