"""A real `dask scheduler` and `dask worker` processes, on the loopback address."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tools.checkout import PACKAGE, ROOT

_LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


class Cluster:
    def __init__(self, folder):
        self.distributed, self._folder = pytest.importorskip("distributed"), folder
        self.processes = []
        # The workers must find the checkout under the package's name.
        (folder / PACKAGE).symlink_to(ROOT)

    def __enter__(self):
        path = self._folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(path))
        while not (path.exists() and path.read_text().rstrip().endswith("}")):
            assert self.scheduler.poll() is None, "The scheduler did not start."
            time.sleep(0.05)
        self.address = json.loads(path.read_text())["address"]
        return self

    def __exit__(self, *exception):
        for process in self.processes:
            process.kill()
            process.wait()

    def add_workers(self, count, threads=1, has_package=True):
        with self.client() as client:
            wanted = len(client.nthreads()) + count
            options = [self.address, "--no-nanny", "--nthreads", str(threads)]
            started = [
                self._start("worker", *options, has_package=has_package) for _ in range(count)
            ]
            client.wait_for_workers(wanted, timeout=120)
        return started

    def client(self):
        return self.distributed.Client(self.address, set_as_default=False)

    def _start(self, *arguments, has_package=True):
        folder = self._folder if has_package else self._folder / "bare"
        folder.mkdir(exist_ok=True)
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *_LOOPBACK],
            cwd=folder,
            env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(folder)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.processes.append(process)
        return process


@contextmanager
def closed_address():
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"
