"""A disk that fills up."""

import signal
from contextlib import contextmanager

import pytest


@pytest.fixture
def disk_full_at():
    """`with disk_full_at(byte_count)`: no file can grow past that size."""
    resource = pytest.importorskip("resource")

    @contextmanager
    def disk_full_at(byte_count):
        handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (byte_count, limits[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
            signal.signal(signal.SIGXFSZ, handler)

    return disk_full_at
