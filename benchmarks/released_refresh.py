"""Plans the sample depot with another checkout, and prints its refresh's wall and CPU seconds.

A script, as one process can import only one checkout: `python released_refresh.py ROOT FOLDER`.
"""

from __future__ import annotations

import os
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator

_REPEATS = 15
# It must outlast every widget and layer.
_applications: list[Any] = []


@contextmanager
def qgis_running() -> Iterator[Callable[..., Any]]:
    """Gives a way to run the plugin's algorithms."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsProject

    from sensor_placement.processing_provider.provider import SensorPlacementProvider

    def run(name: str, **parameters: Any) -> Any:
        algorithm = application.processingRegistry().createAlgorithmById(f"sensorplacement:{name}")
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        context.setProject(QgsProject.instance())
        return algorithm.run(parameters, context, feedback, {}, False)[0]

    with tempfile.TemporaryDirectory() as profile:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        application, provider = QgsApplication([], True), SensorPlacementProvider()
        _applications.append(application)
        application.initQgis()
        application.processingRegistry().addProvider(provider)
        yield run
        QgsProject.instance().clear()


def depot_plan(folder: Path, run: Callable[..., Any]) -> Any:
    """Its layer, in the project. The plan is made unless the folder is there."""
    from qgis.core import QgsProject, QgsVectorLayer

    from sensor_placement.processing_provider.sample.site import write_sample_site

    if not folder.exists():
        write_sample_site(folder)
        run(
            "plancameras",
            TARGETS=[str(folder / f"{name}.gpkg") for name in ("fence", "gates", "car_park")],
            OBSTACLES=str(folder / "sheds.gpkg"),
            SITES=str(folder / "mounts.gpkg"),
            CATALOGUE=str(folder / "prices.xlsx"),
            DETAIL=0,
            BUDGET=5000,
            EFFORT=0,
            OUTPUT_SENSORS=str(folder / "plan.gpkg"),
        )
    return QgsProject.instance().addMapLayer(QgsVectorLayer(str(folder / "plan.gpkg")))


def main() -> None:
    sys.path.insert(0, sys.argv[1])
    from tools.checkout import import_checkout

    import_checkout()
    with qgis_running() as run:
        from qgis.core import QgsApplication
        from qgis.PyQt.QtCore import QEventLoop

        from sensor_placement.processing_provider.window.refresh import refresh

        layer, loop, times_s = depot_plan(Path(sys.argv[2]), run), QEventLoop(), []
        QgsApplication.taskManager().allTasksFinished.connect(loop.quit)
        for _ in range(_REPEATS):
            start_s = time.perf_counter(), time.process_time()
            refresh(layer.id())
            loop.exec()
            times_s.append((time.perf_counter() - start_s[0], time.process_time() - start_s[1]))
        print([statistics.median(each) for each in zip(*times_s)], flush=True)
        # What that release leaves behind may crash QGIS as it ends.
        os._exit(0)


if __name__ == "__main__":
    main()
