"""The plan's figures, what passes and fails, its warnings, and the chosen sensor."""

from __future__ import annotations

import math
from html import escape

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QHeaderView,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...geo.bill import as_money, bill_of, total_of
from ...geo.network import MappedNetwork
from ...geo.palette import UNCOVERED_FEATURE
from ...geo.result import Result
from ...geo.targets import failures_first, verdict_in_words
from ...geo.words import words_for
from ...translation import tr
from ..print_layout import open_as_layout
from .sensor_form import SensorForm
from .session import Session

# The table of features has them all.
_MOST_ROWS = 500
_LEAST_DIGITS = 44


class PlanPanel(QgsDockWidget):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(tr("Sensor plan"), parent)
        self.setObjectName("SensorPlan")
        self._session = session
        self._shown: Result | None = None
        self.summary, self.status = _label(), _label()
        self.status.setTextFormat(Qt.TextFormat.PlainText)
        self.targets = _list(tr("Target"), tr("Coverage"), "")
        self.links, self.warnings = _list(tr("Link"), tr("Length"), tr("Margin")), QPlainTextEdit()
        self.warnings.setReadOnly(True)
        self._tabs = QTabWidget()
        self._tabs.addTab(self.targets, tr("Targets"))
        self._tabs.addTab(self.links, tr("Links"))
        self._tabs.addTab(self.warnings, "")
        self.form = SensorForm(session)
        layout_button = QPushButton(tr("Open as a print layout"))
        layout_button.clicked.connect(lambda: open_as_layout(session.layer))

        column = QVBoxLayout()
        for widget in (self.summary, self.status, self.form):
            column.addWidget(widget)
        column.addWidget(self._tabs, 1)
        column.addWidget(layout_button)
        self.setWidget(QWidget())
        self.widget().setLayout(column)
        # With room for the form, or the map would shift under the mouse as that appears.
        self.setMinimumWidth(_LEAST_DIGITS * self.fontMetrics().horizontalAdvance("0"))
        session.changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        session, result = self._session, self._session.result
        hint = tr(
            "Drag a sensor to move it, and its handle to aim it. Click elsewhere to add one; "
            "Delete removes it. Hold Ctrl to leave the allowed sites."
        )
        self.status.setText(session.problem or (hint if result else tr("Reading the plan…")))
        self.status.setStyleSheet(f"color: {UNCOVERED_FEATURE}" if session.problem else "")
        # Grey while they are out of date.
        self.summary.setEnabled(session.is_current)
        self._tabs.setEnabled(session.is_current)
        if result is not None and result is not self._shown:
            self._shown = result
            self.summary.setText(_summary(result))
            self._fill_targets(result)
            self._fill_links(result.network)
            self.warnings.setPlainText("\n\n".join(result.warnings))
            self._tabs.setTabText(2, tr("Warnings ({})").format(len(result.warnings)))
            self._tabs.setTabVisible(0, bool(result.targets))
            self._tabs.setTabVisible(1, result.network is not None)

    def _fill_targets(self, result: Result) -> None:
        self.targets.clear()
        for target in failures_first(result.targets)[:_MOST_ROWS]:
            verdict = tr("FAILS") if target.fails else tr("passes")
            name = target.name.name or str(target.name)
            if target.fails and target.gap_m:
                verdict = tr("FAILS: gap of {:,.0f} m").format(math.ceil(target.gap_m))
            _add_row(self.targets, [name, f"{target.percent:.1f}%", verdict], target.fails)

    def _fill_links(self, network: MappedNetwork | None) -> None:
        """Those without a route, and then the weakest first."""
        self.links.clear()
        if network is None:
            return
        names = network.names
        for node in network.on_grid.unconnected[:_MOST_ROWS]:
            _add_row(self.links, [names[node], "", tr("no route")], fails=True)
        for link in sorted(network.on_grid.routes, key=lambda each: each.margin_db)[:_MOST_ROWS]:
            margin = "" if math.isnan(link.margin_db) else tr("{:+.0f} dB").format(link.margin_db)
            ends = f"{names[link.sender]} → {names[link.receiver]}"
            _add_row(self.links, [ends, tr("{:,.0f} m").format(link.length_m), margin])


def _list(*headings: str) -> QTreeWidget:
    rows = QTreeWidget()
    rows.setHeaderLabels(headings)
    rows.setRootIsDecorated(False)
    rows.header().setStretchLastSection(False)
    rows.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    rows.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return rows


def _add_row(rows: QTreeWidget, texts: list[str], fails: bool = False) -> None:
    row = QTreeWidgetItem(rows, texts)
    row.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    for index in range(len(texts) if fails else 0):
        row.setForeground(index, QColor(UNCOVERED_FEATURE))


def _label() -> QLabel:
    label = QLabel()
    label.setWordWrap(True)
    label.setTextFormat(Qt.TextFormat.RichText)
    return label


def _summary(result: Result) -> str:
    """What fails comes first."""
    lines = []
    if watched := failures_first(result.targets):
        style = f' style="color: {UNCOVERED_FEATURE}"' if watched[0].fails else ""
        lines.append(f"<b{style}>{escape(verdict_in_words(watched))}</b>")
    if result.network is not None and (count := len(result.network.on_grid.unconnected)):
        cut_off = tr("Without a route to a gateway: {:,}").format(count)
        lines.append(f'<b style="color: {UNCOVERED_FEATURE}">{escape(cut_off)}</b>')
    figures = {tr("Coverage"): f"{result.figures.percent:.2f}%"}
    if bill := bill_of(result.deployment.sensors):
        figures[tr("Cost")] = as_money(total_of(bill), result.deployment.currency)
    figures[words_for(result.model).sensors] = f"{len(result.deployment.sensors):,}"
    parts = (f"{escape(name)}&nbsp;<b>{escape(value)}</b>" for name, value in figures.items())
    return f"<big>{'<br>'.join([*lines, ' · '.join(parts)])}</big>"
