"""Lists the plugin's algorithms and the formats that they write."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithms.base import detach_from
from .algorithms.bestsites import BestSites
from .algorithms.compare import Compare
from .algorithms.coverage import ComputeCoverage
from .algorithms.installdependencies import InstallDependencies
from .algorithms.obstacles import Obstacles
from .algorithms.optimize import Optimize
from .algorithms.planners.cameras import PlanCameras
from .algorithms.planners.importsite import ImportSite
from .algorithms.planners.radios import PlanRadio
from .algorithms.planners.towers import PlanTowers
from .algorithms.samplesite import SampleSite
from .algorithms.savecatalogue import SaveCatalogue
from .algorithms.update import Update
from .host.scheduler import add_setting, remove_setting
from .outputs.files.formats import RASTER_EXTENSIONS, TABLE_EXTENSIONS, VECTOR_EXTENSIONS
from .translation import tr

_ALGORITHMS = (
    ImportSite,
    PlanCameras,
    PlanTowers,
    PlanRadio,
    Update,
    Optimize,
    ComputeCoverage,
    BestSites,
    Compare,
    Obstacles,
    SaveCatalogue,
    SampleSite,
    InstallDependencies,
)
_ROOT = Path(__file__).resolve().parents[1]
_ICON = str(_ROOT / "icons" / "icon.svg")


class SensorPlacementProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "sensorplacement"

    def name(self) -> str:
        return tr("Sensor Placement")

    def icon(self) -> QIcon:
        return QIcon(_ICON)

    def svgIconPath(self) -> str:
        return _ICON

    def loadAlgorithms(self) -> None:
        for algorithm in _ALGORITHMS:
            self.addAlgorithm(algorithm())
        # A model looks its steps up in the registry, so it comes with the first refresh after that.
        if QgsApplication.processingRegistry().providerById(self.id()) is self:
            for path in sorted(_ROOT.glob("models/*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    self.addAlgorithm(model)

    def load(self) -> bool:
        add_setting(self)
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        remove_setting()
        detach_from(self)

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return RASTER_EXTENSIONS

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks instead."""
        return [("GTiff", extension) for extension in RASTER_EXTENSIONS]

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return VECTOR_EXTENSIONS

    def supportedOutputTableExtensions(self) -> list[str]:
        return TABLE_EXTENSIONS
