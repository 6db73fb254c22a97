"""Text that a file of XML can hold."""

from __future__ import annotations

import re

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """One control character would make the whole file unreadable."""
    return _FORBIDDEN.sub(" ", text)
