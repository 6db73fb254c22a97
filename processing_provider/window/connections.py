"""Connections to the signals of things that outlive their listener."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Callable

from qgis.PyQt.QtCore import QObject


class Connections:
    """Each is cut by its handle. PyQt may mistake a slot for one that was cut a moment before."""

    def __init__(self) -> None:
        self._made: list[Any] = []

    def connect(self, signal: Any, slot: Callable[..., Any]) -> None:
        self._made.append(signal.connect(slot))

    def cut(self) -> None:
        while self._made:
            # Its sender may be gone.
            with suppress(TypeError):
                QObject.disconnect(self._made.pop())
