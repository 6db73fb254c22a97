"""Keeps text in a CSV file from being run as a spreadsheet's formula, and gets it back."""

from __future__ import annotations

import re

# Text that already starts with apostrophes gets one more, so that it too comes back whole.
_FORMULA = re.compile(r"'*[\t\r\n ]*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-\d+([.,]\d+)?")


def guarded(text: str) -> str:
    """With the apostrophe by which spreadsheets know text, where it needs one."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text
