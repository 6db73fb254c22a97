"""What GDAL does not tell of a DXF file, and the marks that make it tell more.

A DXF file is pairs of lines: a number, and its value. These patterns only find a few such pairs.
"""

from __future__ import annotations

import itertools
import re
from collections import Counter

from ....core.runtime.errors import InputError
from ...translation import tr

_END = rb"[ \t]*\r?\n"
# A name holds a letter, so a value of 0 before the next pair's number is no match.
_ENTITY = re.compile(rb"^[ \t]*0" + _END + rb"(\d?[A-Z][A-Z0-9_]*)" + _END, re.MULTILINE)
_WITH_HANDLE = re.compile(_ENTITY.pattern + rb"(?:[ \t]*5" + _END + rb"[^\n]*\n)?", re.MULTILINE)
_DIMENSION = re.compile(rb"^([ \t]*0" + _END + rb")DIMENSION(?=" + _END + rb")", re.MULTILINE)
_READ_BY_GDAL = (
    "3DFACE ARC ATTDEF ATTRIB CIRCLE DIMENSION ELLIPSE HATCH INSERT LEADER LINE LWPOLYLINE MLEADER "
    "MLINE MTEXT MULTILEADER POINT POLYLINE SOLID SPLINE TEXT TRACE VERTEX"
)
_NO_THINGS = (
    "ACAD_TABLE ARC_DIMENSION BLOCK ENDBLK ENDSEC EOF LARGE_RADIAL_DIMENSION LIGHT OLE2FRAME RAY "
    "SECTION SEQEND TOLERANCE VIEWPORT WIPEOUT XLINE"
)
_NOT_MISSED = {*_READ_BY_GDAL.split(), *_NO_THINGS.split()}
# From AutoCAD 2007 on, text is UTF-8, whatever code page the header names.
_FIRST_IN_UTF8 = b"AC1021"
# Some programs pad a drawing after its last record.
_TAIL_BYTES = 4096


def is_binary(start: bytes) -> bool:
    return start.startswith(b"AutoCAD Binary DXF")


def require_dxf(start: bytes) -> None:
    """By the first bytes of the file."""
    if re.match(rb"AC10\d\d", start) or is_binary(start):
        kind = tr("a binary DXF file") if is_binary(start) else tr("a DWG file")
        message = tr(
            "It is {kind}. Save it as a plain (ASCII) DXF file in the CAD program, or ask for one."
        )
        raise InputError(message.format(kind=kind))


class DxfText:
    def __init__(self, data: bytes) -> None:
        if b"EOF" not in data[-_TAIL_BYTES:].upper():
            raise InputError(tr("It is cut off. Copy, download or export it again."))
        self._data = data
        self._entities, self._blocks = self._section(b"ENTITIES"), self._section(b"BLOCKS")
        self._kinds = self._kinds_in(self._entities)
        self.entity_count = sum(self._kinds.values()) - self._kinds["VERTEX"]
        self.has_blocks = "INSERT" in self._kinds
        self.dimension_count = self._kinds["DIMENSION"]
        self.is_utf8 = self._variable(b"ACADVER") >= _FIRST_IN_UTF8
        code = self._variable(b"INSUNITS")
        self.unit_code = int(code) if code.isdigit() else 0

    def unread(self) -> dict[str, int]:
        """By name, the entities that may be things, and that GDAL passes over."""
        kinds = self._kinds + (self._kinds_in(self._blocks) if self.has_blocks else Counter())
        return {name: count for name, count in kinds.most_common() if name not in _NOT_MISSED}

    def numbered(self) -> bytes:
        """With a handle of its own on each entity, which GDAL passes on to all the pieces of it."""
        numbers, (start, end) = itertools.count(1), self._entities
        entities = _WITH_HANDLE.sub(
            lambda found: b"0\n%s\n5\nN%d\n" % (found[1], next(numbers)), self._data[start:end]
        )
        return self._data[:start] + entities + self._data[end:]

    def _section(self, name: bytes) -> tuple[int, int]:
        start = re.search(rb"SECTION" + _END + rb"[ \t]*2" + _END + name + _END, self._data)
        if start is None:
            return 0, 0
        end = re.compile(rb"^[ \t]*0" + _END + b"ENDSEC", re.MULTILINE).search(
            self._data, start.end()
        )
        return start.end(), end.start() if end else len(self._data)

    def _kinds_in(self, section: tuple[int, int]) -> Counter[str]:
        return Counter(name.decode() for name in _ENTITY.findall(self._data, *section))

    def _variable(self, name: bytes) -> bytes:
        found = re.search(rb"\$" + name + _END + rb"[ \t]*\d+" + _END + rb"([^\n]*)", self._data)
        return found[1].strip() if found else b""


def without_dimensions(data: bytes) -> bytes:
    """GDAL would draw each as plain lines, which nothing tells from walls. It skips this name."""
    return _DIMENSION.sub(rb"\1SKIPPED", data)
