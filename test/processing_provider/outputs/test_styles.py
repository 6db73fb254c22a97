"""Results are loaded as QGIS loads them, drawn, and judged by their pixels."""

import gc

import numpy as np
import pytest
from qgis.core import (
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

from sensor_placement.processing_provider.geo.palette import (
    EXISTING_SENSOR,
    GATEWAY,
    LINK,
    NEW_SENSOR,
)
from sensor_placement.processing_provider.outputs.styles.labels import label_sensors

WEST, NORTH, SIDE_M = 500_000, 5_000_000, 100
PIXELS_PER_M = 4
FLAT = np.zeros((SIDE_M, SIDE_M), np.float32)


def point(row, col):
    return f"Point({WEST + col} {NORTH - row})"


@pytest.fixture
def styled(run, make_raster):
    """Run with one output to be loaded, and return that layer after its post-processor."""

    def styled(algorithm, output, **parameters):
        parameters[output] = QgsProcessingOutputLayerDefinition(
            "TEMPORARY_OUTPUT", QgsProject.instance()
        )
        outcome = run(algorithm, **{"DEM": make_raster(FLAT), **parameters})
        gc.collect()
        layer = outcome.context.takeResultLayer(outcome.layer(output).id())
        project = QgsProject.instance()
        project.addMapLayer(layer)
        project.layerTreeRoot().findLayer(layer.id()).setExpanded(False)
        details = outcome.context.layerToLoadOnCompletionDetails(outcome[output])
        details.postProcessor().postProcessLayer(layer, outcome.context, outcome.feedback)
        return layer

    return styled


def drawn(layer):
    """A function from a row and a column of the DEM to the colour that is drawn there."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setExtent(QgsRectangle(WEST, NORTH - SIDE_M, WEST + SIDE_M, NORTH))
    settings.setOutputSize(QSize(SIDE_M * PIXELS_PER_M, SIDE_M * PIXELS_PER_M))
    settings.setOutputDpi(96)
    settings.setBackgroundColor(QColor(0, 0, 0, 0))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return lambda row, col: image.pixelColor(int(col * PIXELS_PER_M), int(row * PIXELS_PER_M))


def test_coverage_is_clear_at_zero_and_has_a_legend(styled, make_layer):
    layer = styled("coverage", "OUTPUT_COVERAGE", SENSORS=make_layer([point(50, 50)]), AZIMUTH=90)
    colour_at = drawn(layer)
    assert colour_at(50, 20).alpha() == 0
    assert colour_at(50, 65).hue() == pytest.approx(QColor("#12d8f5").hue(), abs=2)
    labels = [label for label, _ in layer.renderer().legendSymbologyItems()]
    assert labels == ["0%", "25%", "50%", "75%", "100%"]
    assert "Detection" in layer.bandName(1)
    assert QgsProject.instance().layerTreeRoot().findLayer(layer.id()).isExpanded()


@pytest.mark.parametrize(
    ("azimuth", "ahead"), [(0, (46, 50)), (90, (50, 54)), (225, (53, 47)), (None, None)]
)
def test_a_sensor_has_an_arrow_only_where_it_looks(styled, make_layer, azimuth, ahead):
    sensors = make_layer([point(50, 50)])
    colour_at = drawn(styled("coverage", "OUTPUT_SENSORS", SENSORS=sensors, AZIMUTH=azimuth))
    around = [(46, 50), (50, 54), (54, 50), (50, 46), (53, 47)]
    assert [cell for cell in around if colour_at(*cell).alpha() > 200] == ([ahead] if ahead else [])


def test_existing_sensors_have_their_own_colour(styled, make_layer):
    layer = styled(
        "optimize",
        "OUTPUT_SENSORS",
        SENSOR_COUNT=1,
        EFFORT=0,
        EXISTING=make_layer([point(20, 20)]),
        SITES=make_layer([point(70, 70)]),
    )
    colour_at = drawn(layer)
    assert (colour_at(20, 20).name(), colour_at(70, 70).name()) == (EXISTING_SENSOR, NEW_SENSOR)
    assert [item.label() for item in layer.renderer().legendSymbolItems()] == ["Existing", "New"]


def test_a_wedge_lets_the_coverage_show_through(styled, make_layer):
    sensors = make_layer([point(50, 50)])
    colour_at = drawn(styled("coverage", "OUTPUT_VIEWS", SENSORS=sensors, AZIMUTH=90))
    assert colour_at(50, 30).alpha() == 0 < colour_at(50, 65).alpha() < 50


@pytest.mark.parametrize(
    ("output", "one", "other"),
    [("OUTPUT_COUNT", (50, 20), (50, 51)), ("OUTPUT_BEST", (50, 20), (50, 80))],
)
def test_classes_differ_and_the_unseen_is_clear(styled, make_layer, output, one, other):
    sensors = make_layer([point(50, 35), point(50, 65)])
    colour_at = drawn(styled("coverage", output, SENSORS=sensors))
    assert colour_at(2, 2).alpha() == 0 < min(colour_at(*one).alpha(), colour_at(*other).alpha())
    assert colour_at(*one) != colour_at(*other)


def test_a_surface_is_lit_from_the_north_west(styled, make_layer):
    wall = make_layer([f"LineString({WEST + 50} {NORTH}, {WEST + 50} {NORTH - SIDE_M})"])
    colour_at = drawn(styled("obstacles", "OUTPUT_SURFACE", OBSTACLES=wall, HEIGHT=1))
    lightness = [colour_at(50, col / PIXELS_PER_M).lightness() for col in range(180, 220)]
    assert np.argmax(lightness) < 20 <= np.argmin(lightness)


def test_weights_let_the_surface_show_through(styled, make_layer):
    wall = make_layer([f"LineString({WEST + 50} {NORTH}, {WEST + 50} {NORTH - SIDE_M})"])
    assert 0 < drawn(styled("obstacles", "OUTPUT_WEIGHTS", OBSTACLES=wall))(50, 50).alpha() < 100


def test_an_even_slope_is_shaded_evenly_when_zoomed_in(styled, make_layer, make_raster):
    slope = make_raster(np.indices(FLAT.shape, np.float32)[1], "slope.tif")
    hut = make_layer([f"LineString({WEST + 5} {NORTH - 5}, {WEST + 9} {NORTH - 5})"])
    colour_at = drawn(styled("obstacles", "OUTPUT_SURFACE", DEM=slope, OBSTACLES=hut))
    assert np.ptp([colour_at(50, col / PIXELS_PER_M).lightness() for col in range(180, 220)]) <= 2


def test_links_lead_to_a_square_and_relays_are_set_apart(styled, make_layer):
    network = {
        "SENSORS": make_layer([point(50.5, 50.5), point(50.5, 90.5)], relay=[True, False]),
        "GATEWAYS": make_layer([point(50.5, 10.5)]),
        "LINK_RANGE": 45,
    }
    links = styled("coverage", "OUTPUT_LINKS", **network)
    gc.collect()
    assert [each.label() for each in links.renderer().legendSymbolItems()] == ["Link", "Gateway"]
    colour_at = drawn(links)
    assert colour_at(50.5, 22).name() == LINK and colour_at(49.5, 9.5).name() == GATEWAY
    colour_at = drawn(styled("coverage", "OUTPUT_SENSORS", **network))
    assert colour_at(50.5, 50.5).name() == LINK and colour_at(50.5, 90.5).name() == NEW_SENSOR


def test_a_signal_far_under_its_budget_is_clear(styled, make_layer):
    radio = {"SIGNAL_MHZ": 6000, "SIGNAL_BUDGET_DB": 72, "RANGE": 500, "VERTICAL_FOV": 180}
    margin = styled("coverage", "OUTPUT_SIGNAL", SENSORS=make_layer([point(5.5, 5.5)]), **radio)
    colour_at = drawn(margin)
    assert colour_at(7.5, 7.5).alpha() > 0 == colour_at(95.5, 95.5).alpha()


def test_each_type_has_its_colour_and_what_is_in_place_keeps_its_own(styled, make_layer):
    cols = (20.5, 40.5, 60.5, 80.5)
    sensors = make_layer(
        [point(50.5, col) for col in cols],
        type=["dome", "Joe's bullet", "dome", "dome"],
        existing=[False, False, False, True],
    )
    colour_at = drawn(styled("coverage", "OUTPUT_SENSORS", SENSORS=sensors))
    dome, bullet, other_dome, existing = (colour_at(50.5, col).name() for col in cols)
    assert dome == other_dome
    assert len({dome, bullet, existing}) == 3
    assert existing == EXISTING_SENSOR


def test_a_number_keeps_clear_of_its_arrow(make_layer):
    layer = make_layer(["Point (0 0)"] * 3, azimuth=[45.0, 200.0, 45.0], hfov=[60.0, 60.0, 360.0])
    label_sensors(layer)
    settings, context, gaps_mm = layer.labeling().settings(), layer.createExpressionContext(), []
    for sensor in layer.getFeatures():
        context.setFeature(sensor)
        gaps_mm.append(
            settings.dataDefinedProperties().value(settings.Property.LabelDistance, context)
        )
    assert gaps_mm == [5.5, 2, 2]
