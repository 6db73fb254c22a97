"""What programs may rely on."""

import subprocess
import sys

from sensor_placement import core
from tools.checkout import ROOT


def test_released_names_remain():
    released = """CancelledError Effort InputError LineOfSight Method Model Options Problem Sensor
        SensorType SilentMonitor SiteCells SitePoints Terrain compare compute_coverage optimize"""
    assert all(callable(getattr(core, name)) for name in released.split())
    assert set(released.split()) <= set(core.__all__)
    assert all(hasattr(core, name) for name in core.__all__)


def test_core_needs_no_gis_and_compiles_once():
    program = """if True:
        import sys
        sys.modules.update(qgis=None, osgeo=None, cma=None, dask=None)
        from tools.checkout import import_checkout
        import_checkout()
        from sensor_placement import core
        assert "numba" not in sys.modules

        class Printer(core.SilentMonitor):
            log = staticmethod(print)

        terrain = core.Terrain([[0, 0], [0, 0]])
        sensors = core.optimize(core.Problem(terrain, 1), monitor=Printer()).sensors
        core.compute_coverage(terrain, sensors, monitor=Printer())
        from sensor_placement.core.runtime.kernel_cache import KernelCache
        print("Compiled", KernelCache.misses)
    """
    first, second = (
        subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
        for _ in range(2)
    )
    assert first.count("Compiling") <= 1
    assert "Compiling" not in second and second.endswith("Compiled 0\n")
