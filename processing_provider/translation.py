"""Marks text for translation."""

from qgis.PyQt.QtCore import QCoreApplication


def tr(text: str) -> str:
    """`text` in the user's language. The context is the one pylupdate gives to a bare `tr`."""
    return QCoreApplication.translate("@default", text)
