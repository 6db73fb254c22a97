"""Install dependencies."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString

from ...core.errors import InputError
from ..dependencies import REQUIREMENTS, fault_of, package_folder
from ..installer import InstallError, install, manual_command
from ..job import Job
from ..translation import tr
from ..writing.outputs import Outputs
from .base import Algorithm

INSTALLED = "INSTALLED"


class InstallDependencies(Algorithm):
    def name(self) -> str:
        return "installdependencies"

    def displayName(self) -> str:
        return tr("Install dependencies")

    def tags(self) -> list[str]:
        return tr("install,setup,pip,numba,cma,python,packages").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Downloads the Python packages that the plugin needs and this QGIS lacks: Numba, "
            "SciPy, and cma for the CMA-ES method. Run it once, and again after an upgrade of "
            "QGIS if a run asks for it.\n"
            "It needs the internet, but no administrator's rights. The packages go into a folder "
            "of your QGIS profile, and nothing that came with QGIS is changed."
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addOutput(QgsProcessingOutputString(INSTALLED, tr("Packages that were installed")))

    def execute(self, job: Job, outputs: Outputs) -> dict[str, Any]:
        missing = [package for package in REQUIREMENTS if fault_of(package)]
        for index, package in enumerate(missing):
            job.log.report((index + 0.2) / len(missing))
            message = tr("Installing {package} in {folder}")
            job.log.log(message.format(package=package, folder=package_folder(package)))
            try:
                install(package, job.log)
            except (InstallError, OSError) as error:
                raise InputError(_failure(missing[index:], error)) from None

        # Python cannot let go of a broken copy that it has begun to load.
        if any(fault_of(package) for package in missing):
            job.log.warn(tr("Restart QGIS to finish the installation."))
        else:
            job.log.log(tr("All packages are in place. The plugin is ready."))
        return {INSTALLED: ", ".join(missing)}


def _failure(packages: list[str], cause: Exception) -> str:
    message = tr(
        "{package} could not be installed: {cause}\n"
        "Check the internet connection and try again. Or run this command in a terminal (on "
        "Windows, the OSGeo4W Shell) and restart QGIS:\n{command}"
    )
    return message.format(package=packages[0], cause=cause, command=manual_command(packages))
