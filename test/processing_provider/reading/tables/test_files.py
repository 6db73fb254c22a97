"""Each way of keeping a table gives the result of the clean layer, by its path or once loaded."""

import csv
import json
import zipfile
from pathlib import Path

import pytest
from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)

NAMES = ['Dome 6" gate', 'Café 4"', "Tower"]


def rows_of(hills):
    places = [hills.xy(row + 0.5, col + 0.5) for row, col in hills.cells]
    values = zip(NAMES, places, *hills.values.values())
    return [["name", "x", "y", *hills.values], *([n, *xy, *rest] for n, xy, *rest in values)]


def degrees_of(hills):
    both = map(QgsCoordinateReferenceSystem, ("EPSG:32633", "EPSG:4326"))
    transform = QgsCoordinateTransform(*both, QgsProject.instance())
    return [tuple(transform.transform(QgsPointXY(*row[1:3]))) for row in rows_of(hills)[1:]]


def placed_by(hills, names, places):
    return [[*place, *row[3:]] for place, row in zip([names, *places], rows_of(hills))]


def write(path, rows, separator=",", encoding="utf-8", above=""):
    lines = (separator.join(map(str, row)) + "\r\n" for row in rows)
    path.write_bytes((above + "".join(lines)).encode(encoding))
    return path


@pytest.mark.parametrize(
    ("name", "separator", "encoding", "above"),
    [
        ("towers.csv", ",", "utf-8", ""),
        ("towers.CSV", ";", "cp1252", "sep=;\r\n"),
        ("towers.txt", "\t", "utf-16", ""),
        ("towers.csv", "|", "utf-16", "Cameras of the north yard\r\n\r\n"),
    ],
)
def test_text_files(hills, tmp_path, name, separator, encoding, above):
    path = write(tmp_path / name, rows_of(hills), separator, encoding, above)
    outcome = hills.cover(SENSORS=path, OUTPUT_SENSORS="memory:")
    hills.check(outcome)
    assert outcome.column("OUTPUT_SENSORS", "name") == NAMES
    assert outcome.feedback.warnings[0].startswith('"towers" has no CRS')
    assert len(outcome.feedback.warnings) == 1


@pytest.mark.parametrize("query", [None, "geomType=none", "xField=x&yField=y&crs=EPSG:32633"])
def test_a_loaded_text_file_loses_no_row_to_an_inch_mark(hills, tmp_path, query):
    path = write(tmp_path / "towers.csv", rows_of(hills))
    source = (f"{path.as_uri()}?{query}", "delimitedtext") if query else (str(path), "ogr")
    hills.check(hills.cover(SENSORS=QgsVectorLayer(source[0], "towers", source[1])))


@pytest.mark.parametrize("address", ["{}", "/vsizip/{}/towers.csv"])
def test_a_text_file_in_a_zip(hills, tmp_path, address):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as file:
        file.write(write(tmp_path / "towers.csv", rows_of(hills)), "towers.csv")
    hills.check(hills.cover(SENSORS=address.format(tmp_path / "download.zip")))


def test_a_selection_in_a_loaded_text_file_holds(hills, tmp_path, refusal):
    rows = [row[1:] for row in rows_of(hills)]
    for above in ("", "Cameras,,\n"):
        path = write(tmp_path / f"{len(above)}.csv", [*rows, rows[1]], above=above)
        layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), "towers"))
        layer.selectByIds(sorted(layer.allFeatureIds())[:3])
        selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
        if above:
            assert "its row 2" in refusal(hills.cover, SENSORS=selected)
        else:
            hills.check(hills.cover(SENSORS=selected))


@pytest.mark.parametrize("extension", ["xlsx", "ods"])
@pytest.mark.parametrize("is_loaded", [False, True])
def test_a_workbook_with_a_title_a_blank_corner_and_notes(
    hills, make_workbook, extension, is_loaded
):
    header, first, *others = rows_of(hills)
    rows = [["North yard"], [], [None, *header[1:]], [*first, "check"], *others, ["By the owner"]]
    path = make_workbook(f"towers.{extension}", About=[["Made in May"]], Cameras=rows)
    layer = QgsVectorLayer(f"{path}|layername=Cameras", "towers") if is_loaded else path
    outcome = hills.cover(SENSORS=layer)
    hills.check(outcome)
    assert '1 of the 4 rows of "towers" (25%)' in outcome.warnings
    assert "row 7 (By the owner)" in outcome.warnings


def test_other_sheets_of_sensors_are_named(hills, make_workbook):
    rows = rows_of(hills)
    outcome = hills.cover(SENSORS=make_workbook("towers.xlsx", North=rows, South=rows[:2]))
    hills.check(outcome)
    assert 'the sheets South of "towers" (25%)' in outcome.warnings


def test_a_fault_names_the_row_of_the_file(hills, tmp_path, refusal):
    rows = rows_of(hills)
    rows[3][5] = "tall"
    message = refusal(hills.cover, SENSORS=write(tmp_path / "t.csv", rows, above="Title\n"))
    assert message.startswith('"t", row 5 (Tower), field "height_m": "tall" is not a number')


def test_an_empty_file_and_one_that_is_cut_off(hills, tmp_path, refusal):
    assert "is empty" in refusal(hills.cover, SENSORS=write(tmp_path / "empty.csv", []))
    rows = rows_of(hills)
    rows[3] = rows[3][:5]
    assert "row 4 (Tower)" in hills.cover(SENSORS=write(tmp_path / "cut.csv", rows)).warnings


def dms(degrees):
    minutes, seconds = divmod(degrees * 3600, 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.3f}\""


@pytest.mark.parametrize(
    ("names", "place"),
    [
        (["Longitude (WGS84)", "Latitude (WGS84)"], lambda x, y: [f"{dms(x)}E", f"N {dms(y)}"]),
        (["decimalLatitude", "decimalLongitude"], lambda x, y: [y, x]),
        (["GPS"], lambda x, y: [f"{y}, {x}"]),
        (["Coordinates"], lambda x, y: [f"{dms(y)}N {dms(x)}E"]),
    ],
)
def test_coordinates_in_degrees(hills, tmp_path, names, place):
    rows = placed_by(hills, names, [place(*each) for each in degrees_of(hills)])
    outcome = hills.cover(SENSORS=write(tmp_path / "towers.csv", rows, ";"))
    hills.check(outcome)
    assert outcome.warnings == ""


@pytest.mark.parametrize(
    ("names", "place", "cause"),
    [
        (["lon", "lat"], lambda x, y: [y, x], "are swapped"),
        (["lon", "lat"], lambda x, y: [-x, y], "wrong sign"),
        (["x", "y"], lambda x, y: [x, y], "are longitudes and latitudes"),
    ],
)
def test_a_refusal_names_the_slip_in_the_coordinates(hills, tmp_path, refusal, names, place, cause):
    rows = placed_by(hills, names, [place(*each) for each in degrees_of(hills)])
    message = refusal(hills.cover, SENSORS=write(tmp_path / "towers.csv", rows))
    assert cause in message
    assert "right CRS" not in message


def test_one_swapped_row_is_named_with_its_share(hills, tmp_path):
    rows = rows_of(hills)
    rows.append(["Odd", rows[1][2], rows[1][1], *rows[1][3:]])
    warnings = hills.cover(SENSORS=write(tmp_path / "towers.csv", rows)).warnings
    assert "(25%). Skipped (outside the DEM: the coordinates are swapped): row 5 (Odd)" in warnings


def write_kml(hills, path):
    marks = [
        f"<Placemark><name>{index}</name><ExtendedData>{''.join(data)}</ExtendedData>"
        f"<Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for index, (x, y) in enumerate(degrees_of(hills))
        for data in [
            [f'<Data name="{n}"><value>{v[index]}</value></Data>' for n, v in hills.values.items()]
        ]
    ]
    road = (
        "<Placemark><LineString><coordinates>15,45 15.1,45</coordinates></LineString></Placemark>"
    )
    folders = {"north": marks[0], "roads": road, "south": marks[1] + marks[2]}
    body = "".join(f"<Folder><name>{name}</name>{each}</Folder>" for name, each in folders.items())
    path.write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'
    )
    return path


@pytest.mark.skipif(not ogr.GetDriverByName("LIBKML"), reason="Only LIBKML reads ExtendedData.")
def test_all_folders_of_a_kml_file_count(hills, tmp_path):
    outcome = hills.cover(SENSORS=write_kml(hills, tmp_path / "towers.kml"))
    hills.check(outcome)
    assert "(25%). Skipped (not a point)" in outcome.warnings


def test_one_folder_that_was_picked_names_the_others(hills, tmp_path):
    outcome = hills.cover(SENSORS=f"{write_kml(hills, tmp_path / 'towers.kml')}|layername=north")
    assert 'layers south, beside "north"' in outcome.warnings
    assert "(66.7%)" in outcome.warnings


def test_the_tags_of_an_osm_export(hills, tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"other_tags": f'"camera:direction"=>"{azimuth}","height"=>"{height} m"'},
            "geometry": {"type": "Point", "coordinates": place},
        }
        for place, azimuth, height in zip(
            degrees_of(hills), hills.values["azimuth"], hills.values["height_m"]
        )
    ]
    path = tmp_path / "osm.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    outcome = hills.cover(SENSORS=path, OUTPUT_SENSORS="memory:")
    assert outcome.column("OUTPUT_SENSORS", "bearing") == hills.values["azimuth"]
    assert outcome.column("OUTPUT_SENSORS", "height_m") == hills.values["height_m"]


@pytest.mark.parametrize("kept_bytes", [0, 40, -60])
def test_a_cut_off_dbf_is_refused(hills, tmp_path, refusal, kept_bytes):
    whole = hills.cover(OUTPUT_SENSORS=tmp_path / "whole.gpkg")["OUTPUT_SENSORS"]
    gdal.VectorTranslate(str(tmp_path / "towers.shp"), whole, layers=["whole"])
    dbf = tmp_path / "towers.dbf"
    dbf.write_bytes(dbf.read_bytes()[:kept_bytes])
    assert "towers.dbf is cut off" in refusal(hills.cover, SENSORS=tmp_path / "towers.shp")


def test_formulas_stay_text_in_a_csv_file_and_come_back(hills, tmp_path):
    names = ["=1+1", "'@home", "-gate"]
    saved = hills.cover(SENSORS=hills.sensors(name=names), OUTPUT_SENSORS=tmp_path / "out.csv")
    with Path(saved["OUTPUT_SENSORS"]).open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [f"'{name}" for name in names]
    again = hills.cover(SENSORS=tmp_path / "out.csv", OUTPUT_SENSORS="memory:")
    hills.check(again)
    assert again.column("OUTPUT_SENSORS", "name") == names


def test_a_column_under_a_title_is_chosen_by_the_name_that_qgis_shows(hills, make_workbook):
    rows = [["Poles"], ["x", "y", "Height (ft)"], *([*row[1:3], 40] for row in rows_of(hills)[1:])]
    layer = QgsVectorLayer(str(make_workbook("poles.xlsx", Poles=rows)), "poles")
    outcome = hills.optimize(SITES=layer, SITE_HEIGHT_FIELD=layer.fields()[2].name())
    assert outcome.column("OUTPUT_SENSORS", "height_m") == [12.192] * 3


def test_sites_from_a_text_file_in_feet(hills, tmp_path):
    rows = [["x", "y", "Pole height (ft)"], *([*row[1:3], 40] for row in rows_of(hills)[1:])]
    path = write(tmp_path / "poles.txt", rows, "\t", "utf-16", "Poles\n")
    outcome = hills.optimize(SITES=path, SITE_HEIGHT_FIELD="Pole height (ft)")
    assert outcome.column("OUTPUT_SENSORS", "height_m") == [12.192] * 3


@pytest.mark.parametrize(
    ("field", "value", "roof_m"), [("height", "40'", 112.192), ("building:levels", "4", 112)]
)
def test_obstacles_in_feet_and_in_storeys(hills, run, tmp_path, field, value, roof_m):
    rows = [["geometry", field], [hills.box(5, 5, 10, 10), value]]
    outcome = run(
        "obstacles",
        DEM=hills.raster(0 * hills.heights + 100),
        OBSTACLES=write(tmp_path / "houses.csv", rows, ";"),
        HEIGHT_FIELD=field,
        OUTPUT_SURFACE=tmp_path / "surface.tif",
    )
    assert outcome.array("OUTPUT_SURFACE").max() == pytest.approx(roof_m)


def test_storeys_stand_in_for_a_missing_height(hills, run, make_layer, tmp_path):
    houses = make_layer(
        [hills.box(5, 5, 10, 10), hills.box(20, 5, 25, 10)], height=["7", None], levels=[9, 2]
    )
    job = {"DEM": hills.raster(0 * hills.heights), "OBSTACLES": houses}
    job["OUTPUT_SURFACE"] = tmp_path / "surface.tif"
    outcome = run("obstacles", HEIGHT_FIELD="height", **job)
    assert outcome.array("OUTPUT_SURFACE")[(7, 22), 7].tolist() == [7, 6]
    assert "each taken as 3 m" in outcome.warnings
    assert 'field "height" is not used' in run("obstacles", **job).warnings


def test_fields_of_sites_that_were_not_chosen_are_named(hills, make_layer):
    poles = make_layer(hills.points(), pole_height=[9.0] * 3, cost=[5.0] * 3)
    warnings = hills.optimize(SITES=poles, BUDGET=2).warnings
    assert 'field "pole_height"' in warnings
    assert 'field "cost"' in warnings
