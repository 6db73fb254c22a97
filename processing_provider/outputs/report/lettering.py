"""Users' text in the report's pictures, in any script.

Matplotlib's one font has no Chinese, and it neither joins Arabic letters nor writes from the right.
Qt does all that with the computer's fonts, so such text is drawn from Qt's outlines. Where no font
has the letters, the picture gets a number, and the page the text, for the reader's browser to draw.
"""

from __future__ import annotations

import unicodedata
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.path import Path
from matplotlib.patheffects import AbstractPathEffect, Normal
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from qgis.PyQt.QtGui import QFont, QGuiApplication, QPainterPath, QTextLayout

# The size at which Matplotlib hands outlines to a path effect.
_OUTLINE_PIXELS = int(text_to_path.FONT_SCALE)
# What Matplotlib lays out in the text's place, and its width in the font's size.
_FILLER, _FILLER_WIDTH = "l", 0.278


def plain_text(text: str) -> str:
    """Matplotlib reads text between dollar signs as a formula, and hides a label after a _."""
    return text.replace("$", r"\$").lstrip("_")


def letter(figure: Figure) -> dict[str, str]:
    """Redraw what Matplotlib cannot. Returns the numbers that stand for text that nothing can."""
    marks: dict[str, str] = {}
    for artist in figure.findobj(Text):
        text = artist.get_text().replace(r"\$", "$")
        if _suits_matplotlib(text, artist):
            continue
        outline = _outline(text)
        if outline is None:
            artist.set_text(marks.setdefault(text, f"[{len(marks) + 1}]"))
            continue
        width = outline.vertices[:, 0].max() / _OUTLINE_PIXELS
        artist.set_text(_FILLER * max(round(width / _FILLER_WIDTH), 1))
        effects = artist.get_path_effects() or [Normal()]
        artist.set_path_effects([_Outlined(outline, effect) for effect in effects])
    return {mark: text for text, mark in marks.items()}


class _Outlined(AbstractPathEffect):
    """Draws `outline` in place of the text's own, by another effect."""

    def __init__(self, outline: Path, effect: AbstractPathEffect) -> None:
        super().__init__()
        self._outline, self._effect = outline, effect

    def draw_path(self, renderer: Any, gc: Any, tpath: Any, affine: Any, fill: Any = None) -> None:
        self._effect.draw_path(renderer, gc, self._outline, affine, fill)


def _suits_matplotlib(text: str, artist: Text) -> bool:
    if text.isascii():
        return True
    font = get_font(findfont(artist.get_fontproperties()))
    return all(
        font.get_char_index(ord(each)) and unicodedata.bidirectional(each) not in ("R", "AL")
        for each in text
    )


def _outline(text: str) -> Path | None:
    """From the left end of its baseline, with y upward. None if some letter has no outline."""
    if not isinstance(QGuiApplication.instance(), QGuiApplication):
        return None
    font = QFont()
    font.setPixelSize(_OUTLINE_PIXELS)
    layout = QTextLayout(text, font)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    glyphs = QPainterPath()
    for run in layout.glyphRuns():
        for index, place in zip(run.glyphIndexes(), run.positions()):
            if index == 0:
                return None
            glyphs.addPath(run.rawFont().pathForGlyph(index).translated(place))
    left, baseline = glyphs.boundingRect().left(), line.ascent()
    rings = [
        Path([(point.x() - left, baseline - point.y()) for point in ring], closed=True)
        for ring in glyphs.toSubpathPolygons()
    ]
    return Path.make_compound_path(*rings) if rings else None
