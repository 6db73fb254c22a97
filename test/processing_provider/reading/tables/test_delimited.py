"""Text files as programs save them, and tables as people lay them out."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensor_placement.core.runtime.errors import InputError
from sensor_placement.processing_provider.geo.formulas import guarded, unguarded
from sensor_placement.processing_provider.reading.tables.delimited import decoded, read_delimited
from sensor_placement.processing_provider.reading.tables.headers import header_of
from sensor_placement.processing_provider.reading.tables.units import (
    DEGREES,
    FEET,
    INCHES,
    METRES,
    STOREYS,
)

CLEAN = "name,x,y\nCafé,1.5,2\nGate,3,4\n"


def table(text):
    sheet = read_delimited(text)
    return [sheet.names, *(row.cells[: len(sheet.names)] for row in sheet.records)]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert decoded(CLEAN.encode(encoding))[0] == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", ", ", " ", "   ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n", "\n,,\n", "\n  \n")),
        CLEAN.rstrip(),
        "".join(f'"{line}"\n' for line in CLEAN.split()),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Cameras, by type and range\n\n" + CLEAN,
        "Cameras; north yard; 2024,,\n" + CLEAN,
        "Project,Yard,\nExported,2024,\n" + CLEAN,
        ",Position,\n" + CLEAN,
        "name,Position,\n" + CLEAN.replace("name", ""),
        f"```csv\n{CLEAN}```\n",
        CLEAN + "Total,4.5,6\nSurveyed in May\n",
        CLEAN.replace("Gate", "name,x,y\nGate"),
    ],
)
def test_layouts(text):
    assert table(text) == [line.split(",") for line in CLEAN.split()]


def test_semicolons_among_decimal_commas():
    assert table("a;b\n1,5;2,5\n3,5;4,5\n") == [["a", "b"], ["1,5", "2,5"], ["3,5", "4,5"]]


@pytest.mark.parametrize(
    ("first", "second"), [('6" a', '4" b'), ('"a', 'b 4"'), ('"', '"'), ('"Big" a', "b")]
)
def test_stray_quotes_join_no_rows(first, second):
    rows = table(f"name,x,y\n{first},1,2\n{second},3,4\n")
    assert rows[1:] == [[first, "1", "2"], [second, "3", "4"]]


def test_inch_marks_inside_quotes_that_are_not_doubled():
    assert table('x,height,y\n1,"12\'6"",2\n3,"5",4\n')[1:] == [
        ["1", "12'6\"", "2"],
        ["3", "5", "4"],
    ]


def test_a_row_of_units_joins_the_header():
    assert table("x,y,height,tilt\n-,,[ft],°\n1,2,3,4")[0] == ["x", "y", "height (ft)", "tilt (°)"]


def test_notes_keep_their_row_numbers():
    sheet = read_delimited('Title\nname,x,y\n"a\nb",1,2,see plan\nNorth yard\nc,3,4\n')
    assert sheet.names == ["name", "x", "y", "field_4"]
    assert [row.number for row in sheet.records + sheet.notes] == [3, 6, 5]


def test_a_decimal_comma_among_commas_is_refused():
    with pytest.raises(InputError, match="Row 3 has 4 values"):
        read_delimited("name,x,y\na,1,2\nb,3,5,4\n")


@given(
    st.lists(st.text('ab ,;"\n', max_size=6).map(str.strip), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
)
def test_what_a_proper_writer_saves_comes_back(names, separator):
    rows = [["x", "y", "name"], *(["1", "2", name] for name in names)]
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    # Lines that each look like a whole row are taken for rows.
    if not any(name.count(separator) > 1 and "\n" in name for name in names):
        assert table(file.getvalue()) == rows


@pytest.mark.parametrize(
    ("field", "key", "unit"),
    [
        ("Height (ft)", "height", FEET),
        ("height_m (m)", "height", METRES),
        ("HEIGHT_FT", "height", FEET),
        ("Pole height in feet", "pole_height", FEET),
        ("height [']", "height", FEET),
        ("Height (in)", "height", INCHES),
        ("Height (m a.s.l.)", "height_asl", METRES),
        ("Yard height", "yard_height", None),
        ("cameraHeading", "camera_heading", None),
        ("Field of view (°)", "fov", DEGREES),
        ("building:levels", "building", STOREYS),
        ("building_l", "building", STOREYS),
        ("Floors", "", STOREYS),
    ],
)
def test_headers(field, key, unit):
    assert (header_of(field).key, header_of(field).unit) == (key, unit)


@given(st.text("='+-@ \ta1.", max_size=5))
def test_guarded_text_is_no_formula_and_comes_back(text):
    assert unguarded(guarded(text)) == text
    if guarded(text).startswith(("=", "+", "-", "@")):
        assert float(text) <= 0
