"""The real tool on a real canvas, driven by mouse events."""

import math

import numpy as np
import pytest
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QKeyEvent, QMouseEvent
from qgis.PyQt.QtWidgets import QMainWindow

from sensor_placement.plugin import SensorPlacementPlugin
from sensor_placement.processing_provider.window import groups
from sensor_placement.processing_provider.window.refresh import refresh

WEST, NORTH = 500_000, 5_000_000
NO_KEY, CTRL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier


class Window(QMainWindow):
    """QGIS's own window cannot be made from Python. This has what the plugin asks of it."""

    def __init__(self):
        super().__init__()
        self.canvas, self.active, self.offered = QgsMapCanvas(), None, {}
        self.setCentralWidget(self.canvas)
        self.mainWindow, self.mapCanvas = lambda: self, lambda: self.canvas
        self.activeLayer = lambda: self.active
        self.addToolBarIcon, self.removeToolBarIcon = self.addAction, self.removeAction
        self.addCustomActionForLayerType = self.removeCustomActionForLayerType = lambda *_: None
        self.resize(1300, 800)
        self.show()

    def setActiveLayer(self, layer):
        self.active = layer

    def addCustomActionForLayer(self, action, layer):
        self.offered[action.text()] = action


class Desk:
    """Places are metres east and south of the DEM's corner."""

    def __init__(self, layer, crs=None):
        self.layer, self.window = layer, Window()
        self.canvas, self.plugin = self.window.canvas, SensorPlacementPlugin(self.window)
        # The provider of the tests stays as it is.
        self.plugin.initProcessing = lambda: None
        self.plugin.initGui()
        self.window.actions()[0].trigger()
        self.editor = self.plugin._actions.editor
        self.session, self.panel = self.editor.session, self.editor.panel
        self.settle()
        self.canvas.setDestinationCrs(QgsCoordinateReferenceSystem(crs) if crs else layer.crs())
        self._to_canvas = QgsCoordinateTransform(
            layer.crs(), self.canvas.mapSettings().destinationCrs(), QgsProject.instance()
        )
        grid = self.session.result.grid
        self.canvas.setExtent(self._to_canvas.transformBoundingBox(grid.extent(grid.window)))

    def settle(self):
        QgsApplication.processEvents()
        self.session.settle()
        QgsApplication.processEvents()

    def pixel(self, place):
        if isinstance(place, QPointF):
            return place
        point = self._to_canvas.transform(QgsPointXY(WEST + place[0], NORTH - place[1]))
        return self.canvas.getCoordinateTransform().transform(point).toQPointF()

    def send(self, kind, place, keys=NO_KEY):
        left, none = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
        button = none if kind == "MouseMove" else left
        held = none if kind == "MouseButtonRelease" else left
        event = QMouseEvent(getattr(QEvent.Type, kind), self.pixel(place), button, held, keys)
        QgsApplication.sendEvent(self.canvas.viewport(), event)

    def hold(self, start, end, keys=NO_KEY):
        self.send("MouseButtonPress", start, keys)
        self.send("MouseMove", end, keys)

    def drag(self, start, end, keys=NO_KEY, settles=True):
        self.hold(start, end, keys)
        self.send("MouseButtonRelease", end, keys)
        if settles:
            self.settle()

    def click(self, place):
        self.drag(place, place)

    def press(self, key):
        QgsApplication.sendEvent(self.canvas, QKeyEvent(QEvent.Type.KeyPress, key, NO_KEY))
        self.settle()

    def verdicts(self):
        rows = map(self.panel.targets.topLevelItem, range(self.panel.targets.topLevelItemCount()))
        return [(row.text(0), row.text(2)) for row in rows]


def finish_tasks():
    while QgsApplication.taskManager().countActiveTasks():
        QgsApplication.processEvents()
    QgsApplication.processEvents()


def sensors_of(layer):
    return {each["sensor_id"]: each for each in layer.getFeatures()}


def place_of(layer, sensor_id=1):
    point = sensors_of(layer)[sensor_id].geometry().asPoint()
    return point.x() - WEST, NORTH - point.y()


@pytest.fixture
def desk():
    desks = []
    yield lambda *given: desks.append(Desk(*given)) or desks[-1]
    for each in desks:
        each.plugin.unload()
        sip.delete(each.window)


@pytest.fixture
def plan(run, load, make_raster, make_layer, tmp_path):
    """One dome on a fence that runs south from (20, 20). It sees one gate of two."""

    def at(*places):
        return ", ".join(f"{WEST + x} {NORTH - y}" for x, y in places)

    def plan(sensors="plan.gpkg", **changes):
        optics = {"hfov": [60.0, 30.0], "vfov": [40.0, 20.0], "range_m": [40.0, 70.0]}
        prices = {"type": ["dome", "bullet"], "cost": [100.0, 900.0], "pixels": [2000, 2000]}
        gates = [f"Point ({at(place)})" for place in ((40.25, 25.25), (45.25, 85.25))]
        transform = (WEST, 0.5, 0, NORTH, 0, -0.5)
        job = {
            "DEM": make_raster(np.zeros((200, 200), np.float32), transform=transform),
            "TARGETS": [make_layer(gates, name=["North gate", "<b>South gate"], weight=[2.0, 1.0])],
            "SITES": make_layer([f"LineString ({at((20.25, 20.25), (20.25, 21), (20.25, 90))})"]),
            "OBSTACLES": [
                make_layer([f"LineString ({at((60, 40), (70, 40), (70, 50), (60, 50), (60, 40))})"])
            ],
            "FILL_OUTLINES": True,
            "CATALOGUE": make_layer([None] * 2, kind="None", **optics, **prices),
            "BUDGET": 100,
            "SENSOR_HEIGHT": 4,
            "TARGET_HEIGHT": 1.7,
            "VIEW_SHAPE": 1,
            "EFFORT": 0,
        }
        outputs = {"SENSORS": sensors and tmp_path / sensors, "COVERAGE": tmp_path / "seen.tif"}
        return load(lambda **p: run("optimize", **p), outputs, **{**job, **changes})["SENSORS"]

    return plan


@pytest.mark.parametrize(("file", "crs"), [("plan.gpkg", None), ("plan.shp", "EPSG:4326")])
def test_move_aim_undo_and_save(plan, desk, run, file, crs):
    layer = plan(file)
    user, start = desk(layer, crs), place_of(layer)
    assert user.verdicts() == [("<b>South gate", "FAILS"), ("North gate", "passes")]
    user.hold(start, (26, 73))
    user.settle()
    frame = user.editor.tool.overlay.frame
    assert (frame.sensor.sensor.row, frame.sensor.sensor.col) == (pytest.approx(146, abs=1), 40)
    assert frame.levels.max() == 5 and not layer.isModified(), "the view follows, unsaved"
    user.send("MouseButtonRelease", (26, 73))
    user.settle()
    assert place_of(layer) == (pytest.approx(20.25), pytest.approx(73, abs=0.3)), "on the fence"

    user.drag(user.editor.tool.overlay.handle(), (45.25, 85.25))
    sensor = sensors_of(layer)[1]
    assert sensor["azimuth"] == pytest.approx(116, abs=1.5)
    assert sensor["tilt"] == pytest.approx(-math.degrees(math.atan(2.3 / 27.8)), abs=0.2)
    assert user.verdicts() == [("North gate", "FAILS"), ("<b>South gate", "passes")]
    assert [each.served.name for each in user.panel.form.picture.picture.figures] == [
        "<b>South gate"
    ]
    percent = run("update", SENSORS=layer)["COVERAGE_PERCENT"]
    assert user.session.result.figures.percent == percent == pytest.approx(100 / 3, abs=1)
    assert sensor["alone_pct"] == pytest.approx(percent), "the fields follow"
    (coverage,) = (e for e in QgsProject.instance().mapLayers().values() if e is not layer)
    assert coverage.dataProvider().sample(QgsPointXY(WEST + 45.25, NORTH - 85.25), 1)[0] > 0.9
    assert not user.canvas.grab().isNull() and not user.panel.grab().isNull()

    assert layer.undoStack().count() == 2, "a step for each gesture"
    layer.undoStack().setIndex(0)
    user.settle()
    assert place_of(layer) == start and user.verdicts()[1] == ("North gate", "passes")
    layer.undoStack().setIndex(2)
    assert layer.commitChanges()
    user.settle()
    saved = QgsVectorLayer(layer.source())
    assert sensors_of(saved)[1]["azimuth"] == pytest.approx(sensor["azimuth"])
    assert place_of(saved)[1] == pytest.approx(73, abs=0.3) and not layer.isEditable()


@pytest.mark.parametrize("file", ["plan.gpkg", None])
def test_a_sensor_is_added_aimed_at_what_is_missed_and_deleted(plan, desk, file):
    layer = plan(file)
    user = desk(layer)
    user.click((24, 64))
    new = sensors_of(layer)[2]
    assert new["azimuth"] == pytest.approx(130, abs=12) and new["type"] == "dome"
    assert "passes" in user.panel.summary.text() and "200" in user.panel.summary.text()
    assert "over its budget" in user.panel.warnings.toPlainText()
    assert layer.commitChanges(False)
    user.press(Qt.Key.Key_Delete)
    assert list(sensors_of(layer)) == list(user.session.sensors) == [1]
    user.click(place_of(layer))
    user.press(Qt.Key.Key_Delete)
    assert user.session.problem in user.panel.status.text() and user.session.problem
    layer.undoStack().undo()
    user.settle()
    assert user.session.is_current and not user.session.problem


def test_the_panel_sets_the_type_and_the_height(plan, desk):
    layer = plan()
    user = desk(layer)
    user.click(place_of(layer))
    form = user.panel.form
    form.type.setCurrentIndex(1)
    form.type.activated.emit(1)
    form.mount.setValue(6.5)
    user.settle()
    sensor = sensors_of(layer)[1]
    assert [sensor[name] for name in ("type", "hfov", "cost", "height_m")] == [
        "bullet",
        30,
        900,
        6.5,
    ]
    assert form.zoom.value() == 30 and not form.zoom.isEnabled()


def test_without_a_price_list_the_zoom_is_free_and_keeps_the_shape(plan, desk):
    layer = plan(CATALOGUE=None, BUDGET=None, SENSOR_COUNT=1, HORIZONTAL_FOV=90, VERTICAL_FOV=90)
    user = desk(layer)
    user.click(place_of(layer))
    user.panel.form.zoom.setValue(40)
    user.settle()
    assert (sensors_of(layer)[1]["hfov"], sensors_of(layer)[1]["vfov"]) == (40, 40)


def test_a_sensor_may_leave_the_sites_and_even_open_a_building(plan, desk, run):
    layer = plan()
    user, start = desk(layer), place_of(layer)
    user.hold(start, (30, 60))
    user.press(Qt.Key.Key_Escape)
    user.send("MouseButtonRelease", (30, 60))
    assert not layer.isModified()
    for place in ((65, 45), (35, 30), (-1, 50)):
        user.drag(place_of(layer), place, CTRL)
        if place[0] > 0:
            again = run("update", SENSORS=layer)
            assert set(user.session.result.warnings) == set(again.feedback.warnings)
            assert user.session.result.figures.percent == again["COVERAGE_PERCENT"]
    assert "No sensor is left" in user.session.problem


def test_saving_at_once_saves_the_figures_and_writes_the_files(plan, desk, tmp_path):
    layer = plan(OUTPUT_PDF=tmp_path / "plan.pdf")
    user = desk(layer)
    (tmp_path / "plan.pdf").unlink()
    user.drag(place_of(layer), (20, 60), settles=False)
    assert layer.commitChanges()
    user.settle()
    assert sensors_of(QgsVectorLayer(layer.source()))[1]["alone_pct"] < 1
    assert (tmp_path / "plan.pdf").exists()


@pytest.mark.parametrize("ending", ["unload", "panel", "project", "tool"])
def test_no_edit_is_lost_when_it_all_ends_in_mid_drag(plan, desk, ending):
    layer = plan()
    user, source = desk(layer), layer.source()
    user.drag(place_of(layer), (20, 50), settles=False)
    if ending == "project":
        # QGIS asks whether to save before it closes a project.
        assert layer.commitChanges(False)
    user.hold((20.25, 50), (20, 80))
    {
        "unload": user.plugin.unload,
        "panel": user.panel.close,
        "project": QgsProject.instance().clear,
        "tool": lambda: user.canvas.unsetMapTool(user.editor.tool),
    }[ending]()
    user.send("MouseMove", (20, 85))
    user.send("MouseButtonRelease", (20, 85))
    user.settle()
    assert user.canvas.mapTool() is None and user.editor.is_open == (ending == "tool")
    assert ending == "project" or layer.commitChanges()
    assert place_of(QgsVectorLayer(source))[1] == pytest.approx(50, abs=0.3)


def test_an_edit_of_an_input_counts(plan, desk, make_layer):
    wall = make_layer([f"LineString ({WEST + 90} {NORTH - 1}, {WEST + 90} {NORTH - 99})"])
    user = desk(plan(OBSTACLES=[QgsProject.instance().addMapLayer(wall)]))
    wall.startEditing()
    moved = f"LineString ({WEST + 30} {NORTH - 1}, {WEST + 30} {NORTH - 99})"
    wall.changeGeometry(1, QgsGeometry.fromWkt(moved))
    user.settle()
    assert user.session.result.figures.percent == 0


def test_a_radios_link_and_its_margin_follow_the_mouse(hills, load, make_layer, desk):
    job = {"GATEWAYS": make_layer([hills.point(20, 2)]), "LINK_MHZ": 868, "LINK_BUDGET_DB": 140}
    sensors = make_layer([hills.point(20, 12)], height_m=[10.0])
    flat = hills.raster(np.zeros((40, 50)))
    user = desk(load(hills.cover, {"SENSORS": None}, DEM=flat, SENSORS=sensors, **job)["SENSORS"])
    margins_db = []
    user.send("MouseButtonPress", (125, 205))
    for east_m in (225, 425):
        user.send("MouseMove", (east_m, 205))
        user.settle()
        margins_db.append(user.editor.tool.overlay.frame.network.on_grid.routes[0].margin_db)
    assert margins_db[0] - margins_db[1] >= 6, "twice as far"
    assert user.panel.links.topLevelItem(0).text(1) == "100 m"
    assert not user.canvas.grab().isNull()


def test_the_drawing_opens_as_a_layout_whose_layers_are_kept(plan, desk, tmp_path):
    user, project = desk(plan(TITLE="Yard", PAPER_SIZE=1)), QgsProject.instance()
    user.window.offered["Open as a print layout"].trigger()
    finish_tasks()
    assert project.write(str(tmp_path / "site.qgz")) and project.read(str(tmp_path / "site.qgz"))
    layout = project.layoutManager().layoutByName("Yard")
    assert layout.pageCollection().page(0).pageSize().width() == 420
    (drawn,) = (each for each in layout.items() if isinstance(each, QgsLayoutItemMap))
    (legend,) = (each for each in layout.items() if isinstance(each, QgsLayoutItemLegend))
    assert set(legend.model().rootGroup().findLayerIds()) < {each.id() for each in drawn.layers()}
    assert {"Sensors", "Detail", "Obstacles"} <= {each.name() for each in drawn.layers()}
    assert all(each.featureCount() and not groups.group_of(each) for each in drawn.layers())


def test_a_zoom_lens_is_set_within_its_range(plan, desk, make_layer):
    zoom = {"type": ["zoom"], "cost": [100.0], "pixels": [2000], "pixels_v": [1000]}
    layer = plan(CATALOGUE=make_layer([None], kind="None", **zoom, hfov=["90-30"], range_m=[40.0]))
    user = desk(layer)
    user.click(place_of(layer))
    box = user.panel.form.zoom
    assert (box.minimum(), box.maximum()) == (30, 90)
    box.setValue(47)
    user.settle()
    vfov_deg = 2 * math.degrees(math.atan(math.tan(math.radians(23.5)) / 2))
    assert (sensors_of(layer)[1]["hfov"], sensors_of(layer)[1]["vfov"]) == pytest.approx(
        (47, vfov_deg)
    )


def test_the_message_after_a_refresh_leads_with_what_fails(plan):
    said = []
    QgsApplication.messageLog().messageReceived.connect(lambda *each: said.append(each))
    refresh(plan().id())
    finish_tasks()
    text, _, level = said[-1]
    assert text.startswith("Targets that fail: 1 of 2.") and "South gate" in text
    assert level == Qgis.MessageLevel.Warning
