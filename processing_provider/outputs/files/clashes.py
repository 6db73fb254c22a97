"""Refuses an output that would overwrite an input, or another output."""

from __future__ import annotations

from pathlib import Path
from typing import Callable, NamedTuple

from ....core.runtime.errors import InputError
from ...parameters.layer_files import files_behind, is_same_file
from ...parameters.layers import Layers, members
from ...translation import tr
from .formats import family_of


class _Claim(NamedTuple):
    parameter: str
    path: Path
    table: str  # empty for the whole file


class Clashes:
    """`label` gives a parameter's words in the dialog."""

    def __init__(self, layers: Layers, label: Callable[[str], str]) -> None:
        self._label = label
        self._claims: list[_Claim] = []
        for name, layer in ((key, each) for key in layers for each in members(layers[key])):
            for path, table in (each for own in layer.sources for each in files_behind(own)):
                self._claims.append(_Claim(name, Path(path), table))

    def claim(self, name: str, path: Path, table: str = "") -> None:
        """Note that the output `name` replaces that file, or only that table in it."""
        self.require_free(name, path, table)
        self._claims.append(_Claim(name, path, table))

    def require_free(self, name: str, path: Path, table: str = "") -> None:
        for other in self._claims:
            is_other_table = table and other.table and table.lower() != other.table.lower()
            is_same = any(is_same_file(each, other.path) for each in family_of(path))
            if is_same and not is_other_table:
                message = tr(
                    '"{output}" would overwrite {path}, which is also used for "{other}". '
                    "Save it under another name."
                )
                raise InputError(
                    message.format(
                        output=self._label(name),
                        path=other.path,
                        other=self._label(other.parameter),
                    )
                )
