"""Prints layouts one at a time, so that the window lives, and Cancel is heard, between them."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Callable, Iterator, Sequence

from qgis.core import (
    Qgis,
    QgsLayoutExporter,
    QgsLayoutRenderContext,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import QMarginsF, QSizeF
from qgis.PyQt.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from ....core.runtime.errors import CancelledError
from ...host.log import Log
from ...host.main_thread import MainThread
from ...translation import tr
from ..files.staging import StagedFile, unwritable

_DOTS_PER_INCH, _MM_PER_INCH = 300, 25.4
_FLAGS = QgsLayoutRenderContext.Flag
# Fills a layout with one page. It may return what paints more on it, in millimetres.
Compose = Callable[[QgsPrintLayout], "Callable[[QPainter], None] | None"]
# Those that QGIS left open as it closed. No other thread may free what they hold.
_abandoned: list[Printer] = []


@contextmanager
def own_project() -> Iterator[QgsProject]:
    """Holds the layers of a layout that the user's project is not to see. For the main thread."""
    project = QgsProject()
    try:
        yield project
    finally:
        project.clear()


@contextmanager
def layout_in(project: QgsProject) -> Iterator[QgsPrintLayout]:
    layout = QgsPrintLayout(project)
    try:
        yield layout
    finally:
        layout.clear()


class Printer:
    """`project` holds the layers of all pages. Touch it only in a step that `main` runs."""

    def __init__(self, file: StagedFile, title: str, log: Log) -> None:
        self._file, self._title, self._log = file, title, log
        self._painter: QPainter | None = None
        self.main = MainThread(log.is_cancelled)

    def __enter__(self) -> Printer:
        self.main.run(self._open)
        return self

    def __exit__(self, error_type: object, *exception: object) -> None:
        try:
            self.main.run(self._close)
        except CancelledError:
            _abandoned.append(self)
            raise
        # Qt passes over a full disk in silence.
        if error_type is None and not _is_whole(self._file):
            raise unwritable(self._file.destination)

    def print_pages(self, count: int, compose_page: Callable[[int], Compose]) -> None:
        """`compose_page` does a page's slow part in this thread, and returns the rest."""
        self._log.show_step(tr("Printing {:,} pages.").format(count))
        for number in range(count):
            self._log.stop_if_cancelled()
            self._log.report(number / count)
            compose = compose_page(number)
            self.main.run(lambda compose=compose: self._print(compose))  # type: ignore[misc]

    def _open(self) -> None:
        self.project = QgsProject()
        self._writer = QPdfWriter(str(self._file.path))
        self._writer.setResolution(_DOTS_PER_INCH)
        self._writer.setTitle(self._title)

    def _close(self) -> None:
        if self._painter is not None and self._painter.isActive():
            self._painter.end()
        self.project.clear()
        del self._painter, self._writer, self.project

    def _print(self, compose: Compose) -> None:
        with layout_in(self.project) as layout:
            paint_more = compose(layout)
            context = layout.renderContext()
            context.setDpi(_DOTS_PER_INCH)
            context.setFlag(_FLAGS.FlagUseAdvancedEffects, False)
            context.setFlag(_FLAGS.FlagForceVectorOutput, True)
            context.setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
            paper = layout.pageCollection().page(0).pageSize()
            painter = self._new_page((paper.width(), paper.height()))
            QgsLayoutExporter(layout).renderPage(painter, 0)
        if paint_more is not None:
            painter.save()
            painter.scale(*[_DOTS_PER_INCH / _MM_PER_INCH] * 2)
            paint_more(painter)
            painter.restore()

    def _new_page(self, size_mm: Sequence[float]) -> QPainter:
        size = QPageSize(QSizeF(*sorted(size_mm)), QPageSize.Unit.Millimeter)
        self._writer.setPageLayout(
            QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())
        )
        if self._painter is None:
            self._painter = QPainter(self._writer)
        else:
            self._writer.newPage()
        if not self._painter.isActive():
            raise unwritable(self._file.destination)
        return self._painter


def _is_whole(file: StagedFile) -> bool:
    return file.path.exists() and file.path.read_bytes().rstrip().endswith(b"%%EOF")
