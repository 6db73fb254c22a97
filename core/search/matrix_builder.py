"""Builds the visibility matrix of several types, which share lines of sight where they can."""

from __future__ import annotations

from collections import defaultdict
from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import LONGEST_M, SensorType
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.membership import Optics
from ..visibility.radio.reception import Reception
from .context import SearchContext
from .rows import Observer, Rows
from .sampling import TargetSample
from .visibility_matrix import BINS, ENTRY, VisibilityMatrix

# Cells swept, or their like in rays, by one task: some hundredths of a second.
_TASK_CELLS = 4e6
_TASK_BYTES = 2**26


class MatrixBuilder:
    def __init__(
        self, problem: Problem, sensor_types: Sequence[SensorType], targets: TargetSample
    ) -> None:
        self._kinds, self._model = sensor_types, problem.model
        self._observers = [
            Observer.of(problem, sensor_type, targets) for sensor_type in sensor_types
        ]
        signal = problem.model.signal
        self._reception = None if signal is None else Reception.of(signal, problem.model)

    def most_entries(self, sites: NDArray) -> NDArray[np.int64]:
        """For each site, the most entries that its rows can have."""
        return self._targets_in_reach(sites).sum(axis=1)

    def matrix(self, sites: NDArray, needed: int, context: SearchContext) -> VisibilityMatrix:
        """The rows of the first `needed` sites, and of as many more as there is time for."""
        counts = self._targets_in_reach(sites)
        work = sum(observer.work(own) for observer, own in zip(self._observers, counts.T))
        cuts = np.flatnonzero(np.diff(np.cumsum(work) // _TASK_CELLS)) + 1
        batches = list(zip(np.split(sites, cuts), np.split(counts, cuts)))

        # Only the part that is written takes up memory.
        entries: NDArray = np.empty(counts.sum(), ENTRY)
        bin_starts = np.empty((*counts.shape, BINS + 1), np.int64)
        written = done = 0
        for batch in context.workers.map(
            self._rows_of, batches, len(batches), context.monitor, _TASK_BYTES
        ):
            own = slice(done, done + len(batch[0].bin_ends) // BINS)
            for type_id, (found, bin_ends) in enumerate(batch):
                entries[written : written + len(found)].view(np.uint8)[:] = found.view(np.uint8)
                bin_starts[own, type_id, 1:] = written + bin_ends.reshape(-1, BINS)
                bin_starts[own, type_id, 0] = np.append(written, bin_starts[own, type_id, -1][:-1])
                written += len(found)
            done = own.stop
            if needed <= done < len(sites) and context.is_out_of_time():
                break
        return VisibilityMatrix.of(entries[:written], bin_starts[:done], self._kinds, self._model)

    def _targets_in_reach(self, sites: NDArray) -> NDArray[np.int64]:
        return np.column_stack([observer.targets_in_reach(sites) for observer in self._observers])

    def _rows_of(self, batch: tuple[NDArray, NDArray[np.int64]], monitor: Monitor) -> list[Rows]:
        """By type."""
        sites, counts = batch
        rows = [Rows.with_room(len(sites), 0)] * len(self._kinds)
        for type_ids in self._by_mount(sites):
            checkpoint(monitor, 0.0)
            longest = max(type_ids, key=lambda type_id: self._observers[type_id].reach_m)
            observer = self._observers[longest]
            if len(type_ids) == 1:
                rows[longest] = observer.rows(sites, counts[:, longest], self._reception)
                continue
            all_in_sight = observer._replace(optics=Optics.of(SensorType(LONGEST_M), crisp=True))
            shared = all_in_sight.rows(sites, counts[:, longest], self._reception)
            for type_id in type_ids:
                rows[type_id] = self._observers[type_id].rows_within(
                    sites, counts[:, type_id], shared
                )
        return rows

    def _by_mount(self, sites: NDArray) -> list[list[int]]:
        """The offers, in sets that have the same lines of sight from these sites."""
        sites_set_heights = not np.isnan(sites["height_m"]).any()
        mounts = defaultdict(list)
        for type_id, sensor_type in enumerate(self._kinds):
            if not sensor_type.relay:
                mounts[
                    sites_set_heights or (sensor_type.height_m,), sensor_type.target_height_m
                ].append(type_id)
        return list(mounts.values())
