"""A first aim for a sensor that lands on a new site."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...runtime.jit import inner_kernel, kernel
from ...search.layout import Layout, Pose
from ...search.scoring import CoverageState, marginal_gain
from ...search.visibility_matrix import (
    BINS,
    PARTS,
    REQUIRED,
    SECTORS,
    STEPS,
    STEPS_PER_SECTOR,
    VisibilityMatrix,
    aim_of,
    stretch,
)
from ...visibility.scene import wrapped_deg


@inner_kernel
def best_azimuth(
    matrix: VisibilityMatrix,
    state: CoverageState,
    site: int,
    type_id: int,
    hfov_deg: float,
    by_sector: NDArray[np.float64],
) -> float:
    """The middle of the run of sectors that holds the most worth, whatever the tilt."""
    starts = matrix.bin_starts[site, type_id]
    for sector in range(SECTORS):
        worth = 0.0
        for index in range(starts[sector], starts[sector + 1]):
            entry = matrix.entries[np.uint64(index)]
            worth += np.float32(entry["probability"]) * state.residual_weights[entry["target"]]
        by_sector[sector] = worth
    for index in range(starts[REQUIRED], starts[BINS]):
        entry = matrix.entries[np.uint64(index)]
        worth = np.float32(entry["probability"]) * state.residual_weights[entry["target"]]
        by_sector[entry["bearing"] // STEPS_PER_SECTOR] += worth
    width = max(int(hfov_deg * SECTORS / 360 + 0.5), 1)
    # The run's worth is counted from that of the first run.
    run, best_run, best_first = 0.0, 0.0, 0
    for first in range(1, SECTORS):
        run += by_sector[(first + width - 1) % SECTORS] - by_sector[first - 1]
        if run > best_run:
            best_run, best_first = run, first
    return (best_first + width / 2) * 360 / SECTORS


@inner_kernel
def tilt_toward_a_target(
    matrix: VisibilityMatrix, site: int, type_id: int, azimuth_deg: float, draw: float
) -> float:
    aim = aim_of(matrix, Pose(site, azimuth_deg, 0.0, type_id))
    for part in range(PARTS):
        start, stop, _ = stretch(matrix, aim, part)
        if stop > start:
            entry = matrix.entries[start + int(np.float64(draw) * (stop - start))]
            return wrapped_deg(entry["elevation"] * 360 / STEPS)
    return 0.0


@kernel
def aim_each(
    matrix: VisibilityMatrix,
    state: CoverageState,
    poses: Layout,
    hfov_deg: float,
    by_sector: NDArray[np.float64],
    gains: NDArray[np.float64],
) -> None:
    """Turn each of some further sensors to where it adds most, and note what that is."""
    for index in range(len(poses)):
        pose = poses[index]
        site, type_id = pose["site"], pose["type"]
        pose["azimuth_deg"] = best_azimuth(matrix, state, site, type_id, hfov_deg, by_sector)
        gains[index] = marginal_gain(matrix, state, Pose(site, pose["azimuth_deg"], 0.0, type_id))
