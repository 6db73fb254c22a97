"""Set-up and fixtures for all tests."""

import importlib.util
import sys

import pytest
from hypothesis import settings

from tools.checkout import SHARED, import_checkout

import_checkout()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real terrain."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real terrain in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def reference():
    """The independent slow scorer, as a module."""
    return shared_module("reference_model.py")


@pytest.fixture(scope="session")
def reference_radio():
    """The independent slow path loss, as a module."""
    return shared_module("reference_radio.py")


def shared_module(name):
    path = SHARED / name
    if not path.is_file():
        pytest.skip(f"needs the independent scorer ../shared/{name}")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[path.stem])
    return sys.modules[path.stem]
