"""Kernels run on a Numba whose private API has changed."""

import os
import subprocess
import sys

import pytest

from sensor_placement.core.runtime.jit import private_api_works
from tools.checkout import ROOT

# Each leaves Numba's public API working, as a later release would.
CHANGES = {
    "an option is gone": """
        njit = numba.njit
        def renamed(*arguments, **options):
            return njit(*arguments, **{k.replace("_nrt", "_gone"): v for k, v in options.items()})
        numba.njit = renamed
    """,
    "a function has moved": """
        del numba.core.serialize.loads
    """,
    "stored code loads in another way": """
        from numba.core import caching, compiler
        rebuild = compiler.CompileResult._rebuild
        caching.CompileResultCacheImpl.rebuild = lambda _, context, parts: rebuild(context, *parts)
        del compiler.CompileResult._rebuild
    """,
}
KERNELS = """
from sensor_placement.core.runtime.jit import inner_kernel, kernel

@inner_kernel
def ratio(above, below):
    return above / below

@kernel
def steepest(rises, run):
    return max(ratio(rises[0], run), ratio(rises[1], run))
"""
PROGRAM = """if True:
        import sys, numba, numpy
        {change}
        from tools.checkout import import_checkout
        import_checkout()
        from kernels import steepest
        rises = numpy.array([1.0, 3.0])
        print(steepest(rises, 2.0), steepest(rises, 0.0), len(steepest.stats.cache_hits))
"""


def test_the_private_api_serves_this_numba():
    assert private_api_works()


@pytest.mark.parametrize("change", CHANGES)
def test_the_public_api_takes_over(change, tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    program = f"import sys; sys.path.append({str(tmp_path)!r})\n"
    program += PROGRAM.format(change=CHANGES[change])
    variables = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run():
        command = [sys.executable, "-c", program]
        return subprocess.check_output(command, cwd=ROOT, env=variables, text=True).split()

    assert run() == ["1.5", "inf", "0"]
    assert run() == ["1.5", "inf", "1"]
