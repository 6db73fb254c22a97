"""An output into a GeoPackage replaces its own layer, all at once, and nothing else."""

import sqlite3
from contextlib import closing

import pytest
from osgeo import gdal
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)

from sensor_placement.processing_provider.outputs.files import geopackage

LONG_NOTES = {f"note_{number}": ["x" * 250] * 3 for number in range(40)}
FORMS = {
    "path": "{}",
    "layername": "{}|layername=site",
    "table": "ogr:dbname='{}' table=\"site\" (geom)",
}


def query(path, sql):
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
        return database.execute(sql).fetchall()


def dump(path):
    """Every row, as a reader that may not repair the file finds it."""
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    tables = query(path, "SELECT name FROM sqlite_master WHERE type = 'table'")
    return {name: query(path, f'SELECT * FROM "{name}"') for (name,) in tables}


def appended_to(path):
    layer = QgsVectorLayer(str(path))
    remapping = QgsRemappingSinkDefinition()
    remapping.setDestinationFields(layer.fields())
    remapping.setDestinationWkbType(layer.wkbType())
    remapping.addMappedField("azimuth", QgsProperty.fromField("azimuth"))
    definition = QgsProcessingOutputLayerDefinition(str(path))
    definition.setRemappingDefinition(remapping)
    return definition


@pytest.fixture
def site(hills, tmp_path):
    """Holds the raster "dem", and the layers "towers" and "site" of three sensors each."""
    path = tmp_path / "site.gpkg"
    gdal.Translate(str(path), hills.dem, format="GPKG", creationOptions=["RASTER_TABLE=dem"])
    hills.cover(OUTPUT_SENSORS=f"{path}|layername=site", OUTPUT_VIEWS=f"{path}|layername=towers")
    return path


@pytest.mark.parametrize("form", FORMS)
def test_only_its_own_layer_is_replaced(hills, site, form):
    before = dump(site)
    shown = QgsVectorLayer(f"{site}|layername=towers")
    to_load = QgsProcessingOutputLayerDefinition(FORMS[form].format(site), QgsProject.instance())
    dem = QgsRasterLayer(f"GPKG:{site}:dem")
    outcome = hills.optimize(DEM=dem, SENSOR_COUNT=2, OUTPUT_SENSORS=to_load)

    assert outcome["OUTPUT_SENSORS"] == f"{site}|layername=site"
    assert list(outcome.context.layersToLoadOnCompletion()) == [outcome["OUTPUT_SENSORS"]]
    after = dump(site)
    assert len(after["site"]) == len(after["rtree_site_geom"]) == 2
    assert all(after[name] == before[name] for name in ("dem", "towers"))
    assert len(list(shown.getFeatures())) == 3


def test_a_file_with_one_layer_is_named_by_its_path_alone(hills, tmp_path):
    for _ in range(2):
        address = hills.cover(OUTPUT_SENSORS=tmp_path / "plan.gpkg")["OUTPUT_SENSORS"]
        assert address == str(tmp_path / "plan.gpkg")
        assert QgsVectorLayer(address).featureCount() == 3


def test_two_outputs_share_a_new_file(hills, tmp_path):
    path = tmp_path / "new.gpkg"
    for _ in range(2):
        outcome = hills.cover(OUTPUT_SENSORS=path, OUTPUT_VIEWS=f"{path}|layername=vues d'été")
    assert outcome["OUTPUT_SENSORS"] == f"{path}|layername=new"
    assert [len(outcome.features(name)) for name in ("OUTPUT_SENSORS", "OUTPUT_VIEWS")] == [3, 3]


def test_an_input_or_a_raster_in_it_is_not_replaced(hills, site, refusal):
    before = dump(site)
    for form in FORMS.values():
        parameters = {"SENSORS": f"{site}|layername=site", "OUTPUT_VIEWS": form.format(site)}
        assert "would overwrite" in refusal(hills.cover, **parameters)
    assert "holds a raster" in refusal(hills.cover, OUTPUT_VIEWS=f"{site}|layername=DEM")
    assert dump(site) == before


def test_a_geopackage_given_by_its_path_is_safe_whatever_its_table_is_called(
    hills, tmp_path, refusal
):
    path = tmp_path / "site.gpkg"
    hills.cover(OUTPUT_SENSORS=f"{path}|layername=towers")
    parameters = {"SENSORS": path, "OUTPUT_VIEWS": f"{path}|layername=towers"}
    assert "would overwrite" in refusal(hills.cover, **parameters)
    hills.check(hills.cover(SENSORS=path, OUTPUT_VIEWS=path))


def test_a_damaged_geopackage_is_left_for_repair(hills, site, refusal):
    site.write_bytes(cut_off := site.read_bytes()[:5000])
    assert "cannot be written" in refusal(hills.cover, OUTPUT_SENSORS=site)
    assert site.read_bytes() == cut_off


@pytest.mark.parametrize("form", ["layername", "table", "append"])
@pytest.mark.parametrize("share", [0.7, 1])
def test_a_full_disk_fails_and_leaves_what_was_there(
    hills, site, refusal, disk_full_at, form, share
):
    destination = appended_to(site) if form == "append" else FORMS[form].format(site)
    before, many = dump(site), hills.sensors(**LONG_NOTES)
    with disk_full_at(int(share * site.stat().st_size)):
        assert "cannot be written" in refusal(hills.cover, SENSORS=many, OUTPUT_SENSORS=destination)
    assert dump(site) == before


@pytest.mark.usefixtures("gdal_raises")
def test_a_disk_that_fills_after_the_check_for_room(hills, site, disk_full_at, monkeypatch):
    monkeypatch.setattr(geopackage, "require_room", lambda *_: None)
    before, size = dump(site), site.stat().st_size
    many, failures = hills.sensors(**LONG_NOTES), 0
    for room in range(0, 10**6, 8192):
        try:
            with disk_full_at(size + room):
                hills.cover(SENSORS=many, OUTPUT_SENSORS=site)
            break
        except QgsProcessingException:
            failures += 1
            assert dump(site) == before
    assert failures > 1
    assert query(site, "SELECT length(note_39) FROM site") == [(250,)] * 3


def test_a_later_failure_takes_the_layer_back(hills, site, tmp_path, refusal):
    before = dump(site)
    (tmp_path / "folder.sqlite").mkdir()
    no_database = f"ogr:dbname='{tmp_path / 'folder.sqlite'}' table=\"views\" (geom)"
    assert refusal(hills.optimize, OUTPUT_SENSORS=site, OUTPUT_VIEWS=no_database)
    assert dump(site) == before


def test_features_are_appended_to_a_layer_unless_it_is_an_input(hills, tmp_path, refusal):
    path = tmp_path / "all.gpkg"
    hills.cover(OUTPUT_SENSORS=path)
    hills.cover(OUTPUT_SENSORS=appended_to(path))
    assert query(path, 'SELECT azimuth FROM "all"') == [(a,) for a in hills.values["azimuth"] * 2]
    assert "would overwrite" in refusal(hills.cover, SENSORS=path, OUTPUT_SENSORS=appended_to(path))
