"""Terrain and monitors for the tests of core."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from sensor_placement.core import Effort, Options, SilentMonitor, compute_coverage


class Recorder(SilentMonitor):
    """Keeps what it is told, and cancels once the progress passes `cancel_at`."""

    def __init__(self, cancel_at=np.inf):
        self.fractions, self.lines, self.warnings = [0.0], [], []
        self._cancel_at = cancel_at

    def report(self, fraction):
        self.fractions.append(fraction)

    def log(self, message):
        self.lines.append(message)

    def warn(self, message):
        self.warnings.append(message)

    def is_cancelled(self):
        return self.fractions[-1] >= self._cancel_at


@pytest.fixture(scope="session")
def recorder():
    return Recorder


@pytest.fixture(scope="session")
def hills():
    """Makes heights that hide much from a sensor 1 m high, on cells of 1 m."""

    def make(shape, seed=0, relief_m=2.0, voids=0.0):
        generator = np.random.default_rng(seed)
        smooth = gaussian_filter(generator.normal(size=shape), 3)
        heights_m = 100 + relief_m * (10 * smooth + 0.05 * generator.normal(size=shape))
        heights_m[generator.random(shape) < voids] = np.nan
        return heights_m.astype(np.float32)

    return make


@pytest.fixture(scope="session")
def percent_of():
    """Gives the coverage of a problem by new sensors and its existing ones."""

    def percent(problem, sensors):
        everything = [*problem.existing_on_terrain, *sensors]
        return compute_coverage(problem.terrain, everything, problem.model, problem.weights).percent

    return percent


@pytest.fixture(scope="session")
def quick():
    return Options(Effort.QUICK)
