"""Files that are written aside, and take their places together or not at all."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from qgis.PyQt.QtCore import QLockFile

from ....core.runtime.errors import InputError
from ...host.file_locks import move
from ...translation import tr
from .formats import family_of
from .shown_layers import files_released

_FOLDER_NAME = re.compile(r"\.writing-[0-9a-f]{8}")
# Whether a run on another computer is still alive cannot be known.
_LONGEST_RUN_MS = 7 * 24 * 3600 * 1000


class FilePlace(NamedTuple):
    """Where a file is written, and where it will go."""

    path: Path
    destination: Path


class StagedFile:
    """Write to `path`. It is in a folder beside the destination, so moving it is a rename.

    A destination that `is_added_to` stays in its place, and so may be open elsewhere.
    """

    def __init__(self, destination: Path, is_added_to: bool = False) -> None:
        self.destination = destination
        # Not `mkdtemp`: on Windows its private permissions would follow the files out.
        self._folder = destination.with_name(f".writing-{uuid.uuid4().hex[:8]}")
        self._replaced = self._folder / "replaced"
        self._lock = _lock_of(self._folder)
        self.path = self._folder / "new" / destination.name
        try:
            _clear_abandoned(destination.parent)
            if is_added_to:
                require_writable(destination)
            elif destination.exists():
                _require_replaceable(destination)
            if not self._lock.tryLock(0):
                raise unwritable(destination)
            for folder in (self._folder, self._replaced, self.path.parent):
                folder.mkdir()
            self.path.touch()
            self.path.unlink()
        except OSError as error:
            self.discard()
            raise unwritable(destination, error.strerror) from None

    @property
    def is_written(self) -> bool:
        return self.path.exists()

    def write_text(self, text: str, suffix: str | None = None) -> None:
        """With a `suffix`, to a file that goes beside this one."""
        self.write_bytes(text.encode(errors="replace"), suffix)

    def write_bytes(self, content: bytes, suffix: str | None = None) -> None:
        try:
            (self.path.with_suffix(suffix) if suffix else self.path).write_bytes(content)
        except OSError as error:
            raise unwritable(self.destination, error.strerror) from None

    def outdated(self) -> list[Path]:
        """The files that give way to what has been written."""
        paths = self._outdated_by([target for _, target in self._arrivals()])
        return [old for old in dict.fromkeys(paths) if old.exists()]

    def move_into_place(self, undo: ExitStack) -> None:
        moves = [(old, self._replaced / old.name) for old in self.outdated()] + self._arrivals()
        try:
            for source, target in moves:
                move(source, target)
                undo.callback(move, target, source)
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
        self._lock.unlock()

    def _arrivals(self) -> list[tuple[Path, Path]]:
        return [(new, self.destination.with_name(new.name)) for new in self.path.parent.iterdir()]

    def _outdated_by(self, arrivals: list[Path]) -> list[Path]:
        return [*family_of(self.destination), *arrivals]


def _lock_of(folder: Path) -> QLockFile:
    """Held while a run uses the folder. Qt frees it once that run's process is gone."""
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(_LONGEST_RUN_MS)
    return lock


def _clear_abandoned(parent: Path) -> None:
    """Remove what killed runs left, but put back a file that one had moved out of the way."""
    names = {path.stem for path in parent.glob(".writing-*")}
    for folder in (parent / name for name in names if _FOLDER_NAME.fullmatch(name)):
        lock = _lock_of(folder)
        if not lock.tryLock(0):
            continue
        with suppress(OSError):
            replaced = list(folder.glob("replaced/*"))
            if not any((parent / old.name).exists() for old in replaced):
                for old in replaced:
                    old.rename(parent / old.name)
            shutil.rmtree(folder)
        lock.unlock()


def _require_replaceable(path: Path) -> None:
    """Without opening it, which would drop the locks on a database."""
    if path.is_dir():
        raise unwritable(path, tr("it is a folder"))
    require_writable(path)
    try:
        # This fails on Windows if the file is open, as replacing it would later.
        path.rename(path)
    except PermissionError:
        with files_released(family_of(path)):
            move(path, path)


def require_writable(database: Path) -> None:
    """Enough for a file that is added to in place, which it can be while it is open."""
    if not os.access(database if database.exists() else database.parent, os.W_OK):
        raise unwritable(database)


def require_room(database: Path, byte_count: int) -> None:
    """Try a file of the size that it may grow to: where writing fails, undoing it can too."""
    try:
        with tempfile.TemporaryFile(dir=database.resolve().parent) as trial:
            # Windows would fill the gap with zeros.
            trial.seek(database.stat().st_size if os.name == "posix" else 0)
            trial.write(bytes(byte_count))
    except OSError as error:
        raise unwritable(database, error.strerror) from None


def unwritable(destination: object, cause: object = None) -> InputError:
    message = tr(
        "{path} cannot be written{cause}. Check that its folder exists and can be written to, "
        "that the disk is not full, and that the file is not being edited in QGIS or open in "
        "another program."
    )
    return InputError(message.format(path=destination, cause=f" ({cause})" if cause else ""))
