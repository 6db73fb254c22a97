"""What an optimizer is given besides the problem: its settings, its time and its audience."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..domain.options import Effort, Options
from ..runtime.monitor import Monitor, PartMonitor, SilentMonitor
from ..runtime.workers import Workers
from .layout import NO_POSES, Layout

_LOG_EVERY_S = 1.0
# The trace grows by a point when the CPU time has grown by this factor.
_TRACE_GROWTH = 1.12


@dataclass(frozen=True)
class Clock:
    """A stretch of time. It is the calendar's time, which other processes share."""

    starts_at: float = 0.0
    ends_at: float = math.inf

    @classmethod
    def from_now(cls, limit_s: float | None) -> Clock:
        return cls() if limit_s is None else cls(time.time(), time.time() + limit_s)

    def fraction(self) -> float:
        """How much of the time is used; 0 if there is no limit."""
        return (time.time() - self.starts_at) / max(self.ends_at - self.starts_at, 1e-9)

    def is_up(self) -> bool:
        return time.time() >= self.ends_at

    def share(self, fraction: float) -> Clock:
        """From now, that share of the time that is left."""
        if self.ends_at == math.inf:
            return self
        now = min(time.time(), self.ends_at)
        return Clock(now, now + fraction * (self.ends_at - now))


@dataclass
class Statistics:
    """How a search went."""

    existing_percent: float = 0.0
    evaluations: int = 0
    was_hurried: bool = False  # by the time limit
    trace: list[tuple[float, Layout]] = field(default_factory=list)  # the thread's CPU seconds
    logged_at: float = -math.inf
    # What Cancel leaves. Once a result is kept, searches for other sizes do not replace it.
    best: Layout = field(default_factory=NO_POSES.copy)
    is_best_kept: bool = False

    def keep(self, layout: Layout) -> None:
        self.best, self.is_best_kept = layout, True

    def count(self, evaluations: int, was_hurried: bool = False) -> None:
        self.evaluations += evaluations
        self.was_hurried |= was_hurried


@dataclass(frozen=True)
class SearchContext:
    options: Options = Options()
    workers: Workers = field(default_factory=Workers)
    monitor: Monitor = field(default_factory=SilentMonitor)
    clock: Clock = Clock()
    # Of the work that the effort stands for. Each plan of a front gets a part.
    work_share: float = 1.0
    # A good layout to start from, which may be larger or smaller than the goal allows. A search
    # that only `adapts` it looks for no other.
    start: Layout = field(default_factory=NO_POSES.copy)
    adapts: bool = False
    # All that matters of the result is whether it covers this much, if that is given.
    enough_percent: float | None = None
    # What one search leaves for the next of the same job, such as its lines of sight.
    shared: dict[str, Any] = field(default_factory=dict)
    stats: Statistics = field(default_factory=Statistics)
    cpu_start_s: float = field(default_factory=time.thread_time)

    def part(self, start: float, end: float, quiet: bool = False) -> SearchContext:
        """The stretch from `start` to `end` of the work, with its share of the time left."""
        return replace(
            self,
            monitor=PartMonitor(self.monitor, start, end, quiet),
            clock=self.clock.share((end - start) / (1 - start) if start < 1 else 1),
        )

    def at(self, effort: Effort) -> SearchContext:
        return replace(self, options=replace(self.options, effort=effort))

    def with_clock(self, clock: Clock) -> SearchContext:
        return replace(self, clock=clock)

    def detached(self) -> SearchContext:
        """The options and the clock alone, fit to be sent to another thread or process."""
        return SearchContext(self.options, clock=self.clock, work_share=self.work_share)

    def is_out_of_time(self) -> bool:
        """Ask only where true cuts work short, as the user is then told so."""
        self.stats.was_hurried |= self.clock.is_up()
        return self.clock.is_up()

    def generator(self, *stream: int) -> np.random.Generator:
        """A generator of its own for each stream, so that the order of work does not matter."""
        return np.random.default_rng([int(self.options.seed), *stream])

    def found(self, layout: Layout, gain: float, milestone: bool = False) -> None:
        """Note the best layout so far, which adds about that share of the weight."""
        stats, cpu_s = self.stats, time.thread_time() - self.cpu_start_s
        if not stats.is_best_kept:
            stats.best = layout
        if milestone or not stats.trace or cpu_s > _TRACE_GROWTH * stats.trace[-1][0]:
            stats.trace.append((cpu_s, layout.copy()))
        if milestone or time.monotonic() > stats.logged_at + _LOG_EVERY_S:
            stats.logged_at = time.monotonic()
            percent = min(stats.existing_percent + 100 * gain, 100)
            self.monitor.log(f"Best coverage so far: about {percent:.2f}%")
