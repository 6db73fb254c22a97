"""A layer of sensors never loses its plan in silence."""

import pytest
from osgeo import gdal, ogr

from sensor_placement.core import InputError
from sensor_placement.processing_provider.geo.run_settings import RunSettings
from sensor_placement.processing_provider.outputs.files.staging import StagedFile, unwritable
from sensor_placement.processing_provider.outputs.sensors.stored_plan import store_in_file


# Where GDAL raises, it does so in a destructor.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.usefixtures("gdal_raises")
def test_a_disk_that_fills_up_as_the_plan_is_stored_is_an_error(tmp_path, disk_full_at):
    file = StagedFile(tmp_path / "sensors.gpkg")
    dataset = gdal.GetDriverByName("GPKG").Create(str(file.path), 0, 0, 0, gdal.GDT_Unknown)
    dataset.CreateLayer("sensors", None, ogr.wkbPoint)
    del dataset
    with disk_full_at(file.path.stat().st_size), pytest.raises(InputError) as raised:
        store_in_file(RunSettings({"RANGE": 30}, {}), file)
    assert str(raised.value) == str(unwritable(file.destination))
    file.discard()
