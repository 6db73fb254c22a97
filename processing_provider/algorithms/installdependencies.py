"""Install dependencies."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString

from ...core.runtime.errors import InputError
from ...core.runtime.monitor import PartMonitor
from ..host.packages.dependencies import faults, package_folder
from ..outputs.files.destinations import Destinations
from ..parameters import declare
from ..parameters.inputs import Inputs
from ..translation import tr
from .base import Algorithm
from .toolbox import Group

WITH_CMA = "WITH_CMA"
INSTALLED = "INSTALLED"
# The share of the progress bar that the downloads take, if there are any.
_DOWNLOADS = 0.4


class InstallDependencies(Algorithm):
    GROUP = Group.START

    def name(self) -> str:
        return "installdependencies"

    def displayName(self) -> str:
        return tr("Install dependencies")

    def tags(self) -> list[str]:
        return tr("install,setup,pip,numba,cma,python,packages").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Downloads the Python packages that the plugin needs and this QGIS lacks: Numba, "
            "SciPy, Matplotlib for reports, and cma for the CMA-ES method. Then it compiles the "
            "planners for this computer, so that your first plan need not wait. Run it once, and "
            "again after an upgrade of QGIS if a run asks for it.\n"
            "It needs the internet, but no administrator's rights. The packages go into a folder "
            "of your QGIS profile, and nothing that came with QGIS is changed."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        # QGIS runs an algorithm that has no parameter at once, with no dialog, log or Cancel.
        help_text = tr("A small package that only the CMA-ES method needs.")
        self.addParameter(declare.flag(WITH_CMA, tr("Install cma too"), help_text, True))
        self.addOutput(QgsProcessingOutputString(INSTALLED, tr("Packages that were installed")))

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        from ..host.packages.installer import (
            InstallError,
            compile_planners,
            install,
            manual_command,
        )

        missing = list(faults(inputs.flag(WITH_CMA)))
        for index, package in enumerate(missing):
            inputs.log.report(_DOWNLOADS * (index + 0.2) / len(missing))
            message = tr("Installing {package} in {folder}")
            inputs.log.log(message.format(package=package, folder=package_folder(package)))
            try:
                install(package, inputs.log)
            except (InstallError, OSError) as error:
                raise InputError(
                    _failure(package, error, manual_command(missing[index:]))
                ) from None

        # Python cannot let go of a broken copy that it has begun to load.
        remaining = faults(inputs.flag(WITH_CMA))
        for package, fault in remaining.items():
            message = tr("Restart QGIS to finish the installation. For now, {package} {fault}.")
            inputs.log.warn(message.format(package=package, fault=fault))
        compile_planners(PartMonitor(inputs.log, _DOWNLOADS if missing else 0, 1))
        if not remaining:
            inputs.log.log(tr("All packages are in place. The plugin is ready."))
        return {INSTALLED: ", ".join(missing)}


def _failure(package: str, cause: Exception, command: str) -> str:
    message = tr(
        "{package} could not be installed: {cause}\n"
        "Or run this command in a terminal (on Windows, the OSGeo4W Shell) and restart QGIS:\n"
        "{command}"
    )
    return message.format(package=package, cause=cause, command=command)
