"""Whoever opens a result sees its style, and nobody's own style is lost to it."""

import pytest
from qgis.core import QgsRasterLayer, QgsVectorLayer

from sensor_placement.processing_provider.outputs.files.formats import VECTOR_EXTENSIONS


@pytest.mark.parametrize("extension", VECTOR_EXTENSIONS)
def test_files_open_styled(hills, tmp_path, extension):
    for _ in range(2):
        outcome = hills.cover(OUTPUT_SENSORS=tmp_path / f"sensors.{extension}")
        assert QgsVectorLayer(outcome["OUTPUT_SENSORS"]).renderer().type() == "RuleRenderer"
    raster = QgsRasterLayer(outcome["OUTPUT_COVERAGE"])
    assert raster.renderer().type() == "singlebandpseudocolor"


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_a_style_that_the_user_saved_stays(hills, tmp_path, extension):
    address = hills.cover(OUTPUT_SENSORS=tmp_path / f"sensors.{extension}")["OUTPUT_SENSORS"]
    layer = QgsVectorLayer(address)
    layer.setOpacity(0.25)
    if extension == "gpkg":
        layer.saveStyleToDatabase("mine", "", True, "")
    else:
        layer.saveNamedStyle(str(tmp_path / "sensors.qml"))
    del layer
    hills.cover(OUTPUT_SENSORS=address)
    assert QgsVectorLayer(address).opacity() == 0.25


def test_no_other_file_is_given_the_style_by_its_name(hills, tmp_path):
    hills.cover(OUTPUT_COVERAGE=tmp_path / "hills.tiff")
    assert not (tmp_path / "hills.qml").exists()
    hills.cover(OUTPUT_COVERAGE=tmp_path / "plan.tif", OUTPUT_SENSORS=tmp_path / "plan.gpkg")
    assert QgsRasterLayer(str(tmp_path / "plan.tif")).renderer().type() == "singlebandpseudocolor"
    assert QgsVectorLayer(str(tmp_path / "plan.gpkg")).renderer().type() == "RuleRenderer"
