"""Files that are written aside, and take their places together or not at all."""

from __future__ import annotations

import os
import shutil
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

from ...core.runtime.errors import InputError
from ..translation import tr
from .formats import family_of


class StagedFile:
    """Write to `path`. It is in a folder beside the destination, so moving it is a rename."""

    def __init__(self, destination: Path) -> None:
        self.destination = destination
        # Not `mkdtemp`: on Windows its private permissions would follow the files out.
        self._folder = destination.with_name(f".writing-{uuid.uuid4().hex[:8]}")
        self._replaced = self._folder / "replaced"
        self.path = self._folder / "new" / destination.name
        try:
            if destination.exists():
                destination.open("r+b").close()
                # This fails on Windows if the file is open, as replacing it would later.
                destination.rename(destination)
            for folder in (self._folder, self._replaced, self.path.parent):
                folder.mkdir()
            self.path.touch()
            self.path.unlink()
        except OSError as error:
            self.discard()
            raise unwritable(destination, error.strerror) from None

    def move_into_place(self, undo: ExitStack) -> None:
        moves = [
            (old, self._replaced / old.name) for old in family_of(self.destination) if old.exists()
        ]
        moves += [(new, self.destination.with_name(new.name)) for new in self.path.parent.iterdir()]
        try:
            for source, target in moves:
                source.replace(target)
                undo.callback(target.replace, source)
        except OSError as error:
            raise unwritable(self.destination, error.strerror) from None

    def forget_replaced(self) -> None:
        shutil.rmtree(self._replaced, ignore_errors=True)

    def discard(self) -> None:
        """Spares any replaced file that could not be put back."""
        shutil.rmtree(self.path.parent, ignore_errors=True)
        for folder in (self._replaced, self._folder):
            with suppress(OSError):
                folder.rmdir()


def require_writable(database: Path) -> None:
    """For a file that is added to in place, which it can be while it is open."""
    if not os.access(database if database.exists() else database.parent, os.W_OK):
        raise unwritable(database)


def unwritable(destination: object, cause: object = None) -> InputError:
    message = tr(
        "{path} cannot be written{cause}. Check that its folder exists and can be written to, "
        "that the disk is not full, and that the file is not open in QGIS or another program."
    )
    return InputError(message.format(path=destination, cause=f" ({cause})" if cause else ""))
