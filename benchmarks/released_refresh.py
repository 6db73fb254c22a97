"""Plans the sample depot with another checkout, and prints the seconds that its refresh takes.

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
def qgis_with_plan(folder: Path) -> Iterator[tuple[Any, Callable[..., Any]]]:
    """The plan's layer in a project, and a way to run algorithms. It makes the plan if need be."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from qgis.core import (
        QgsApplication,
        QgsProcessingContext,
        QgsProcessingFeedback,
        QgsProject,
        QgsVectorLayer,
    )

    from sensor_placement.processing_provider.provider import SensorPlacementProvider
    from sensor_placement.processing_provider.sample.site import write_sample_site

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
        yield QgsProject.instance().addMapLayer(QgsVectorLayer(str(folder / "plan.gpkg"))), run
        QgsProject.instance().clear()


def main() -> None:
    sys.path.insert(0, sys.argv[1])
    from tools.checkout import import_checkout

    import_checkout()
    with qgis_with_plan(Path(sys.argv[2])) as (layer, _):
        from qgis.core import QgsApplication
        from qgis.PyQt.QtCore import QEventLoop

        from sensor_placement.processing_provider.window.refresh import refresh

        loop, times_s = QEventLoop(), []
        QgsApplication.taskManager().allTasksFinished.connect(loop.quit)
        for _ in range(_REPEATS):
            start_s = time.perf_counter()
            refresh(layer.id())
            loop.exec()
            times_s.append(time.perf_counter() - start_s)
        print(statistics.median(times_s), flush=True)
        # What that release leaves behind may crash QGIS as it ends.
        os._exit(0)


if __name__ == "__main__":
    main()
