"""Every format that is offered works, and a run that fails leaves all files as they were."""

import json
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QTime

from sensor_placement.processing_provider.outputs.files import formats

NAMES = {
    "OUTPUT_COVERAGE": "coverage.tif",
    "OUTPUT_SENSORS": "sensors.shp",
    "OUTPUT_VIEWS": "views.gpkg",
    "OUTPUT_COUNT": "count.tif",
    "OUTPUT_REPORT": "report.html",
}


def contents(folder):
    # QGIS itself notes statistics beside any raster that it loads.
    paths = set(folder.rglob("*")) - {folder / "hills.tif.aux.xml"}
    return {path: path.is_file() and path.read_bytes() for path in paths}


@pytest.fixture
def earlier(tmp_path):
    """Destinations that already hold something."""
    for name in (*NAMES.values(), "sensors.dbf", "sensors.qix", "coverage.tif.aux.xml"):
        (tmp_path / name).write_text("earlier")
    return {output: tmp_path / name for output, name in NAMES.items()}


def test_the_dialog_offers_just_these_formats():
    optimize = QgsApplication.processingRegistry().algorithmById("sensorplacement:optimize")
    offered = optimize.parameterDefinition
    assert (
        offered("OUTPUT_COVERAGE").supportedOutputRasterLayerExtensions()
        == formats.RASTER_EXTENSIONS
    )
    assert (
        offered("OUTPUT_SENSORS").supportedOutputVectorLayerExtensions()
        == formats.VECTOR_EXTENSIONS
    )
    assert set(offered("OUTPUT_CURVE").supportedOutputVectorLayerExtensions()) <= set(
        formats.TABLE_EXTENSIONS
    )


@pytest.mark.parametrize("extension", [*formats.RASTER_EXTENSIONS, "TIF"])
def test_raster_formats_and_paths_with_spaces_and_accents(hills, tmp_path, extension):
    (tmp_path / "Étude de Zoë").mkdir()
    dem = hills.raster(hills.heights, "Étude de Zoë/höhe 高.tif")
    hills.check(hills.cover(DEM=dem, OUTPUT_COVERAGE=Path(dem).with_name(f"vue d'été.{extension}")))


@pytest.mark.parametrize("crs", ["EPSG:32633", "+proj=tmerc +lon_0=14.5 +x_0=500000 +datum=WGS84"])
@pytest.mark.parametrize("extension", formats.VECTOR_EXTENSIONS)
def test_vector_formats_can_be_read_back(hills, tmp_path, extension, crs):
    dem = QgsRasterLayer(hills.raster(hills.heights, crs=crs), "dem")
    sensors = hills.sensors(
        name=["Tör, 高", 'the "Yard"', None], fid=["a"] * 3, geom=["a"] * 3, WKT=["a"] * 3
    )
    sensors.setCrs(dem.crs())
    outcome = hills.cover(
        DEM=dem,
        SENSORS=sensors,
        OUTPUT_SENSORS=tmp_path / f"caméras 1.{extension}",
        OUTPUT_VIEWS=tmp_path / f"vues.{extension}",
    )
    assert outcome.column("OUTPUT_SENSORS", "name")[:2] == ["Tör, 高", 'the "Yard"']
    assert [f.geometry().isGeosValid() for f in outcome.features("OUTPUT_VIEWS")] == [True] * 3
    hills.check(hills.cover(DEM=dem, SENSORS=outcome["OUTPUT_SENSORS"]))


@pytest.mark.parametrize("extension", [*formats.VECTOR_EXTENSIONS, None])
def test_fields_of_any_type_are_passed_on(hills, tmp_path, extension):
    given = {"tags": ["a", "é"], "lens": {"mm": 4}, "opens": "08:30:00", "Name": "A", "name": "b"}
    point = {"type": "Point", "coordinates": hills.xy(10.5, 12.5)}
    crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
    feature = {"type": "Feature", "geometry": point, "properties": {**given, "note": "é" * 200}}
    source = tmp_path / "survey.geojson"
    source.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}))

    destination = tmp_path / f"out.{extension}" if extension else "memory:"
    outcome = hills.cover(SENSORS=source, OUTPUT_SENSORS=destination)
    (written,) = outcome.features("OUTPUT_SENSORS")
    assert (written["Name"], written["name_"]) == ("A", "b")
    assert written["tags"] in (["a", "é"], '["a", "é"]')
    assert written["lens"] in ({"mm": 4}, '{"mm": 4}')
    assert written["opens"] in ("08:30:00", QTime(8, 30))
    is_cut = written["note"] != "é" * 200
    assert is_cut == (extension == "shp") == ('field "note" short' in outcome.warnings)


@pytest.mark.parametrize("extension", formats.TABLE_EXTENSIONS)
def test_table_formats(hills, tmp_path, extension):
    outcome = hills.optimize(OUTPUT_CURVE=tmp_path / f"curve.{extension}")
    last = float(outcome.column("OUTPUT_CURVE", "cover_pct")[-1])
    assert last == pytest.approx(outcome["COVERAGE_PERCENT"])


@pytest.mark.parametrize(
    ("output", "name"), [("OUTPUT_COVERAGE", "a.png"), ("OUTPUT_VIEWS", "a.dxf")]
)
def test_other_formats_are_refused(hills, tmp_path, refusal, output, name):
    assert "End its name in one of" in refusal(hills.cover, **{output: tmp_path / name})


def test_temporary_outputs(hills):
    outcome = hills.cover(**dict.fromkeys(NAMES, QgsProcessing.TEMPORARY_OUTPUT))
    hills.check(outcome)
    assert len(outcome.features("OUTPUT_VIEWS")) == 3
    assert Path(outcome["OUTPUT_REPORT"]).read_text(encoding="utf-8").endswith("</html>\n")


def test_outputs_to_load_are_listed_once_and_styled(hills, tmp_path):
    destinations = {
        "OUTPUT_COVERAGE": QgsProcessing.TEMPORARY_OUTPUT,
        "OUTPUT_BEST": str(tmp_path / "best.tif"),
        "OUTPUT_SENSORS": QgsProcessing.TEMPORARY_OUTPUT,
        "OUTPUT_VIEWS": str(tmp_path / "views.gpkg"),
    }
    project = QgsProject.instance()
    outcome = hills.cover(
        **{
            name: QgsProcessingOutputLayerDefinition(to, project)
            for name, to in destinations.items()
        }
    )
    to_load = outcome.context.layersToLoadOnCompletion()
    assert set(to_load) == {outcome[name] for name in destinations}
    assert all(details.postProcessor() for details in to_load.values())


def test_a_failed_run_leaves_qgis_no_earlier_file_to_load(hills, earlier, feedback):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("sensorplacement:optimize")
    context = QgsProcessingContext()
    context.addLayerToLoadOnCompletion("of an earlier step", QgsProcessingContext.LayerDetails())
    to_load = QgsProcessingOutputLayerDefinition(
        str(earlier["OUTPUT_COVERAGE"]), QgsProject.instance()
    )
    parameters = {"DEM": hills.dem, "RANGE": 1, "OUTPUT_COVERAGE": to_load}
    assert not algorithm.run(parameters, context, feedback)[1]
    assert list(context.layersToLoadOnCompletion()) == ["of an earlier step"]


def test_a_run_replaces_what_was_there_with_its_stale_sidecars(hills, tmp_path, earlier):
    hills.check(hills.cover(**earlier))
    assert b"earlier" not in contents(tmp_path).values()
    assert not any(path.is_dir() for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    "name", ["missing/report.html", "folder.html", "hills.tif/report.html", "x" * 300 + ".html"]
)
def test_a_bad_destination_is_refused_before_any_work(hills, tmp_path, refusal, feedback, name):
    (tmp_path / "folder.html").mkdir()
    before = contents(tmp_path)
    message = refusal(hills.cover, feedback=feedback, OUTPUT_REPORT=tmp_path / name)
    assert "cannot be written" in message
    assert feedback.lines == []
    assert contents(tmp_path) == before


@pytest.mark.parametrize("algorithm", ["cover", "optimize"])
@pytest.mark.parametrize("at_percent", [0, 95])
def test_cancel_keeps_what_was_there(hills, tmp_path, earlier, feedback, algorithm, at_percent):
    before = contents(tmp_path)
    feedback.progressChanged.connect(lambda percent: percent >= at_percent and feedback.cancel())
    outcome = getattr(hills, algorithm)(feedback=feedback, **earlier)
    assert outcome.results == {}
    assert contents(tmp_path) == before


@pytest.mark.parametrize("algorithm", ["cover", "optimize"])
def test_bad_input_gets_a_clear_error_and_touches_no_file(
    hills, tmp_path, earlier, refusal, algorithm
):
    (tmp_path / "broken.tif").write_bytes(Path(hills.dem).read_bytes()[:20])
    far = hills.sensors([hills.point(90, 90)] * 3)
    cases = [
        ({"DEM": tmp_path / "broken.tif"}, "broken.tif"),
        ({"DEM": hills.raster(hills.heights * np.nan, "void.tif")}, "nodata"),
        ({"WEIGHTS": hills.raster(hills.heights * 0, "zero.tif")}, '"zero"'),
        ({"WEIGHTS": hills.raster(-hills.heights, "minus.tif")}, "negative weights"),
        ({"SENSORS": far, "EXISTING": far}, "outside the DEM"),
        ({"RANGE": 5, "USE_FIELDS": False}, "less than one cell"),
    ]
    before = contents(tmp_path)
    for parameters, cause in cases:
        assert cause in refusal(getattr(hills, algorithm), **earlier, **parameters)
        assert contents(tmp_path) == before


@pytest.mark.parametrize("share", [0, 0.5, 0.995])
@pytest.mark.parametrize(
    ("output", "extension"),
    [
        ("OUTPUT_COVERAGE", "tif"),
        ("OUTPUT_REPORT", "html"),
        ("OUTPUT_PDF", "pdf"),
        *(("OUTPUT_VIEWS", extension) for extension in formats.VECTOR_EXTENSIONS),
        ("OUTPUT_SENSORS", "shp"),
    ],
)
# The broken file fails once more as GDAL's destructor closes it.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.usefixtures("gdal_raises")
def test_a_full_disk_keeps_what_was_there(
    hills, tmp_path, refusal, disk_full_at, output, extension, share
):
    folder = tmp_path / "results"
    folder.mkdir()
    parameters = {"OUTPUT_COVERAGE": None, output: folder / f"result.{extension}"}
    hills.cover(**parameters)
    before = contents(folder)
    with disk_full_at(int(share * max(map(len, before.values())))):
        message = refusal(hills.cover, **parameters)
    assert "cannot be written" in message
    assert contents(folder) == before


def test_files_go_back_if_a_later_one_cannot_take_its_place(hills, tmp_path, earlier, refusal):
    reports = tmp_path / "reports"
    reports.mkdir()
    before = contents(tmp_path)
    # A database that is no database is found out only at the very end.
    earlier["OUTPUT_VIEWS"] = f"ogr:dbname='{reports}' table=\"views\" (geom)"
    assert refusal(hills.cover, **earlier)
    assert contents(tmp_path) == before
