"""One action on an edited layer refreshes its results where they are."""

from pathlib import Path

import pytest
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsGeometry,
    QgsProject,
    QgsRasterBandStats,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtXml import QDomDocument

from sensor_placement.processing_provider.window.refresh import refresh


def wait():
    while QgsApplication.taskManager().countActiveTasks():
        QgsApplication.processEvents()
    QgsApplication.processEvents()


def percent_in(raster):
    return 100 * raster.dataProvider().bandStatistics(1, QgsRasterBandStats.Stats.Mean).mean


@pytest.mark.parametrize("in_files", [False, True])
def test_a_refresh_works_in_place(hills, load, tmp_path, in_files):
    files = {"COVERAGE": "seen.tif", "SENSORS": "plan.gpkg", "VIEWS": "views.shp"}
    outputs = {name: tmp_path / file if in_files else None for name, file in files.items()}
    report = tmp_path / "report.html"
    layers = load(hills.cover, outputs, OUTPUT_REPORT=report)
    sensors, before = layers["SENSORS"], set(QgsProject.instance().mapLayers())
    layers["COVERAGE"].renderer().setOpacity(0.3)
    assert percent_in(layers["COVERAGE"]) == pytest.approx(hills.expected().percent, abs=1e-3)
    sensors.startEditing()
    sensors.changeAttributeValue(1, sensors.fields().indexOf("azimuth"), 200.0)

    # QGIS 4 asks for trust before it runs a layer's action, so only old projects have one.
    assert not sensors.actions().actions()
    style = QDomDocument()
    style.setContent((Path(__file__).parents[1] / "released/format_2/action.qml").read_bytes())
    sensors.importNamedStyle(style)
    (action,) = sensors.actions().actions()
    exec(action.command().replace("[% @layer_id %]", sensors.id()))
    wait()
    expected = hills.expected(azimuth=[200, 350, 250])
    assert set(QgsProject.instance().mapLayers()) == before
    assert percent_in(layers["COVERAGE"]) == pytest.approx(expected.percent, abs=1e-3)
    assert layers["COVERAGE"].renderer().opacity() == 0.3
    assert [view["azimuth"] for view in layers["VIEWS"].getFeatures()] == [200, 350, 250]
    assert sensors.getFeature(1)["alone_pct"] == pytest.approx(expected.figures.alone_percent[0])
    assert f"{expected.percent:.2f}%" in report.read_text("utf-8")
    sensors.rollBack()


def test_a_colleague_opens_the_file_adds_a_sensor_and_refreshes(hills, tmp_path):
    plan = hills.optimize(OUTPUT_SENSORS=tmp_path / "plan.gpkg")
    project = QgsProject.instance()
    sensors = project.addMapLayer(QgsVectorLayer(plan["OUTPUT_SENSORS"], "plan"))
    added = QgsVectorLayerUtils.createFeature(sensors, QgsGeometry.fromWkt(hills.point(2, 2)))
    assert added["range_m"] == 120
    added["sensor_id"] = 1
    sensors.startEditing()
    sensors.addFeature(added)
    refresh(sensors.id())
    wait()
    assert sensors.commitChanges()
    (group,) = project.layerTreeRoot().children()
    assert [entry.name() for entry in group.children()] == ["plan", "Coverage"]
    assert [each["sensor_id"] for each in sensors.getFeatures()] == [1, 2, 3, 4]
    assert sensors.getFeature(4)["elev_m"] == hills.heights[2, 2]


def test_a_refresh_that_fails_leaves_the_results_as_they_were(hills, load, tmp_path):
    layers = load(hills.cover, {"COVERAGE": tmp_path / "seen.tif", "SENSORS": None})
    layers["SENSORS"].dataProvider().truncate()
    refresh(layers["SENSORS"].id())
    wait()
    assert percent_in(layers["COVERAGE"]) == pytest.approx(hills.expected().percent, abs=1e-3)


def test_the_figure_is_told_apart_from_the_warnings(hills, load):
    layers, told = load(hills.cover, {"SENSORS": None}, REDUNDANCY=4), []
    received = QgsApplication.messageLog().messageReceived[str, str, Qgis.MessageLevel]
    connection = received.connect(lambda text, *_: told.append(text))
    refresh(layers["SENSORS"].id())
    wait()
    received.disconnect(connection)
    figure, warning = told[-1].splitlines()
    assert figure == "The plan now covers 0.00%. Warnings: 1." and "4 sensors" in warning


def test_update_leaves_the_user_on_their_saved_layer(hills, load, run, tmp_path):
    sensors = load(hills.cover, {"SENSORS": tmp_path / "plan.gpkg"})["SENSORS"]
    sensors.startEditing()
    sensors.changeAttributeValue(1, sensors.fields().indexOf("azimuth"), 200.0)
    load(lambda **outputs: run("update", SENSORS=sensors, **outputs), {"SENSORS": None})
    layers = QgsProject.instance().mapLayers().values()
    assert [each for each in layers if isinstance(each, QgsVectorLayer)] == [sensors]
    expected = hills.expected(azimuth=[200, 350, 250]).figures.alone_percent[0]
    assert sensors.commitChanges()
    assert sensors.getFeature(1)["alone_pct"] == pytest.approx(expected)
