"""The manual as web pages, for the Help button. Most computers have nothing to open Markdown in."""

from __future__ import annotations

import functools
import re
from html import unescape
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QTextDocument

_ROOT = Path(__file__).resolve().parents[2]
_PAGES = {
    "importsite": "importing",
    "plancameras": "cameras",
    "plantowers": "towers",
    "planradio": "radio",
    "update": "editing",
    "savecatalogue": "prices",
    "samplesite": "cameras",
    "installdependencies": "installation",
}
_LOOK = """<meta charset="utf-8"><style>
body { max-width: 56em; margin: 2em auto; padding: 0 1em; font: 16px/1.5 sans-serif; }
table { border-collapse: collapse; margin: 1em 0; } td p { margin: 0; } img { max-width: 100%; }
td { border: 1px solid #ccc; padding: 0.3em 0.6em; vertical-align: top; }
pre { margin: 0; padding: 0 0.6em; background: #f2f2f2; overflow-x: auto; }
</style>"""


def manual_url(algorithm: str) -> str:
    """Empty, so that there is no button, if the pages cannot be written."""
    folder = _written_manual()
    page = _PAGES.get(algorithm, "algorithms")
    return (folder / "docs" / f"{page}.html").as_uri() if folder else ""


@functools.lru_cache(maxsize=None)
def _written_manual() -> Path | None:
    folder = Path(QgsApplication.qgisSettingsDirPath(), "sensor_placement", "manual").absolute()
    # Qt reads Markdown since 5.14.
    if not hasattr(QTextDocument, "setMarkdown"):
        return None
    try:
        (folder / "docs").mkdir(parents=True, exist_ok=True)
        for source in (_ROOT / "README.md", *_ROOT.glob("docs/*.md")):
            page = (folder / source.relative_to(_ROOT)).with_suffix(".html")
            page.write_text(_as_html(source, folder), encoding="utf-8")
    except OSError:
        return None
    return folder


def _as_html(source: Path, folder: Path) -> str:
    document = QTextDocument()
    document.setMarkdown(re.sub(r"<!--.*?-->", "", source.read_text("utf-8")))
    body = re.split(r"<body[^>]*>", document.toHtml())[1]
    # Qt's margins suit a text box, not a page.
    body = re.sub(r'(<(?:p|h\d|pre|table|td|ul|ol|li))\b[^>]*style="[^>]*>', r"\1>", body)
    body = re.sub(r'(href="[^":]*)\.md\b', r"\1.html", body)
    body = body.replace('<img src="', f'<img src="{source.parent.as_uri()}/')
    body = re.sub(r"<h(\d)>(.*?)</h\d>", _with_anchor, body)
    contents = f'<p><a href="{(folder / "README.html").as_uri()}">Sensor Placement</a></p>'
    head = f"<head><title>{source.stem}</title>{_LOOK}</head>"
    return f"<!DOCTYPE html><html>{head}<body>{contents}{body}"


def _with_anchor(heading: re.Match[str]) -> str:
    level, text = heading[1], re.sub(r"<[^>]*>", "", heading[2])
    anchor = re.sub(r"[^\w -]", "", unescape(text).lower()).replace(" ", "-")
    return f'<h{level} id="{anchor}">{text}</h{level}>'
