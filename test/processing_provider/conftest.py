"""A real QGIS with the provider loaded, and ways to make layers and to run algorithms."""

import os
import tempfile
from dataclasses import dataclass, field

import numpy as np
import pytest
from osgeo import gdal, gdal_array, osr
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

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
        application.exitQgis()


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
