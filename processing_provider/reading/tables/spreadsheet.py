"""Reads a text file or a workbook afresh, and keeps QGIS's reading of it if that is the same.

QGIS takes the first row for the header, and drops or joins the rows that it cannot parse.
"""

from __future__ import annotations

import codecs
from urllib.parse import parse_qsl, urlsplit

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError
from ...geo.formulas import unguarded
from ...host.log import Log, listed
from ...parameters.inputs import is_null
from ...parameters.layers import VectorLayer
from ...translation import tr
from .contents import Contents, feature_of, fetch, fields_of
from .delimited import WINDOWS_ENCODING, decoded, read_delimited
from .files import file_size, read_bytes
from .sheet import Sheet, SheetRow, telling_names
from .workbook import read_workbook

_MOST_LETTERS_QUOTED = 30


def read_text_table(layer: VectorLayer, log: Log) -> Contents:
    if file_size(layer.path) is None:
        return Contents(layer.fields, layer.is_spatial)
    # What the user chose in "Add Delimited Text Layer".
    chosen = dict(parse_qsl(urlsplit(layer.uri).query)) if layer.provider == "delimitedtext" else {}
    text, encoding = decoded(read_bytes(layer.path), _fallback(chosen.get("encoding"), layer))
    skipped = int(chosen.get("skipLines", 0))
    text = "\n" * skipped + "".join(text.splitlines(keepends=True)[skipped:]) if skipped else text
    coordinate_fields = tuple(
        chosen[key] for key in ("xField", "yField", "wktField") if key in chosen
    )
    if chosen.get("useHeader", "").lower() == "no" or chosen.get("type") == "regexp":
        return Contents(layer.fields, layer.is_spatial)
    sheet = read_delimited(text)
    if not set(coordinate_fields) <= set(sheet.names):
        return Contents(layer.fields, layer.is_spatial)

    if not encoding.startswith("utf"):
        message = tr('"{layer}" is not Unicode, so it is read as {encoding}.')
        log.log(message.format(layer=layer.name, encoding=encoding))
    _warn_of_ragged_rows(layer.name, sheet, log)
    # The ids that each of QGIS's two readers would give.
    ids = [row.number if chosen else place for place, row in enumerate(sheet.records, 1)]
    contents = _contents(layer, sheet, ids, log, coordinate_fields)
    for feature in contents.features or []:
        values = feature.attributes()
        feature.setAttributes([unguarded(v) if isinstance(v, str) else v for v in values])
    return contents


def read_workbook_table(layer: VectorLayer, log: Log) -> Contents:
    sheets = read_workbook(layer.path)
    tables = [name for name, sheet in sheets.items() if sheet.records and sheet.telling_names > 1]
    name = layer.table if layer.table in sheets else next(iter(tables or sheets), None)
    if name is None:
        raise InputError(tr("The workbook is empty. Choose another file."))
    if name != layer.table and len(sheets) > 1:
        log.log(
            tr('"{layer}" is read from its sheet "{sheet}".').format(layer=layer.name, sheet=name)
        )
    if name != layer.table and len(tables) > 1:
        counts = {each: len(sheets[each].records) for each in tables}
        log.omit(
            tr('the sheets {sheets} of "{layer}"').format(
                sheets=listed(tables[1:]), layer=layer.name
            ),
            1 - counts[name] / sum(counts.values()),
            tr("To use another sheet, add it to QGIS, or end the path with |layername=SHEET."),
        )
    return _contents(layer, sheets[name], [row.number for row in sheets[name].records], log)


def _contents(
    layer: VectorLayer, sheet: Sheet, ids: list[int], log: Log, coordinates: tuple[str, ...] = ()
) -> Contents:
    shown = list(fetch(layer))
    if not layer.is_whole_file:
        if telling_names(layer.fields.names()) < sheet.telling_names - 1:
            message = tr(
                "QGIS does not show this table by the names in its row {row}, so a selection, "
                "filter, join or edit cannot be applied. Use it whole, or remove the rows above."
            )
            raise InputError(message.format(row=sheet.header_number))
        return Contents(layer.fields, layer.is_spatial, shown)
    if not sheet.names:
        raise InputError(tr("The file is empty. Save the table again, or choose another file."))
    _state_notes(layer.name, sheet, log)
    if _is_same(layer.fields.names(), shown, sheet):
        numbers = {feature.id(): row.number for feature, row in zip(shown, sheet.records)}
        return Contents(layer.fields, layer.is_spatial, shown, numbers)
    if sheet.header_number > 1:
        message = tr('The names of the fields of "{layer}" are taken from its row {row}.')
        log.log(message.format(layer=layer.name, row=sheet.header_number))
    fields = fields_of(dict.fromkeys(map(unguarded, sheet.names), str))
    features = [
        feature_of(fields, feature_id, [cell or None for cell in row.cells])
        for feature_id, row in zip(ids, sheet.records)
    ]
    numbers = {feature_id: row.number for feature_id, row in zip(ids, sheet.records)}
    return Contents(fields, False, features, numbers, coordinates)


def _is_same(names: list[str], shown: list[QgsFeature], sheet: Sheet) -> bool:
    """Numbers and dates that QGIS has given a type are taken on trust."""
    places = {name: place for place, name in enumerate(sheet.names)}
    # A field of shapes may have become the geometry.
    if not set(names) <= set(places) or len(names) < len(places) - 1 or not names:
        return False
    if len(shown) != len(sheet.records) or any(name != unguarded(name) for name in names):
        return False
    for feature, row in zip(shown, sheet.records):
        for name, value in zip(names, feature.attributes()):
            cell = row.cells[places[name]] if places[name] < len(row.cells) else ""
            text = "" if is_null(value) else value
            if isinstance(text, str) and text.strip() != cell:
                return False
    return True


def _fallback(chosen: str | None, layer: VectorLayer) -> str:
    """The encoding that the user has set, unless it is the Unicode that the file is not."""
    try:
        name = codecs.lookup(chosen or layer.encoding).name
    except LookupError:
        return WINDOWS_ENCODING
    return WINDOWS_ENCODING if name.startswith("utf") else name


def _state_notes(layer_name: str, sheet: Sheet, log: Log) -> None:
    if sheet.notes:
        what = tr('{count:,} of the {total:,} rows of "{layer}"')
        total = len(sheet.notes) + len(sheet.records)
        log.omit(
            what.format(count=len(sheet.notes), total=total, layer=layer_name),
            len(sheet.notes) / total,
            tr("Taken for notes or totals: {rows}.").format(rows=_quoted(sheet.notes)),
        )


def _warn_of_ragged_rows(layer_name: str, sheet: Sheet, log: Log) -> None:
    named = min(sheet.width, len(sheet.names))
    ragged = [r for r in sheet.records if len(r.cells) < named or any(r.cells[sheet.width :])]
    if ragged:
        message = tr(
            'Rows of "{layer}" with more or fewer values than there are names: {rows}. Check that '
            "each value is in its column, and that the file is not cut off."
        )
        log.warn(message.format(layer=layer_name, rows=_quoted(ragged)))


def _quoted(rows: list[SheetRow]) -> str:
    words = tr("row {row} ({text})")
    return listed(
        [words.format(row=r.number, text=r.filled[0][:_MOST_LETTERS_QUOTED]) for r in rows]
    )
