"""Builds the visibility matrix of several types, which share lines of sight where they can."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from ..domain.problem import Problem
from ..domain.sensor import SensorType
from ..runtime.monitor import Monitor, checkpoint
from ..sensing.sightlines import receiver_for
from .context import SearchContext
from .rows import RowFinder, Rows
from .sampling import TargetSample
from .visibility_matrix import BINS, ENTRY, VisibilityMatrix

# Cells swept, or their like in rays, by one task: some hundredths of a second.
_TASK_CELLS = 4e6
_TASK_BYTES = 2**26
_SPARE_SHARE = 0.2


class MatrixBuilder:
    """Its methods take `SITE` records, and their heights by type: NaN where no row is wanted."""

    def __init__(
        self, problem: Problem, sensor_types: Sequence[SensorType], targets: TargetSample
    ) -> None:
        self._types, self._model = sensor_types, problem.model
        self._finders = [RowFinder.of(problem, each, targets) for each in sensor_types]

    def most_entries(self, sites: NDArray, heights_m: NDArray) -> NDArray[np.int64]:
        """By site and type."""
        by_reach = {each.optics.reach_m: each for each in self._finders}
        counts = {reach_m: each.targets_in_reach(sites) for reach_m, each in by_reach.items()}
        table = np.column_stack([counts[each.optics.reach_m] for each in self._finders])
        return table * ~np.isnan(heights_m)

    def matrix(
        self,
        sites: NDArray,
        heights_m: NDArray,
        needed: int,
        context: SearchContext,
        after: VisibilityMatrix | None = None,
    ) -> VisibilityMatrix:
        """The rows of the first `needed` sites, and of as many more as there is time for.

        They follow those of `after`, in whose spare room they are written if they fit.
        """
        counts = self.most_entries(sites, heights_m)
        work = sum(finder.work(own) for finder, own in zip(self._finders, counts.T))
        cuts = np.flatnonzero(np.diff(np.cumsum(work) // _TASK_CELLS)) + 1
        batches = list(zip(*(np.split(each, cuts) for each in (sites, heights_m, counts))))

        written, done = 0 if after is None else len(after.entries), 0
        entries = _room_for(written + int(counts.sum()), after)
        bin_starts = np.empty((*counts.shape, BINS + 1), np.int64)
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
        if after is None:
            return VisibilityMatrix.of(
                entries[:written], bin_starts[:done], self._types, self._model
            )
        bin_starts = np.concatenate([after.bin_starts, bin_starts[:done]])
        return after._replace(entries=entries[:written], bin_starts=bin_starts)

    def _rows_of(self, batch: tuple[NDArray, NDArray, NDArray], monitor: Monitor) -> list[Rows]:
        """By type."""
        (sites, heights_m, counts), finders = batch, self._finders
        rows = [Rows.with_room(len(sites), 0)] * len(finders)
        for type_ids, shared_m in self._by_mount(heights_m, counts):
            checkpoint(monitor, 0.0)
            sites = sites.copy()
            sites["height_m"] = shared_m
            longest = max(type_ids, key=lambda type_id: finders[type_id].optics.reach_m)
            finder = finders[longest]
            receiver = receiver_for(finder.world.scene, self._model, self._types[longest], False)
            if len(type_ids) == 1:
                rows[longest] = finder.rows(sites, counts[:, longest].copy(), receiver)
                continue
            in_reach = finder.targets_in_reach(sites) * counts[:, type_ids].any(axis=1)
            shared = finder.at_any_range().rows(sites, in_reach, receiver)
            for type_id in type_ids:
                own = counts[:, type_id].copy()
                rows[type_id] = finders[type_id].rows_within(sites, own, shared)
        return rows

    def _by_mount(self, heights_m: NDArray, counts: NDArray) -> list[tuple[list[int], NDArray]]:
        """The types in sets that have the same lines of sight, with the heights of each set."""
        mounts: list[tuple[list[int], NDArray]] = []
        for type_id in np.flatnonzero(counts.any(axis=0)).tolist():
            own, own_m = self._types[type_id], heights_m[:, type_id]
            for type_ids, shared_m in mounts:
                other, is_both = self._types[type_ids[0]], ~np.isnan(own_m + shared_m)
                is_alike = (own.target_height_m, own.radio) == (other.target_height_m, other.radio)
                if is_alike and is_both.any() and (own_m == shared_m)[is_both].all():
                    type_ids.append(type_id)
                    np.fmax(shared_m, own_m, out=shared_m)
                    break
            else:
                mounts.append(([type_id], own_m.copy()))
        return mounts


def _room_for(count: int, after: VisibilityMatrix | None) -> NDArray:
    """Only the part that is written takes up memory, so there is room to spare for more sites."""
    whole = None if after is None else after.entries.base
    if whole is not None and len(whole) >= count:
        return whole
    entries: NDArray = np.empty(int(count * (1 + _SPARE_SHARE)), ENTRY)
    if after is not None:
        entries[: len(after.entries)] = after.entries
    return entries
