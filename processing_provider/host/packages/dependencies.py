"""The Python packages that a stock QGIS may lack, and where the plugin keeps its own."""

from __future__ import annotations

import importlib
import importlib.metadata
import importlib.util
import re
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingException

from ...translation import tr
from .fetching import NUMPY_SERIES, is_signature_refusal, take_up_successor

_OLDEST_NUMBA = "0.56"
# The name to import, and what to ask pip for.
REQUIREMENTS = {
    "numba": f"numba>={_OLDEST_NUMBA}",
    "scipy": "scipy",
    "matplotlib": "matplotlib",
    "cma": "cma>=3.2,<5",
}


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
    if not causes:
        return
    if any(map(is_signature_refusal, causes)):
        remedy = tr(
            "macOS lets this QGIS load only the packages that it came with. Use a QGIS that "
            "allows others, such as conda-forge's."
        )
    else:
        remedy = tr(
            'Run "Install dependencies" once, then try again. It is in the Processing Toolbox '
            "under Sensor Placement (sensorplacement:installdependencies).",
        )
    raise QgsProcessingException(" ".join([*causes, remedy]))


def _fault_of(package: str) -> str | None:
    """Why `package` cannot be used, or None if it can."""
    folder = package_folder(package)
    take_up_successor(folder)
    if folder.is_dir() and str(folder) not in sys.path:
        # First, to get past a broken copy elsewhere. These folders never hold NumPy.
        sys.path.insert(0, str(folder))
        importlib.invalidate_caches()
    try:
        spec = importlib.util.find_spec(package)
        if spec is None:
            return tr("is not installed")
        version = _version_of(spec) if package == "numba" else None
        if version and _series(version) < _series(_OLDEST_NUMBA):
            fault = tr("is too old: this QGIS has {version}, and {oldest} or later is needed")
            return fault.format(version=version, oldest=_OLDEST_NUMBA)
        # Importing cma starts pyplot, so that is left to the method that needs it.
        if package != "cma":
            importlib.import_module(package)
    except Exception as error:  # One built for another NumPy or LLVM raises all kinds.
        fault = tr("is installed but does not load ({})")
        return fault.format(f"{type(error).__name__}: {error}")
    return None


def _version_of(spec: ModuleSpec) -> str:
    """Without importing it if possible, as a loaded package stays until QGIS is restarted."""
    beside = [str(Path(folder).parent) for folder in spec.submodule_search_locations or ()]
    for distribution in importlib.metadata.distributions(name=spec.name, path=beside):
        return distribution.version
    return importlib.import_module(spec.name).__version__


def _series(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:2]]
