"""QGIS's own batch dialog runs the algorithms, a row a job."""

from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsApplication, QgsProcessingContext


def test_each_row_of_a_batch_gets_its_own_result(make_raster, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(QgsApplication.pkgDataPath(), "python", "plugins"))
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("sensorplacement:optimize")
    dialog = BatchAlgorithmDialog(algorithm)
    panel, dem = dialog.mainWidget(), make_raster(np.zeros((80, 80), np.float32))
    panel.checkLoadLayersOnCompletion.setChecked(False)
    panel.addRow()
    for row, count in enumerate((1, 3)):
        values = {"DEM": dem, "SENSOR_COUNT": count, "EFFORT": 0}
        for name, value in values.items():
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(
                value, QgsProcessingContext()
            )
        output = panel.tblParameters.cellWidget(
            row + 1, panel.parameter_to_column["OUTPUT_COVERAGE"]
        )
        output.setValue(str(tmp_path / f"{count}.tif"))
    dialog.runAlgorithm()
    # The dialog's progress task ends through the event loop, and QGIS waits for it at exit.
    while QgsApplication.taskManager().countActiveTasks():
        QgsApplication.processEvents()

    one, three = (gdal.Open(str(tmp_path / f"{n}.tif")).ReadAsArray().mean() for n in (1, 3))
    assert 0.1 < one < three / 2.5
