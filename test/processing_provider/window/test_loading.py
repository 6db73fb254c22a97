"""Results in the layer tree."""

from functools import partial

import pytest
from qgis.core import (
    QgsLayerTreeModel,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.gui import QgsLayerTreeView

ALL = dict.fromkeys(["COVERAGE", "SENSORS", "VIEWS"])


def tree():
    return {
        group.name(): [entry.layer() for entry in group.children()]
        for group in QgsProject.instance().layerTreeRoot().children()
    }


@pytest.mark.parametrize("in_files", [False, True])
def test_running_again_replaces_the_layers_of_a_named_group(hills, load, tmp_path, in_files):
    files = {"COVERAGE": "z.tif", "SENSORS": "plan.gpkg", "VIEWS": "a.gpkg"}
    outputs = {name: tmp_path / file for name, file in files.items()} if in_files else ALL
    load(hills.optimize, outputs, SENSOR_COUNT=1)
    layers = load(hills.optimize, outputs, SENSOR_COUNT=2)
    name = f"Optimize sensor placement: {'plan' if in_files else 'hills'}"
    assert tree() == {name: [layers["SENSORS"], layers["VIEWS"], layers["COVERAGE"]]}
    assert len(QgsProject.instance().mapLayers()) == 3
    assert layers["SENSORS"].featureCount() == 2


@pytest.mark.parametrize("is_input", [False, True])
def test_sensors_that_were_edited_or_are_in_use_are_not_thrown_away(hills, load, is_input):
    first = load(hills.optimize, ALL)["SENSORS"]
    if not is_input:
        first.startEditing()
        first.commitChanges()
    load(hills.optimize, ALL, EXISTING=first if is_input else None)
    project = QgsProject.instance()
    assert len(project.mapLayers()) == 4
    assert not project.layerTreeRoot().findLayer(first.id()).isVisible()


def test_an_updated_plan_is_not_shown_twice(hills, run, load, tmp_path):
    plan = hills.optimize(OUTPUT_SENSORS=tmp_path / "plan.gpkg")["OUTPUT_SENSORS"]
    project = QgsProject.instance()
    opened = project.addMapLayer(QgsVectorLayer(plan, "plan"))
    layers = load(partial(run, "update"), {"SENSORS": tmp_path / "new.gpkg"}, SENSORS=opened)
    assert project.layerTreeRoot().checkedLayers() == [layers["SENSORS"]]


def test_the_panel_shows_a_new_plan_unfolded(hills, load):
    root, panel = QgsProject.instance().layerTreeRoot(), QgsLayerTreeView()
    model = QgsLayerTreeModel(root)
    panel.setModel(model)
    load(hills.optimize, ALL)
    panel.collapseAllNodes()
    entry = root.findLayer(load(hills.optimize, ALL)["SENSORS"].id())
    assert all(panel.isExpanded(panel.node2index(node)) for node in (entry, entry.parent()))


def test_each_row_of_a_batch_has_its_own_names(hills, load, feedback):
    class BatchFeedback(type(feedback)):
        pass

    rows = [load(hills.optimize, {"SENSORS": None}, feedback=BatchFeedback()) for _ in range(2)]
    assert len(tree()) == 2
    assert rows[1]["SENSORS"].name() == rows[0]["SENSORS"].name() + " (2)"


def test_a_sensor_can_be_turned_and_a_new_one_starts_with_the_plans_values(hills, load):
    layer = load(hills.optimize, {"SENSORS": None}, EXISTING=hills.sensors())["SENSORS"]
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        assert symbol.dataDefinedAngle().field() == "azimuth"
    added = QgsVectorLayerUtils.createFeature(layer)
    values = [added[name] for name in ("sensor_id", "range_m", "height_m", "hfov", "existing")]
    assert values == [7, 120, 8, 120, False]
