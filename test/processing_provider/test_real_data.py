"""The algorithms on real terrain, against an independent scorer, GRASS and each other."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsGeometry,
    QgsRasterLayer,
)

# Raster, range and sensor height.
LANDSCAPES = {
    "farmland": ("nc/nc_d.tif", 30.0, 1.0),
    "town": ("town/delft_dsm_voids.tif", 25.0, 3.0),
    "mountain": ("mountain/mackay_30m.tif", 2500.0, 20.0),
}
TOWERS = {"RANGE": 5000, "SENSOR_HEIGHT": 20, "TARGET_HEIGHT": 2, "VERTICAL_FOV": 180}


@pytest.mark.parametrize("crisp", [0, 1])
@pytest.mark.parametrize("whole_cells", [0, 1])
@pytest.mark.parametrize("landscape", LANDSCAPES)
def test_coverage_equals_the_reference(
    run, make_layer, data, reference, tmp_path, landscape, whole_cells, crisp
):
    name, range_m, height_m = LANDSCAPES[landscape]
    surface, transform = reference.read_raster(data / name)
    random = np.random.default_rng(3)
    cells = random.choice(np.argwhere(np.isfinite(surface)), 8).tolist()
    azimuths, tilts = random.uniform(0, 360, 8).tolist(), random.uniform(-15, 10, 8).tolist()
    places = [gdal.ApplyGeoTransform(transform, col + 0.3, row + 0.8) for row, col in cells]
    dem = QgsRasterLayer(str(data / name), "dem")
    layer = make_layer([f"Point ({x} {y})" for x, y in places], azimuth=azimuths, tilt=tilts)
    layer.setCrs(dem.crs())
    outcome = run(
        "coverage",
        DEM=dem,
        SENSORS=layer,
        RANGE=range_m,
        SENSOR_HEIGHT=height_m,
        LINE_OF_SIGHT=whole_cells,
        MEMBERSHIP=crisp,
        OUTPUT_COVERAGE=tmp_path / "coverage.tif",
    )
    sensors = [
        reference.Sensor(*cell, *aim, height_m, range_m)
        for cell, *aim in zip(cells, azimuths, tilts)
    ]
    expected = reference.coverage(
        surface, sensors, transform[1], -transform[5], cells=bool(whole_cells), crisp=bool(crisp)
    )
    assert np.nansum(expected) > 500
    assert np.array_equal(np.isnan(outcome.array()), np.isnan(expected))
    assert np.mean(np.abs(outcome.array() - expected) > 0.002) <= 1e-4
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(reference.percent(expected), abs=0.02)


def test_an_optimized_town_scores_the_same_with_the_reference(run, data, reference, tmp_path):
    dem, weights = data / "town/gothenburg_dsm.tif", data / "town/gothenburg_weights.tif"
    outcome = run(
        "optimize", DEM=dem, WEIGHTS=weights, EFFORT=0, OUTPUT_SENSORS=tmp_path / "sensors.gpkg"
    )
    surface, transform = reference.read_raster(dem)
    local = reference.coverage(
        surface, reference.read_sensors(outcome["OUTPUT_SENSORS"], transform)
    )
    expected = reference.percent(local, reference.read_raster(weights)[0])
    assert outcome["COVERAGE_PERCENT"] == pytest.approx(expected, abs=0.02)


def test_six_sensors_reach_the_target_on_the_papers_second_map(run, data):
    outcome = run("optimize", DEM=data / "nc/nc_b.tif", TARGET_COVERAGE=98.5)
    assert outcome["SENSORS_PLACED"] <= 6
    assert outcome["COVERAGE_PERCENT"] >= 98.5


def test_a_viewshed_overlaps_that_of_grass(run, make_layer, data, tmp_path):
    outcome = run(
        "coverage",
        DEM=data / "nc/lake_10m.tif",
        SENSORS=make_layer(["Point (634720 216180)"], "EPSG:3358"),
        SENSOR_HEIGHT=1.72,
        RANGE=10_000,
        VERTICAL_FOV=180,
        MEMBERSHIP=1,
        CURVATURE=False,
        OUTPUT_COVERAGE=tmp_path / "coverage.tif",
    )
    dataset = gdal.Open(str(data / "nc/lake_10m_grass_viewshed.tif"))
    band = dataset.GetRasterBand(1)
    grass = (band.GetMaskBand().ReadAsArray() > 0) & np.isfinite(band.ReadAsArray())
    ours = outcome.array() > 0.5
    assert (ours & grass).sum() / (ours | grass).sum() >= 0.985


def same_towers_on(run, make_layer, metric_dem, other_dem):
    """Place towers to watch the middle of a DEM in metres, and score them on the other."""
    dem = QgsRasterLayer(str(metric_dem), "dem")
    middle = dem.extent().scaled(0.4)
    area = make_layer([QgsGeometry.fromRect(middle).asWkt()], dem.crs().authid())
    job = {"AREA": area, **TOWERS}
    placed = run(
        "optimize",
        DEM=dem,
        SENSOR_COUNT=5,
        HORIZONTAL_FOV=360,
        EFFORT=0,
        OUTPUT_SENSORS="memory:",
        **job,
    )
    return placed, run("coverage", DEM=other_dem, SENSORS=placed.layer("OUTPUT_SENSORS"), **job)


def test_a_dem_in_feet_agrees_with_the_one_in_metres(run, make_layer, data):
    folder = data / "mountain"
    metres, feet = same_towers_on(
        run, make_layer, folder / "tujunga_30m.tif", folder / "tujunga_us_feet.tif"
    )
    assert 20 < metres["COVERAGE_PERCENT"] < 90
    assert feet["COVERAGE_PERCENT"] == pytest.approx(metres["COVERAGE_PERCENT"], abs=2)


def test_a_dem_in_degrees_agrees_with_its_utm_warp(run, make_layer, data, tmp_path):
    alps, warp = str(data / "mountain/alps_degrees.tif"), str(tmp_path / "utm.tif")
    gdal.Warp(warp, alps, dstSRS="EPSG:32632", resampleAlg="bilinear", outputType=gdal.GDT_Float32)
    metres, degrees = same_towers_on(run, make_layer, warp, alps)
    assert 20 < metres["COVERAGE_PERCENT"] < 90
    assert degrees["COVERAGE_PERCENT"] == pytest.approx(metres["COVERAGE_PERCENT"], abs=2)


@pytest.mark.parametrize("method", range(5))
def test_no_sensor_stands_on_a_void(run, data, method):
    dataset = gdal.Open(str(data / "town/delft_dsm_voids.tif"))
    outcome = run(
        "optimize",
        DEM=dataset.GetDescription(),
        SENSOR_COUNT=30,
        RANGE=8,
        METHOD=method,
        EFFORT=0,
        ITERATIONS=2,
        TIME_LIMIT=2,
        OUTPUT_SENSORS="memory:",
    )
    has_height = dataset.GetRasterBand(1).GetMaskBand().ReadAsArray()
    to_cell = gdal.InvGeoTransform(dataset.GetGeoTransform())
    cells = [
        gdal.ApplyGeoTransform(to_cell, *f.geometry().asPoint())
        for f in outcome.features("OUTPUT_SENSORS")
    ]
    assert len(cells) == 30
    assert all(has_height[int(row), int(col)] for col, row in cells)
