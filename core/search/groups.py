"""Cuts a layout into groups of neighbours, so that work on a large one needs little memory."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.window import Window

Group = NDArray[np.intp]


def cut_into_groups(
    problem: Problem, sites: NDArray, most_sensors: int, most_cells: float, angle: float = 0.0
) -> list[Group]:
    """Indices of `sites`. Another `angle`, in radians, gives other borders."""
    cosine, sine = np.cos(angle), np.sin(angle)
    south_m, east_m = sites["south_m"], sites["east_m"]
    axes_m = np.array([south_m * cosine + east_m * sine, east_m * cosine - south_m * sine])
    groups: list[Group] = []
    uncut: list[Group] = [np.arange(len(sites))]
    while uncut:
        group = uncut.pop()
        cell_count = problem.within_reach_of(window_of(sites[group])).cell_count
        if len(group) == 1 or (len(group) <= most_sensors and cell_count <= most_cells):
            groups.append(group)
        else:
            longer = np.ptp(axes_m[:, group], axis=1).argmax()
            group = group[np.argsort(axes_m[longer, group], kind="stable")]
            parts = max(-(-len(group) // most_sensors), 2)
            uncut += np.split(group, [len(group) * (parts // 2) // parts])
    return groups


def window_of(sites: NDArray) -> Window:
    return Window.around(sites["row"], sites["col"])


def in_waves(windows: list[Window]) -> list[list[int]]:
    """Indices of the windows, in sets of which no two overlap."""
    waves: list[list[int]] = []
    for index, window in enumerate(windows):
        for wave in waves:
            if not any(window.intersection(windows[other]).cell_count for other in wave):
                wave.append(index)
                break
        else:
            waves.append([index])
    return waves
