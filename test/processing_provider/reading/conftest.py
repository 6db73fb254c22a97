"""Workbooks, made cell by cell."""

import zipfile
from xml.sax.saxutils import escape

import pytest

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"


def _xlsx_cell(place, value):
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'


def _xlsx_parts(sheets):
    parts, listed, links = {}, "", ""
    for index, (name, rows) in enumerate(sheets.items(), 1):
        listed += f'<sheet name="{name}" sheetId="{index}" r:id="r{index}"/>'
        links += f'<Relationship Id="r{index}" Type="{_LINKS}/worksheet" Target="{index}.xml"/>'
        body = ""
        for number, row in enumerate(rows, 1):
            cells = (_xlsx_cell(f"{chr(65 + at)}{number}", each) for at, each in enumerate(row))
            body += f'<row r="{number}">{"".join(cells)}</row>' if row else ""
        parts[f"xl/{index}.xml"] = f"<worksheet {_MAIN}><sheetData>{body}</sheetData></worksheet>"
    types = f'<Types><Default Extension="xml" ContentType="{_SHEET_TYPE}"/></Types>'
    book = f'<workbook {_MAIN} xmlns:r="{_LINKS}"><sheets>{listed}</sheets></workbook>'
    return {
        "[Content_Types].xml": types,
        "xl/workbook.xml": book,
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        **parts,
    }


def _ods_cell(value):
    if isinstance(value, str):
        inside = f'office:value-type="string"><text:p>{escape(value)}</text:p>'
    else:
        inside = ">" if value is None else f'office:value-type="float" office:value="{value}">'
    return f"<table:table-cell {inside}</table:table-cell>"


def _ods_parts(sheets):
    body = ""
    for name, rows in sheets.items():
        lines = (f"<table:table-row>{''.join(map(_ods_cell, r))}</table:table-row>" for r in rows)
        body += f'<table:table table:name="{name}">{"".join(lines)}</table:table>'
    content = f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body>"
    return {"content.xml": f"<office:document-content>{content}</office:document-content>"}


@pytest.fixture
def make_workbook(tmp_path):
    """`make_workbook("a.xlsx", Sheet=rows)` writes the rows as they are, and returns the path."""

    def make_workbook(name, **sheets):
        parts = (_ods_parts if name.endswith(".ods") else _xlsx_parts)(sheets)
        with zipfile.ZipFile(tmp_path / name, "w") as file:
            for part, text in parts.items():
                file.writestr(part, f'<?xml version="1.0" encoding="UTF-8"?>{text}')
        return tmp_path / name

    return make_workbook
