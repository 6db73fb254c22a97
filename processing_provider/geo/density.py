"""The levels of detail of IEC 62676-4, in pixels a metre."""

from __future__ import annotations

# The edition of 2014, by which cameras are still sold.
DORI = {"detect": 25.0, "observe": 62.5, "recognise": 125.0, "identify": 250.0}
# The edition of 2025.
OODPCVS = {
    "overview": 20.0,
    "outline": 40.0,
    "discern": 80.0,
    "perceive": 125.0,
    "characterise": 250.0,
    "validate": 500.0,
    "scrutinise": 1500.0,
}
LEVELS = {**DORI, **OODPCVS}
# Data sheets name the levels by nouns.
_NOUNS = {
    "detection": "detect",
    "observation": "observe",
    "recognition": "recognise",
    "identification": "identify",
    "perception": "perceive",
    "characterisation": "characterise",
    "validation": "validate",
    "scrutiny": "scrutinise",
}


def density_of_word(word: str) -> float | None:
    """In any case, and with -ise or -ize. None if it names no level."""
    plain = word.strip().lower().replace("iz", "is")
    return LEVELS.get(_NOUNS.get(plain, plain))
