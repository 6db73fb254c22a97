"""The Python packages that a stock QGIS may lack, and where the plugin keeps its own."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication, QgsProcessingException

from ..translation import tr

# The name to import, and what to ask pip for.
REQUIREMENTS = {
    "numba": "numba>=0.56",
    "scipy": "scipy",
    "matplotlib": "matplotlib",
    "cma": "cma>=3.2,<5",
}
NUMPY_SERIES = ".".join(np.__version__.split(".")[:2])


def package_folder(package: str) -> Path:
    """A folder of the profile. It names Python and NumPy, as an upgrade of QGIS changes them."""
    built_for = f"py{sys.version_info[0]}.{sys.version_info[1]}-numpy{NUMPY_SERIES}"
    return Path(QgsApplication.qgisSettingsDirPath(), "sensor_placement", built_for, package)


def faults(needs_cma: bool, needs_report: bool = True) -> dict[str, str]:
    """By the name of each package that cannot be used: why not."""
    is_needed = {"cma": needs_cma, "matplotlib": needs_report}
    names = [name for name in REQUIREMENTS if is_needed.get(name, True)]
    return {name: fault for name, fault in zip(names, map(_fault_of, names)) if fault}


def require_packages(needs_cma: bool = False, needs_report: bool = False) -> None:
    """Make the packages of a run importable, or say what is missing and how to get it."""
    cause = tr("The Python package {} {}.")
    causes = [cause.format(name, fault) for name, fault in faults(needs_cma, needs_report).items()]
    if causes:
        remedy = tr(
            'Run "Install dependencies" once, then try again. It is in the Processing Toolbox '
            "under Sensor Placement (sensorplacement:installdependencies).",
        )
        raise QgsProcessingException(" ".join([*causes, remedy]))


def _fault_of(package: str) -> str | None:
    """Why `package` cannot be used, or None if it can."""
    folder = package_folder(package)
    if folder.is_dir() and str(folder) not in sys.path:
        # First, to get past a broken copy elsewhere. These folders never hold NumPy.
        sys.path.insert(0, str(folder))
        importlib.invalidate_caches()
    try:
        if importlib.util.find_spec(package) is None:
            return tr("is not installed")
        # Importing cma starts pyplot, so that is left to the method that needs it.
        if package != "cma":
            importlib.import_module(package)
    except Exception as error:  # One built for another NumPy or LLVM raises all kinds.
        fault = tr("is installed but does not load ({})")
        return fault.format(f"{type(error).__name__}: {error}")
    return None
