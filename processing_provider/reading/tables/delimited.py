"""Reads a CSV or text file, in the encodings and with the separators that programs save.

Python's and GDAL's readers both let one stray quote swallow the rows after it.
"""

from __future__ import annotations

import codecs
import itertools
import re
from collections import Counter
from typing import Iterator

from ....core.runtime.errors import InputError
from ...translation import tr
from .numbers import is_number
from .sheet import Sheet, SheetRow, sheet_of

WINDOWS_ENCODING = "windows-1252"

_SEPARATORS = ",;\t|"
_SPACES = " "
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
_QUOTED_LINE = re.compile(r'^"([^"\n,;\t]*[,;\t][^"\n]*(?:""[^"\n]*)*)"$', re.MULTILINE)
_TRIAL_ROWS = 150


def decoded(data: bytes, fallback: str = WINDOWS_ENCODING) -> tuple[str, str]:
    """The text and its encoding, which is `fallback` if the bytes are no kind of Unicode."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    start = data[:1000]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if not encoding and 2 * high_bytes.count(0) > len(high_bytes):
            encoding = name
    if not encoding:
        try:
            return data.decode("utf-8"), "utf-8"
        except UnicodeDecodeError:
            encoding = fallback
    return data.decode(encoding, errors="replace"), encoding


def read_delimited(text: str) -> Sheet:
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "").rstrip("\x1a")
    hint = _EXCEL_HINT.match(text)
    if hint:
        text = text[hint.end() :]
    text = _without_quotes_round_lines(text)
    separator = hint[1] if hint else _separator_of(text)
    sheet = sheet_of(list(_rows(text, separator)))
    _require_columns_in_line(sheet, separator)
    return sheet


def _without_quotes_round_lines(text: str) -> str:
    """As a spreadsheet saves a file that it has opened in one column."""
    lines = [_QUOTED_LINE.fullmatch(line) for line in text.split("\n", _TRIAL_ROWS)[:-1] if line]
    if lines and all(lines):
        return _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
    return text


def _separator_of(text: str) -> str:
    """The one that gives the most telling header, and then the most rows of its width."""

    def merit(separator: str) -> tuple[bool, int, int]:
        sheet = sheet_of(list(itertools.islice(_rows(text, separator), _TRIAL_ROWS)))
        in_line = sum(len(row.cells) == sheet.width for row in sheet.records)
        return sheet.width > 1, sheet.telling_names, in_line

    best = max(_SEPARATORS, key=merit)
    # Names have spaces in them, so spaces part the columns only where nothing else does.
    has_columns, telling, _ = merit(best)
    return _SPACES if (not has_columns or telling < 2) and merit(_SPACES)[1] >= 2 else best


def _rows(text: str, separator: str) -> Iterator[SheetRow]:
    cell = _cell_pattern(separator)
    widths: Counter[int] = Counter()
    position, number = 0, 1
    while position < len(text):
        cells, end = _record_at(text, position, cell)
        lines = text[position:end].rstrip("\n").split("\n")
        if len(lines) > 1 and widths:
            # Where each line is a whole row, the quotes that joined them were inch marks.
            apart = [_record_at(line, 0, cell)[0] for line in lines]
            if min(len(each) for each in apart if each != [""]) >= max(widths) > 1:
                yield from itertools.starmap(SheetRow, enumerate(apart, number))
                cells = []
        if cells:
            widths[len(cells)] += 1
            yield SheetRow(number, cells)
        position, number = end, number + len(lines)


def _cell_pattern(separator: str) -> re.Pattern[str]:
    """A cell in proper quotes, one in quotes with bare ones inside, or one as it stands."""
    mark = re.escape(separator)
    after = r" *(?=\n)| +" if separator == _SPACES else mark
    close = rf'" *?(?={mark}|\n|\Z)'
    return re.compile(
        rf' *(?:"(?P<quoted>[^"]*(?:""[^"]*)*){close}'
        rf'|"(?P<loose>[^\n{mark}]*){close}'
        rf"|(?P<bare>[^\n{mark}]*))(?P<more>{after})?"
    )


def _record_at(text: str, position: int, cell: re.Pattern[str]) -> tuple[list[str], int]:
    """The cells from `position` to the end of their row, and where the next row starts."""
    cells = []
    while found := cell.match(text, position):
        quoted = found["quoted"]
        cells.append(quoted.replace('""', '"') if quoted else found["loose"] or found["bare"] or "")
        position = found.end()
        if not found["more"]:
            break
    return cells, position + 1


def _require_columns_in_line(sheet: Sheet, separator: str) -> None:
    """Text beyond the last column is a note, but a number there was pushed out of its own."""
    for row in sheet.records:
        if any(map(is_number, row.cells[sheet.width :])):
            message = tr(
                "Row {row} has {count} values, but there are {width} names. If a value holds a "
                '"{separator}", put it in quotes; if a column has no name, give it one.'
            )
            raise InputError(
                message.format(
                    row=row.number, count=len(row.cells), width=sheet.width, separator=separator
                )
            )
