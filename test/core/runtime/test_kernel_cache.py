"""Compiled code is used again exactly when it is whole and nothing that went into it changed."""

import sys
from collections import namedtuple
from types import ModuleType

import numba
import numpy as np
import pytest

from sensor_placement.core.runtime.compilation import compile_by
from sensor_placement.core.runtime.fingerprint import fingerprint
from sensor_placement.core.runtime.kernel_cache import KernelCache, cache_folder

SOURCE = """
import numpy as np
from sensor_placement.core.runtime.jit import inner_kernel, kernel
STEPS = np.array([1.0, 2.0])
UNUSED = 1

@inner_kernel
def raised(height):
    return height + CLEARANCE + STEPS[1] + limits.FLOOR

@kernel
def doubled(height):
    return 2 * raised(height)
"""


@pytest.fixture
def load(monkeypatch, tmp_path):
    """Gives the kernel as a new process would have it, with constants from other modules."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def load(source=SOURCE, clearance=0.5, floor=10):
        module, limits = ModuleType("sensor_placement.made"), ModuleType("sensor_placement.limits")
        limits.FLOOR = floor
        vars(module).update(CLEARANCE=clearance, limits=limits)
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(source, vars(module))
        return module.doubled

    return load


def result_and_misses(kernel):
    before = KernelCache.misses
    return kernel(1.0), KernelCache.misses - before


def test_an_edit_that_no_kernel_depends_on_compiles_nothing(load):
    assert result_and_misses(load()) == (27, 1)
    assert result_and_misses(load("\n\n" + SOURCE.replace("UNUSED = 1", "UNUSED = 2"))) == (27, 0)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"clearance": 1.5}, 29),
        ({"floor": 11}, 29),
        ({"source": SOURCE.replace("2.0]", "3.0]")}, 29),
        ({"source": SOURCE.replace("height + C", "height - C")}, 25),
    ],
    ids=["imported constant", "constant of a module", "array", "callee"],
)
def test_a_change_to_what_a_kernel_uses_takes_effect(load, change, expected):
    assert load()(1.0) == 27
    assert load(**change)(1.0) == expected


def test_the_order_of_a_tuples_fields_is_part_of_the_fingerprint():
    cells = [namedtuple("Cell", fields)(1, 2.0) for fields in ("row col", "col row", "row col")]
    first, swapped, again = (fingerprint(numba.typeof((cell, np.zeros(1)))) for cell in cells)
    assert first == again != swapped


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-100], lambda data: data[:900] + bytes(99) + data[999:]],
    ids=["empty", "cut off", "overwritten"],
)
def test_a_damaged_file_heals(load, damage):
    load()(1.0)
    (path,) = cache_folder().glob("doubled-*")
    path.write_bytes(damage(path.read_bytes()))
    assert result_and_misses(load()) == (27, 1)
    assert result_and_misses(load()) == (27, 0)


def test_kernels_run_without_a_folder_to_keep_them_in(load, monkeypatch, tmp_path):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "a file"))
    assert load()(1.0) == 27


def test_the_wait_is_explained_only_when_there_is_one(load, recorder):
    first, second = recorder(), recorder()
    for monitor in (first, second):
        compile_by([lambda: load()(1.0)], monitor)
    assert [len(first.lines), len(second.lines)] == [1, 0]
    assert "Later runs skip this" in first.lines[0]
