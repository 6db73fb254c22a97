"""Coverage against an independent scorer, GRASS and the paper."""

import numpy as np
import pytest

from sensor_placement.core import (
    LineOfSight,
    Method,
    Model,
    Sensor,
    SensorType,
    Terrain,
    compute_coverage,
    optimize,
)

gdal = pytest.importorskip("osgeo.gdal")

from benchmarks.maps import named_problem, path_of, read_terrain  # noqa: E402 (needs GDAL)

pytestmark = pytest.mark.usefixtures("data")


@pytest.mark.parametrize("crisp", [False, True])
@pytest.mark.parametrize("rule", LineOfSight)
@pytest.mark.parametrize(
    ("name", "ground", "range_m", "height_m", "redundancy"),
    [
        ("nc_e", None, 30, 1, 1),
        ("gothenburg_dsm", None, 60, 3, 2),
        ("gothenburg_dsm", "gothenburg_dtm", 60, 3, 1),
        ("delft_dsm_voids", None, 25, 2, 1),
        ("tujunga_30m", None, 2000, 20, 1),
    ],
)
def test_coverage_equals_the_independent_scorer(
    reference, name, ground, range_m, height_m, redundancy, rule, crisp
):
    surface = read_terrain(name)
    cell_m = surface.cell_width_m, surface.cell_height_m
    terrain = Terrain(surface.surface_m, *cell_m, ground and read_terrain(ground).surface_m)
    generator = np.random.default_rng(1)
    ours, theirs = [], []
    for row, col in generator.permutation(np.argwhere(np.isfinite(terrain.ground_m)))[:12]:
        pose = int(row), int(col), generator.uniform(0, 360), generator.uniform(-15, 5)
        fovs = float(generator.choice([30, 120, 360])), float(generator.choice([20, 60, 180]))
        ours.append(Sensor(*pose, SensorType(range_m, *fovs, height_m, target_height_m=0.5)))
        theirs.append(reference.Sensor(*pose, height_m, range_m, *fovs))

    coverage = compute_coverage(terrain, ours, Model(crisp, rule, redundancy=redundancy))
    expected = reference.coverage(
        terrain.surface_m.astype(float),
        theirs,
        *cell_m,
        ground=terrain.ground_m.astype(float),
        target_height_m=0.5,
        cells=bool(rule),
        crisp=crisp,
        redundancy=redundancy,
    )
    assert np.nanmax(expected) > 0.5
    np.testing.assert_allclose(coverage.probability, expected, atol=1e-5)
    assert coverage.percent == pytest.approx(reference.percent(expected), abs=1e-4)


def test_a_viewshed_overlaps_the_one_that_grass_tests_itself_with():
    terrain, raster = read_terrain("lake_10m"), gdal.Open(str(path_of("lake_10m")))
    to_cells = gdal.InvGeoTransform(raster.GetGeoTransform())
    col, row = map(int, gdal.ApplyGeoTransform(to_cells, 634720, 216180))
    sensor = Sensor(row, col, kind=SensorType(1e5, 360, 180, 1.72))
    ours = compute_coverage(terrain, [sensor], Model(crisp=True, curvature=False)).probability == 1
    theirs = np.isfinite(read_terrain("lake_10m_grass_viewshed").surface_m)
    assert (ours & theirs).sum() / (ours | theirs).sum() >= 0.985


@pytest.mark.parametrize(("rule", "expected"), [*zip(LineOfSight, (94.91, 94.14))])
def test_the_lattice_on_nc_a_is_near_the_papers(percent_of, rule, expected):
    problem = named_problem("NC-A", rule)
    sensors = optimize(problem, Method.LATTICE).sensors
    assert percent_of(problem, sensors) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("method", "least"),
    [(Method.AUTOMATIC, 97.81), (Method.CMA_ES, 94), (Method.ANNEALING, 93.5), (Method.L_BFGS, 85)],
)
def test_each_search_does_on_nc_a_about_what_is_known_of_it(percent_of, method, least):
    problem = named_problem("NC-A")
    assert percent_of(problem, optimize(problem, method).sensors) >= least


def test_quick_effort_beats_the_paper_on_its_largest_rural_map(percent_of, quick):
    problem = named_problem("NC-E")
    assert percent_of(problem, optimize(problem, options=quick).sensors) > 99.4


def test_six_sensors_reach_98_5_per_cent_of_nc_b(percent_of):
    problem = named_problem("NC-B").with_count(20)
    sensors = optimize(problem, target_percent=98.5).sensors
    assert len(sensors) <= 6
    assert percent_of(problem, sensors) >= 98.5
