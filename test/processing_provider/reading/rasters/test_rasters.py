"""Each form of a DEM gives the result of the clean one, or a message that names the cause."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer, QgsRasterRange

from sensor_placement.core.domain.terrain import Terrain

FOOT, US_FOOT = 0.3048, 1200 / 3937
HOLE = np.s_[12:17, 15:22]


def with_hole(hills, value, dtype=np.float32):
    heights = hills.heights.astype(dtype)
    heights[HOLE] = value
    return heights


def expected_with_hole(hills):
    return hills.expected(Terrain(with_hole(hills, np.nan), 10, 10))


def test_the_clean_job_covers_a_part_and_warns_of_nothing(hills):
    outcome = hills.cover()
    hills.check(outcome)
    assert 10 < outcome["COVERAGE_PERCENT"] < 60
    assert outcome.warnings == ""
    assert outcome.transform() == hills.transform


@pytest.mark.parametrize("dtype", [np.int16, np.uint16, np.int32, np.uint32, np.float64])
def test_data_types(hills, dtype):
    outcome = hills.cover(DEM=hills.raster(hills.heights.astype(dtype)))
    hills.check(outcome)
    assert outcome.warnings == ""


def test_scale_and_offset(hills):
    stored = ((hills.heights - 100) * 100).astype(np.int16)
    stored[HOLE] = -32768
    dem = hills.raster(stored, scaled=(0.01, 100), nodata=-32768)
    outcome = hills.cover(DEM=dem, OUTPUT_SENSORS="memory:")
    hills.check(outcome, expected_with_hole(hills))
    assert outcome.column("OUTPUT_SENSORS", "elev_m") == [hills.heights[c] for c in hills.cells]


def test_several_bands(hills, refusal):
    dem = hills.raster([hills.heights * 0, hills.heights])
    hills.check(hills.cover(DEM=dem, BAND=2))
    assert "no band 3" in refusal(hills.cover, DEM=dem, BAND=3)


@pytest.mark.parametrize("name", ["dem.vrt", "dem.asc", "dem.gpkg", "dem.img", "dem.nc"])
def test_formats(hills, tmp_path, name):
    gdal.Translate(str(tmp_path / name), hills.dem)
    hills.check(hills.cover(DEM=tmp_path / name))


@pytest.mark.parametrize("address", ["/vsizip/{}/hills.tif", "{}"])
def test_a_file_inside_a_zip(hills, tmp_path, address):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.write(hills.dem, "hills.tif")
    hills.check(hills.cover(DEM=address.format(tmp_path / "download.zip")))


@pytest.mark.parametrize(
    ("value", "dtype"),
    [
        (0, np.int16),
        (-9999, np.float32),
        (-3.4028234663852886e38, np.float32),
        (-1.7976931348623157e308, np.float64),
        (np.nan, np.float32),
        (65535, np.uint16),
        (-2147483647, np.int32),
    ],
)
def test_declared_nodata(hills, value, dtype):
    outcome = hills.cover(DEM=hills.raster(with_hole(hills, value, dtype), nodata=value))
    hills.check(outcome, expected_with_hole(hills))
    assert outcome.warnings == ""


def test_nan_needs_no_declaring(hills):
    hills.check(hills.cover(DEM=hills.raster(with_hole(hills, np.nan))), expected_with_hole(hills))


@pytest.mark.parametrize("nodata", [None, -1])
@pytest.mark.parametrize("fill", [-9999, -32768, -3.4e38, 3.4e38, 32767, -999, -np.inf])
def test_undeclared_fill_is_nodata_with_a_warning(hills, fill, nodata):
    outcome = hills.cover(DEM=hills.raster(with_hole(hills, fill), nodata=nodata))
    hills.check(outcome, expected_with_hole(hills))
    assert len(outcome.feedback.warnings) == 1
    assert f"{fill:g}" in outcome.warnings


def test_a_filler_that_is_a_fair_height_in_its_unit_is_kept(hills):
    outcome = hills.cover(DEM=hills.raster(with_hole(hills, 9999), unit="ft"))
    assert not np.isnan(outcome.array()).any()


def test_a_mask(hills):
    dem = hills.raster(with_hole(hills, 500))
    dataset = gdal.Open(dem, gdal.GA_Update)
    dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
    dataset.GetRasterBand(1).GetMaskBand().WriteArray(255 * (with_hole(hills, 0) > 0))
    del dataset
    hills.check(hills.cover(DEM=dem), expected_with_hole(hills))


@pytest.mark.parametrize("dtype", [np.uint16, np.float32])
def test_an_alpha_band(hills, dtype):
    alpha = 255 * (with_hole(hills, 0) > 0)
    dem = hills.raster(np.array([with_hole(hills, 500), alpha], dtype))
    dataset = gdal.Open(dem, gdal.GA_Update)
    dataset.GetRasterBand(2).SetColorInterpretation(gdal.GCI_AlphaBand)
    del dataset
    hills.check(hills.cover(DEM=dem), expected_with_hole(hills))


@pytest.mark.parametrize("span", [(500, 500), (400, np.nan)])
def test_nodata_set_in_the_layer_properties(hills, span):
    layer = QgsRasterLayer(hills.raster(with_hole(hills, 500)), "dem")
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(*span)])
    hills.check(hills.cover(DEM=layer), expected_with_hole(hills))


def test_nodata_unticked_in_the_layer_properties(hills):
    layer = QgsRasterLayer(hills.raster(hills.heights, nodata=120), "dem")
    layer.dataProvider().setUseSourceNoDataValue(1, False)
    hills.check(hills.cover(DEM=layer))


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("ft", FOOT), ("Feet", FOOT), ("US survey foot", US_FOOT), ("cm", 0.01), ("m a.s.l.", 1)],
)
def test_the_unit_that_the_band_declares(hills, unit, metres):
    outcome = hills.cover(DEM=hills.raster(hills.heights / metres, unit=unit))
    hills.check(outcome)
    assert "as its band declares" in outcome.log
    assert outcome.warnings == ""


def test_the_unit_of_the_vertical_crs(hills, tmp_path):
    dem = str(tmp_path / "dem.vrt")
    gdal.Translate(dem, hills.raster(hills.heights / US_FOOT), outputSRS="EPSG:32633+6360")
    outcome = hills.cover(DEM=dem)
    hills.check(outcome)
    assert "US survey feet, as its vertical CRS declares" in outcome.log


@pytest.mark.parametrize(("choice", "metres"), [(1, 1), (2, FOOT), (3, US_FOOT)])
def test_the_chosen_unit_beats_the_declared(hills, choice, metres):
    dem = hills.raster(hills.heights / metres, unit="cm")
    hills.check(hills.cover(DEM=dem, ELEVATION_UNIT=choice))


def test_an_unknown_unit_is_named(hills):
    assert '"percent"' in hills.cover(DEM=hills.raster(hills.heights, unit="percent")).warnings


def test_heights_that_no_land_has_get_a_warning(hills):
    assert "no land has" in hills.cover(DEM=hills.raster(hills.heights * 100)).warnings


@pytest.mark.parametrize(("unit", "metres"), [(None, US_FOOT), ("m", 1)])
def test_a_crs_in_feet(hills, unit, metres):
    transform = (6_500_000, 10 / US_FOOT, 0, 1_900_000, 0, -10 / US_FOOT)
    dem = hills.raster(hills.heights / metres, transform=transform, crs="EPSG:2229", unit=unit)
    outcome = hills.cover(DEM=dem, SENSORS=hills.sensors(hills.points(transform), "EPSG:2229"))
    hills.check(outcome)
    assert ("only assumed" in outcome.warnings) == (unit is None)


# On WGS 84 at 60° N, a degree is 55,800 m along the parallel and 111,412 m along the meridian.
DEGREES = (10, 10 / 55_800, 0, 60 + 200 / 111_412, 0, -10 / 111_412)
MERCATOR = (0, 10 * 111_319.5 / 55_800, 0, 8_399_738 + 400, 0, -10 * 222_639 / 111_412)


@pytest.mark.parametrize(("crs", "transform"), [("EPSG:4326", DEGREES), ("EPSG:3857", MERCATOR)])
def test_cells_are_measured_in_true_metres(hills, crs, transform):
    dem = hills.raster(hills.heights, transform=transform, crs=crs)
    outcome = hills.cover(DEM=dem, SENSORS=hills.sensors(hills.points(transform), crs))
    hills.check(outcome, tolerance=1e-3)
    assert outcome.warnings == ""


def test_unequal_cell_sides(hills):
    transform = (500_000, 7, 0, 5_000_000, 0, -13)
    dem = hills.raster(hills.heights, transform=transform)
    outcome = hills.cover(DEM=dem, SENSORS=hills.sensors(hills.points(transform)))
    hills.check(outcome, hills.expected(Terrain(hills.heights, 7, 13)))


def test_a_varying_scale_gets_a_warning_unless_the_job_is_small(hills):
    transform = (10, 0.1, 0, 62, 0, -0.1)
    job = {
        "DEM": hills.raster(hills.heights, transform=transform, crs="EPSG:4326"),
        "SENSORS": hills.sensors(hills.points(transform), "EPSG:4326", range_m=[50_000.0] * 3),
    }
    assert "varies by 11.8%" in hills.cover(**job).warnings
    assert hills.cover(**job, EXTENT="11,12,60.8,61.2").warnings == ""


def test_skewed_cells_get_a_warning(hills):
    transform = (500_000, 10, 3, 5_000_000, 0, -10)
    dem = hills.raster(hills.heights, transform=transform)
    outcome = hills.cover(DEM=dem, SENSORS=hills.sensors(hills.points(transform)))
    assert "skewed by 17°" in outcome.warnings


def test_no_crs_means_metres_with_a_warning(hills):
    outcome = hills.cover(DEM=hills.raster(hills.heights, crs=None))
    hills.check(outcome)
    assert "taken to be metres" in outcome.warnings


def test_no_georeferencing_lies_where_qgis_draws_it(hills):
    layer = QgsRasterLayer(hills.raster(hills.heights, transform=None, crs=None), "dem")
    transform = (layer.extent().xMinimum(), 1, 0, layer.extent().yMaximum(), 0, -1)
    outcome = hills.cover(DEM=layer, SENSORS=hills.sensors(hills.points(transform), None))
    hills.check(outcome, hills.expected(Terrain(hills.heights)))


def test_a_local_crs_in_feet(hills):
    crs, transform = 'LOCAL_CS["Mine",UNIT["foot",0.3048]]', (0, 10 / FOOT, 0, 0, 0, -10 / FOOT)
    dem = QgsRasterLayer(hills.raster(hills.heights, transform=transform, crs=crs, unit="m"), "dem")
    sensors = hills.sensors(hills.points(transform))
    sensors.setCrs(dem.crs())
    hills.check(hills.cover(DEM=dem, SENSORS=sensors))


def test_the_crs_set_on_the_layer_beats_the_files(hills):
    layer = QgsRasterLayer(hills.raster(hills.heights, crs="EPSG:2229"), "dem")
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:32633"))
    hills.check(hills.cover(DEM=layer))


def test_metres_labelled_as_degrees_are_refused(hills, refusal):
    message = refusal(hills.cover, DEM=hills.raster(hills.heights, crs="EPSG:4326"))
    assert "Set its right CRS" in message


@pytest.mark.parametrize(
    ("stored", "transform"),
    [
        (np.s_[::-1], (500_000, 10, 0, 4_999_600, 0, 10)),
        (np.s_[:, ::-1], (500_500, -10, 0, 5_000_000, 0, -10)),
        (np.s_[::-1, ::-1], (500_500, -10, 0, 4_999_600, 0, 10)),
    ],
)
def test_flipped_grids_keep_their_own_order(hills, stored, transform):
    dem, expected = hills.raster(hills.heights[stored], transform=transform), hills.expected()
    outcome = hills.cover(DEM=dem)
    np.testing.assert_array_equal(outcome.array()[stored], expected.probability)
    assert outcome.transform() == transform

    part = hills.cover(DEM=dem, EXTENT=hills.extent(5, 8, 20, 30))
    np.testing.assert_array_equal(part.array()[stored], expected.probability[5:20, 8:30])
    corners = {hills.xy(*cell, part.transform()) for cell in ((0, 0), (0, 22), (15, 0), (15, 22))}
    assert hills.xy(5, 8) in corners
    assert hills.xy(20, 30) in corners


@pytest.mark.parametrize("turn_deg", [30, 90, 200])
def test_rotated_grids_take_azimuths_from_the_north_of_the_crs(hills, turn_deg):
    cos, sin = 10 * np.cos(np.radians(turn_deg)), 10 * np.sin(np.radians(turn_deg))
    transform = (500_000, cos, -sin, 5_000_000, -sin, -cos)
    azimuths = [azimuth + turn_deg for azimuth in hills.values["azimuth"]]
    outcome = hills.cover(
        DEM=hills.raster(hills.heights, transform=transform),
        SENSORS=hills.sensors(hills.points(transform), azimuth=azimuths),
    )
    hills.check(outcome)
    assert outcome.transform() == pytest.approx(transform)


def test_a_transposed_grid(hills):
    dem = hills.raster(hills.heights.T, transform=(500_000, 0, 10, 5_000_000, -10, 0))
    np.testing.assert_allclose(
        hills.cover(DEM=dem).array().T, hills.expected().probability, atol=1e-5
    )


def test_a_hillshade_or_a_picture_gets_a_warning(hills, tmp_path):
    gdal.DEMProcessing(str(tmp_path / "shade.tif"), hills.dem, "hillshade")
    picture = hills.raster([hills.heights.astype(np.uint8)] * 3)
    for dem in (tmp_path / "shade.tif", picture):
        assert "picture or a hillshade" in hills.cover(DEM=dem).warnings


def test_web_tiles_are_refused(hills, tmp_path, refusal):
    tiles = f"type=xyz&url={tmp_path.as_uri()}/%7Bz%7D/%7Bx%7D/%7By%7D.png"
    message = refusal(hills.cover, DEM=QgsRasterLayer(tiles, "Streets", "wms"))
    assert '"Streets" is a web' in message


def test_a_file_that_is_no_raster(hills, tmp_path, refusal):
    (tmp_path / "notes.tif").write_text("not a raster")
    assert "notes.tif" in refusal(hills.cover, DEM=tmp_path / "notes.tif")
    assert "notes.tif" in refusal(hills.cover, DEM=QgsRasterLayer(str(tmp_path / "notes.tif")))


def test_a_download_cut_short(hills, tmp_path, refusal, gdal_raises):
    path = tmp_path / "cut.tif"
    gdal.Translate(str(path), hills.dem)
    path.write_bytes(path.read_bytes()[:3000])
    assert '"cut" cannot be read' in refusal(hills.cover, DEM=path)
    assert gdal.GetUseExceptions() == gdal_raises


def test_a_mosaic_that_lost_a_tile(hills, tmp_path, refusal):
    tile = hills.raster(hills.heights, "tile.tif")
    gdal.BuildVRT(str(tmp_path / "mosaic.vrt"), [tile])
    Path(tile).unlink()
    assert "mosaic" in refusal(hills.cover, DEM=tmp_path / "mosaic.vrt")


@pytest.mark.parametrize(
    ("crs", "corner", "scale"),
    [
        ("+proj=tmerc +lon_0=14.5 +k=1.009 +datum=WGS84", (0, 5e6), 1),
        ("+proj=tmerc +lon_0=14.5 +k=1.25 +ellps=GRS80", (0, 5e6), 1.25),
        ("+proj=eqc +R=6371007", (0, 400), 1),
        ("EPSG:27572", (600_000, 2_200_000), 1),
        ("EPSG:3006", (500_000, 6_500_000), 1),
        ("EPSG:5514", (-740_000, -1_040_000), 1),
        ("EPSG:7415", (155_000, 463_000), 1),
        ("EPSG:3031", (-250, 200), 0.9727690),
    ],
)
def test_projections_are_taken_at_their_word_within_1_percent(hills, crs, corner, scale):
    transform = (corner[0], 10 * scale, 0, corner[1], 0, -10 * scale)
    dem = QgsRasterLayer(hills.raster(hills.heights, transform=transform, crs=crs), "dem")
    sensors = hills.sensors(hills.points(transform))
    sensors.setCrs(dem.crs())
    outcome = hills.cover(DEM=dem, SENSORS=sensors)
    hills.check(outcome)
    assert all("off true north" in line for line in outcome.warnings.splitlines())


def test_a_map_of_coverage_is_no_dem(hills, tmp_path, refusal):
    earlier = hills.cover(OUTPUT_COVERAGE=tmp_path / "earlier.tif")["OUTPUT_COVERAGE"]
    assert "is a map of coverage" in refusal(hills.cover, DEM=earlier)
