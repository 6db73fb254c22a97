"""A real QGIS with the provider loaded, and ways to make layers and to run algorithms."""

import gc
import os
import tempfile
from dataclasses import dataclass, field

import file_rules
import numpy as np
import pytest
from osgeo import gdal, gdal_array, osr
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from sensor_placement.core.coverage import compute_coverage
from sensor_placement.core.domain.model import Model
from sensor_placement.core.domain.sensor import Sensor, SensorType
from sensor_placement.core.domain.terrain import Terrain
from sensor_placement.processing_provider.host import file_locks
from sensor_placement.processing_provider.provider import SensorPlacementProvider

# On the central meridian of UTM zone 33N, where grid north is true north.
CRS = "EPSG:32633"
TRANSFORM = (500_000, 1, 0, 5_000_000, 0, -1)
_FIELD_TYPES = {bool: "boolean", int: "integer", float: "double", str: "string"}


@pytest.fixture(scope="session", autouse=True)
def qgis_app():
    """QGIS in a profile of its own."""
    with tempfile.TemporaryDirectory() as profile:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        application = QgsApplication([], True)
        application.initQgis()
        provider = SensorPlacementProvider()
        application.processingRegistry().addProvider(provider)
        yield application
        # A layer that outlives QGIS crashes it, and QGIS keeps the frames of every refused run.
        gc.collect()
        for each in gc.get_objects():
            holds_layer = {QgsMapLayer, QgsProcessingContext} & set(type(each).__mro__)
            if holds_layer and sip.ispyowned(each) and not sip.isdeleted(each):
                sip.delete(each)
        application.exitQgis()


@pytest.fixture(scope="session", autouse=True)
def locking_files():
    """Open files lock, as on Windows. No virus scanner is worth waiting for."""
    file_rules.enforce()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(file_locks, "PAUSES_S", ())
        yield


class Feedback(QgsProcessingFeedback):
    """Keeps what an algorithm says."""

    def __init__(self):
        super().__init__(False)
        self.lines, self.warnings = [], []

    def pushInfo(self, text):
        self.lines.append(text)
        super().pushInfo(text)

    def pushWarning(self, text):
        self.warnings.append(text)
        super().pushWarning(text)


@dataclass
class Outcome:
    """The results of a run, by name, and what it said."""

    results: dict
    feedback: Feedback
    context: QgsProcessingContext = field(repr=False)

    def __getitem__(self, name):
        return self.results[name]

    @property
    def log(self):
        return "\n".join(self.feedback.lines)

    @property
    def warnings(self):
        return "\n".join(self.feedback.warnings)

    def layer(self, name):
        return QgsProcessingUtils.mapLayerFromString(self[name], self.context)

    def features(self, name):
        return list(self.layer(name).getFeatures())

    def column(self, name, field_name):
        return [feature[field_name] for feature in self.features(name)]

    def array(self, name="OUTPUT_COVERAGE"):
        return gdal.Open(self[name]).ReadAsArray()

    def transform(self, name="OUTPUT_COVERAGE"):
        return gdal.Open(self[name]).GetGeoTransform()


@pytest.fixture
def feedback():
    return Feedback()


@pytest.fixture(params=[False, True], ids=["returning", "raising"])
def gdal_raises(request):
    """Both ways in which GDAL reports a failure; any plugin may switch between them."""
    did_raise = gdal.GetUseExceptions()
    (gdal.UseExceptions if request.param else gdal.DontUseExceptions)()
    yield request.param
    (gdal.UseExceptions if did_raise else gdal.DontUseExceptions)()


@pytest.fixture
def run():
    """`run("coverage", DEM=...)` checks the parameters and runs, as `processing.run` does."""

    def run(name, feedback=None, **parameters):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            f"sensorplacement:{name}"
        )
        feedback, context = feedback or Feedback(), QgsProcessingContext()
        context.setProject(QgsProject.instance())
        parameters = {
            key: str(value) if isinstance(value, os.PathLike) else value
            for key, value in parameters.items()
        }
        is_acceptable, complaint = algorithm.checkParameterValues(parameters, context)
        if not is_acceptable:
            raise QgsProcessingException(complaint)
        results, succeeded = algorithm.run(parameters, context, feedback, {}, False)
        assert succeeded, feedback.textLog()
        return Outcome(results, feedback, context)

    yield run
    QgsProject.instance().clear()


@pytest.fixture
def make_raster(tmp_path):
    """Write a GeoTIFF of one band, or of several from a 3-D array, and return its path."""

    def make_raster(
        values, name="dem.tif", transform=TRANSFORM, crs=CRS, nodata=None, unit=None, scaled=None
    ):
        bands = np.array(values, ndmin=3)
        count, rows, cols = bands.shape
        data_type = gdal_array.NumericTypeCodeToGDALTypeCode(bands.dtype)
        path = str(tmp_path / name)
        dataset = gdal.GetDriverByName("GTiff").Create(path, cols, rows, count, data_type)
        if transform:
            dataset.SetGeoTransform(transform)
        if crs:
            reference = osr.SpatialReference()
            reference.SetFromUserInput(crs)
            dataset.SetProjection(reference.ExportToWkt())
        for number, cells in enumerate(bands, 1):
            band = dataset.GetRasterBand(number)
            band.WriteArray(cells)
            if nodata is not None:
                band.SetNoDataValue(nodata)
            if unit:
                band.SetUnitType(unit)
            if scaled:
                band.SetScale(scaled[0])
                band.SetOffset(scaled[1])
        return path

    return make_raster


@pytest.fixture
def make_layer():
    """A memory layer from WKT, or None for no geometry, with a list of values for each field."""

    def make_layer(geometries, crs=CRS, title="layer", kind=None, **columns):
        kind = kind or next(wkt for wkt in geometries if wkt).split("(")[0].replace(" ", "")
        uri = [f"crs={crs or ''}"]
        for name, values in columns.items():
            sample = next((value for value in values if value is not None), 0.0)
            uri.append(f"field={name}:{_FIELD_TYPES[type(sample)]}")
        layer = QgsVectorLayer(f"{kind}?{'&'.join(uri)}", title, "memory")
        for index, wkt in enumerate(geometries):
            feature = QgsFeature(layer.fields())
            feature.setAttributes([values[index] for values in columns.values()])
            if wkt:
                feature.setGeometry(QgsGeometry.fromWkt(wkt))
            assert layer.dataProvider().addFeature(feature)
        return layer

    return make_layer


class Hills:
    """A clean job: 40 by 50 cells of 10 m, heights in whole metres, and three sensors.

    `expected` comes straight from core, so it owes nothing to the reading of layers.
    """

    transform = (500_000, 10, 0, 5_000_000, 0, -10)
    cells = ((10, 12), (28, 20), (18, 38))

    def __init__(self, run, make_raster, make_layer, folder):
        self._run, self._make_raster, self._make_layer = run, make_raster, make_layer
        self._folder = folder
        rows, cols = np.indices((40, 50))
        relief = 20 * np.sin(rows / 4.3 + 0.5) * np.cos(cols / 5.1) + 0.3 * cols
        self.heights = np.round(120 + relief).astype(np.float32)
        self.values = {
            "azimuth": [120.0, 350.0, 250.0],
            "tilt": [-5.0, 0.0, 2.5],
            "height_m": [8.0, 12.5, 20.0],
            "range_m": [200.0, 150.0, 250.0],
            "hfov": [100.0, 140.0, 90.0],
            "vfov": [40.0, 60.0, 50.0],
        }
        self.dem = self.raster(self.heights, "hills.tif")

    def raster(self, values, name="other.tif", **options):
        return self._make_raster(values, name, **{"transform": self.transform, **options})

    def xy(self, row, col, transform=None):
        """Of a position in cells, where cell r spans r to r + 1."""
        return tuple(gdal.ApplyGeoTransform(transform or self.transform, col, row))

    def point(self, row, col, transform=None):
        """WKT of a cell's centre."""
        return "Point ({!r} {!r})".format(*self.xy(row + 0.5, col + 0.5, transform))

    def line(self, *positions):
        return f"LineString ({self._path(positions)})"

    def polygon(self, *positions):
        return f"Polygon (({self._path([*positions, positions[0]])}))"

    def box(self, top, left, bottom, right):
        return self.polygon((top, left), (top, right), (bottom, right), (bottom, left))

    def extent(self, top, left, bottom, right):
        (west, north), (east, south) = self.xy(top, left), self.xy(bottom, right)
        return f"{west},{east},{south},{north}"

    def points(self, transform=None):
        return [self.point(*cell, transform) for cell in self.cells]

    def sensors(self, points=None, crs=CRS, **changes):
        """The layer of sensors. A field that is changed to None is left out."""
        columns = {name: values for name, values in {**self.values, **changes}.items() if values}
        return self._make_layer(points or self.points(), crs, "towers", **columns)

    def core_sensors(self, **changes):
        values = {"target_hgt": [0] * 3, "radius_in": [0] * 3, **self.values, **changes}
        order = ("range_m", "hfov", "vfov", "height_m", "target_hgt", "radius_in")
        kinds = [SensorType(*(values[name][i] for name in order)) for i in range(3)]
        aims = zip(self.cells, values["azimuth"], values["tilt"], kinds)
        return [Sensor(*cell, *aim) for cell, *aim in aims]

    def expected(self, terrain=None, weights=None, model=None, **changes):
        terrain = terrain or Terrain(self.heights, 10, 10)
        return compute_coverage(terrain, self.core_sensors(**changes), model or Model(), weights)

    def cover(self, **changes):
        output = self._folder / "coverage.tif"
        clean = {"DEM": self.dem, "SENSORS": self.sensors(), "OUTPUT_COVERAGE": output}
        return self._run("coverage", **{**clean, **changes})

    def optimize(self, name="optimize", **changes):
        clean = {"DEM": self.dem, "SENSOR_COUNT": 3, "RANGE": 120, "SENSOR_HEIGHT": 8, "EFFORT": 0}
        return self._run(name, **{**clean, "OUTPUT_SENSORS": "memory:", **changes})

    def cells_of(self, outcome, name="OUTPUT_SENSORS"):
        """The row and column of each point of an output."""
        points = [feature.geometry().asPoint() for feature in outcome.features(name)]
        left, _, _, top, _, _ = self.transform
        return [(int((top - p.y()) // 10), int((p.x() - left) // 10)) for p in points]

    def check(self, outcome, expected=None, tolerance=1e-5):
        """The raster and the percentage are the expected ones, by default the clean job's."""
        expected = expected or self.expected()
        np.testing.assert_allclose(outcome.array(), expected.probability, atol=tolerance)
        assert outcome["COVERAGE_PERCENT"] == pytest.approx(expected.percent, abs=10 * tolerance)

    def _path(self, positions):
        return ", ".join("{!r} {!r}".format(*self.xy(*position)) for position in positions)


@pytest.fixture
def hills(run, make_raster, make_layer, tmp_path):
    return Hills(run, make_raster, make_layer, tmp_path)


@pytest.fixture
def refusal():
    """`refusal(hills.cover, RANGE=0)` is the message of a run that must be refused cleanly."""

    def refusal(start, *arguments, **parameters):
        with pytest.raises(QgsProcessingException) as raised:
            start(*arguments, **parameters)
        assert "Traceback" not in str(raised.value)
        return str(raised.value)

    return refusal


class Yard:
    """Flat ground without a DEM, in metres east and north of a corner."""

    west_m, south_m = 500_000, 5_000_000

    def __init__(self, run, make_layer):
        self.run, self._make_layer = run, make_layer

    def layer(self, shapes, title="layer", **columns):
        """A shape is a point (x, y), a list of them for a line, or (west, south, east, north)."""
        return self._make_layer(list(map(self._wkt, shapes)), title=title, **columns)

    def prices(self, **columns):
        count = len(next(iter(columns.values())))
        return self._make_layer([None] * count, title="prices", kind="None", **columns)

    def cameras(self, places, azimuth, **changes):
        usual = {"tilt": -10.0, "height_m": 3.0, "hfov": 60.0, "vfov": 40.0, "pixels": 3840.0}
        columns = {name: [value] * len(places) for name, value in usual.items()}
        return self.layer(places, "cameras", azimuth=azimuth, **{**columns, **changes})

    def plan(self, *targets, **parameters):
        outputs = dict.fromkeys(("OUTPUT_SENSORS", "OUTPUT_TARGETS"), "memory:")
        usual = {"TARGETS": list(targets), "EFFORT": 0, **outputs}
        if "OBSTACLES" in parameters:
            usual["OBSTACLE_HEIGHT_FIELD"] = "height_m"
        return self.run("plancameras", **{**usual, **parameters})

    def places(self, outcome, name="OUTPUT_SENSORS"):
        points = [feature.geometry().vertexAt(0) for feature in outcome.features(name)]
        return [(each.x() - self.west_m, each.y() - self.south_m) for each in points]

    def _wkt(self, shape):
        def path(points):
            return ", ".join(f"{self.west_m + x} {self.south_m + y}" for x, y in points)

        if isinstance(shape, list):
            return f"LineString ({path(shape)})"
        if len(shape) == 2:
            return f"Point ({path([shape])})"
        west, south, east, north = shape
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        return f"Polygon (({path(corners)}))"


@pytest.fixture
def yard(run, make_layer):
    return Yard(run, make_layer)
