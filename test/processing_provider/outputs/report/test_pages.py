"""The HTML reports, read as a browser would read them."""

import base64
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsPoint
from qgis.PyQt.QtGui import QFont, QFontMetrics, QImage

from sensor_placement.core.domain.model import Model
from sensor_placement.core.domain.options import Method
from sensor_placement.core.domain.results import (
    Comparison,
    CoverageFigures,
    Placement,
    Run,
    Summary,
    TTest,
)
from sensor_placement.core.domain.sensor import Sensor, SensorType
from sensor_placement.processing_provider.geo.deployment import Deployment, MappedSensor
from sensor_placement.processing_provider.geo.grid import CellSize, Grid
from sensor_placement.processing_provider.geo.result import Overview, Record, Result, Setting
from sensor_placement.processing_provider.outputs.comparison.page import comparison_page
from sensor_placement.processing_provider.outputs.report.blind_spots import largest_blind_spots
from sensor_placement.processing_provider.outputs.report.charts import coverage_by_count, picture
from sensor_placement.processing_provider.outputs.report.coverage_page import coverage_page

MARKUP = '<script>"&amp;</td> $\\x{$ {0}'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.sources = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)

    def after(self, text, count=1):
        """The texts that follow `text`, such as the rest of its row."""
        start = self.texts.index(text) + 1
        return self.texts[start : start + count]

    def pictures(self):
        """Fails on any source that is not a picture inside the page."""
        data = [source.split("data:image/png;base64,")[1] for source in self.sources]
        return [QImage.fromData(base64.b64decode(each)) for each in data]


def overview_of(probability, transform=(1000, 2, 0, 5000, 0, -3)):
    probability = np.array(probability, np.float32, ndmin=2)
    grid = Grid(transform, probability.shape, QgsCoordinateReferenceSystem("EPSG:32633"))
    weights = 1.0 * np.isfinite(probability)
    return Overview(probability * 0, probability, weights, grid, CellSize(2, 3, 0))


def with_sensors(report, sensors, **changes):
    return replace(report, deployment=Deployment(sensors), **changes)


@pytest.fixture
def report():
    probability = np.ones((20, 30))
    probability[2:7, 3:8], probability[15:18, 20:23] = 0.49, 0
    all_round = SensorType(1500, 360, 180, 20)
    sensors = [
        MappedSensor(Sensor(0, 0, kind=all_round), "mast", QgsPoint(1010.04, 4990), 0, 0, True),
        MappedSensor(Sensor(0, 0, 90, -5), 7, QgsPoint(1040, 4970), 90, 0),
    ]
    figures = CoverageFigures(61.234, 3.5e6, 1234, *np.array([[40, 30], [31, 21], [40, 61.234]]))
    record = Record([Setting("RANGE", "Range (m)", "30")], "")
    overview = overview_of(probability)
    place = overview.grid, overview.cell
    return Result("hills", *place, Model(), Deployment(sensors), figures, record, overview=overview)


@pytest.fixture
def comparison():
    runs = [
        Run(Method.AUTOMATIC, 4, [], 91.5, 0.5, 100, [(0, 20), (0.4, 91)]),
        Run(Method.LATTICE, 1, [], 70, 0, 1, []),
    ]
    summaries = [
        Summary(Method.AUTOMATIC, 3, 91.25, 0.25, 91.5, 0.5, 12000),
        Summary(Method.LATTICE, 1, 70, 0, 70, 0, 1),
    ]
    return Comparison(runs, summaries, TTest(Method.AUTOMATIC, Method.LATTICE, 3.2, 0.04))


def test_the_report_gives_figures_blind_spots_sensors_and_settings(report):
    page = Page(coverage_page(report))
    assert page.after("Coverage", 5) == [
        "61.23%",
        "Area covered",
        "1,234 m²",
        "Area watched",
        "3.50 km²",
    ]
    assert page.after("A", 4) == ["150 m²", "4.17", "1011.0", "4986.5"]
    assert page.after("B", 2) == ["54 m²", "1.50"]
    assert page.after("mast (existing)", 4) == ["1010.0", "4990.0", "all round", "–"]
    assert page.after("7", 9)[2:] == [
        "90.0°",
        "-5.0°",
        "1.0",
        "30.0",
        "120° × 60°",
        "30.00",
        "21.00",
    ]
    assert page.after("RANGE") == ["30"]


@pytest.mark.parametrize("shows_curve", [False, True])
def test_the_report_holds_its_own_pictures(report, shows_curve):
    placement = Placement([], 0) if shows_curve else None
    pictures = Page(coverage_page(replace(report, placement=placement))).pictures()
    assert [800 < picture.width() < 1400 for picture in pictures] == [True] * (1 + shows_curve)


def test_the_curve_starts_from_the_existing_sensors():
    line = coverage_by_count(np.array([10.0, 25, 40, 45]), existing_count=2).axes[0].lines[0]
    assert line.get_xydata().tolist() == [[0, 25], [1, 40], [2, 45]]


def test_unwatched_cells_and_nodata_are_no_blind_spots():
    overview = overview_of([[0, 0, 1, 0, np.nan, 0.5, 0, 0, 0]])
    overview.weights[0, :2] = 0
    assert [(spot.area_m2, spot.col) for spot in largest_blind_spots(overview)] == [(18, 7), (6, 3)]


def test_degrees_get_more_decimals(report):
    grid = overview_of([[0]], (11, 2 / 75_000, 0, 47, 0, -3 / 111_000)).grid
    point = QgsPoint(11.00012345, 46.9999)
    sensors = [replace(sensor, point=point) for sensor in report.deployment.sensors]
    page = Page(coverage_page(with_sensors(report, sensors, grid=grid)))
    assert page.after("7", 2) == ["11.000123", "46.999900"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("probability", [[[1]], [[0] * 900], [[0]] * 900, [[np.nan, np.nan]]])
def test_any_map_can_be_drawn_even_without_sensors(report, probability):
    figures = CoverageFigures(0, 1, 0, *np.empty((3, 0)))
    odd = with_sensors(
        report, [], overview=overview_of(probability), figures=figures, placement=Placement([], 0)
    )
    (picture,) = Page(coverage_page(odd)).pictures()
    assert 0 < picture.height() < 2000


def test_users_text_stays_text(report, comparison):
    settings = [Setting("DEM", "DEM", MARKUP)]
    sensors = [replace(sensor, sensor_id=MARKUP) for sensor in report.deployment.sensors]
    record = Record(settings, MARKUP)
    hostile = with_sensors(report, sensors, dem_name=MARKUP, record=record, warnings=[MARKUP])
    for html, count in (
        (coverage_page(hostile), 6),
        (comparison_page(comparison, MARKUP, settings), 2),
    ):
        page = Page(html)
        assert "script" not in page.tags
        assert "".join(page.texts).count(MARKUP) == count


def test_the_comparison_gives_the_table_and_the_chart(comparison):
    page = Page(comparison_page(comparison, "hills", []))
    assert page.after("Best layout", 5) == ["91.50%", "Found by", "Automatic", "With seed", "4"]
    assert page.after("91.25", 4) == ["0.25", "91.50", "0.50", "12,000"]
    assert page.after("Triangular lattice", 3) == ["1", "70.00", "–"]
    assert [800 < picture.width() < 1400 for picture in page.pictures()] == [True]


@pytest.mark.parametrize(
    ("p_value", "words"),
    [
        (0.04, "Automatic is better than"),
        (0.06, "do not differ significantly"),
        (None, "no t-test"),
    ],
)
def test_the_verdict_follows_the_t_test(comparison, p_value, words):
    t_test = p_value and replace(comparison.t_test, p_value=p_value)
    assert words in comparison_page(replace(comparison, t_test=t_test), "hills", [])


def chart_of(label):
    chart = coverage_by_count(np.array([10.0, 20]), 0)
    chart.axes[0].set_xlabel(label)
    return picture(chart, "")


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize("names", [("كاميرا", "بوابتا"), ("摄像机", "东大门")])
def test_names_in_any_script_are_drawn_or_else_keyed_below_the_picture(names):
    first, second = (Page(chart_of(name)) for name in names)
    has_font = all(map(QFontMetrics(QFont()).inFont, names[0]))
    # Boxes in place of the letters would make the pictures alike.
    assert (first.pictures() != second.pictures()) == has_font
    assert (names[0] in first.texts) != has_font
