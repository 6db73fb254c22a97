"""The parts of a page. Every function escapes the text that it is given."""

from __future__ import annotations

import base64
from html import escape
from typing import Iterable, NewType, Sequence

from ...geo.result import Setting
from ...translation import tr

Html = NewType("Html", str)

_LONG_LETTERS = 60
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2733; background: #fff;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { margin-bottom: 0 }
h2 { margin: 2.2rem 0 .4rem; font-size: 1.2rem; break-after: avoid }
img { max-width: 100% }
dl { display: flex; flex-wrap: wrap; gap: .8rem }
dl div { flex: 1; background: #eef3f6; border-radius: 6px; padding: .7rem 1rem }
dd { margin: 0; font-size: 1.6rem; font-weight: 600; white-space: nowrap }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #d8e0e6; text-align: left }
th { vertical-align: bottom }
td:first-child { white-space: nowrap }
td:last-child { word-break: break-word }
.numbers tr > :not(:first-child) { text-align: right; word-break: normal }
.numbers td:not(:last-child) { white-space: nowrap }
.wordy tbody tr td:nth-child(n) { white-space: normal; overflow-wrap: anywhere; min-width: 4em }
aside { background: #fff6e0; border-left: 4px solid #e0a020; padding: .1rem 1rem; margin: 1rem 0 }
aside h2 { margin-top: .7rem; font-size: 1rem }
pre { background: #eef3f6; padding: .8rem; white-space: pre-wrap }
"""


def page(title: str, parts: Iterable[Html]) -> str:
    """A whole document, which loads nothing from elsewhere."""
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"{element('title', title)}<style>{_STYLE}</style>"
    )
    body = "\n".join([element("h1", title), *parts])
    return f"<!DOCTYPE html>\n<html><head>{head}</head><body>\n{body}\n</body></html>\n"


def element(tag: str, text: object) -> Html:
    return Html(f"<{tag}>{escape(str(text))}</{tag}>")


def image(png: bytes, description: str) -> Html:
    """One that carries its own data."""
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return Html(f'<img alt="{escape(description)}" src="{source}">')


def key_figures(values: dict[str, str]) -> Html:
    """A row of large figures, each under its label."""
    boxes = (f"<div>{element('dt', k)}{element('dd', v)}</div>" for k, v in values.items())
    return Html(f"<dl>{''.join(boxes)}</dl>")


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    numbers: bool = True,
    total: Sequence[object] = (),
) -> Html:
    """With `numbers`, all columns but the first are aligned to the right."""

    def line(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(element(tag, cell) for cell in cells)}</tr>\n"

    rows = list(rows)
    # Cells stay on one line, unless that would push the table off the page.
    is_wordy = any(len(str(cell)) > _LONG_LETTERS for row in rows for cell in row[:-1])
    kinds = " ".join(["numbers"] * numbers + ["wordy"] * is_wordy)
    opening = f'<table class="{kinds}">' if kinds else "<table>"
    body = "".join(line("td", row) for row in rows)
    foot = f"<tfoot>{line('th', total)}</tfoot>" if total else ""
    head = f"<thead>{line('th', headings)}</thead>"
    return Html(f"{opening}{head}<tbody>{body}</tbody>{foot}</table>")


def warnings_section(warnings: Sequence[str]) -> list[Html]:
    """Empty where there are none."""
    heading = element("h2", tr("Read the figures with these warnings"))
    items = "".join(element("li", warning) for warning in warnings)
    return [Html(f"<aside>{heading}<ul>{items}</ul></aside>")] if warnings else []


def settings_section(settings: Sequence[Setting]) -> list[Html]:
    headings = (tr("Setting"), tr("Name in scripts"), tr("Value"))
    rows = ((setting.label, setting.name, setting.value) for setting in settings)
    return [element("h2", tr("Settings")), table(headings, rows, numbers=False)]
