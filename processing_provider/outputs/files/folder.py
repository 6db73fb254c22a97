"""A folder of files that are written aside, and take their places together."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Callable

from .formats import family_of
from .staging import FilePlace, StagedFile, unwritable


class StagedFolder(StagedFile):
    """Other files in the folder stay. `require_free` refuses a path that is in use."""

    def __init__(self, folder: Path, require_free: Callable[[Path], None]) -> None:
        self.folder, self._is_new, self._require_free = folder, not folder.exists(), require_free
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise unwritable(folder, error.strerror) from None
        super().__init__(folder / "files")

    @property
    def is_written(self) -> bool:
        return any(self.path.parent.iterdir())

    def member(self, name: str) -> FilePlace:
        self._require_free(self.folder / name)
        return FilePlace(self.path.with_name(name), self.folder / name)

    def discard(self) -> None:
        super().discard()
        if self._is_new:
            # Only if it is empty.
            with suppress(OSError):
                self.folder.rmdir()

    def _outdated_by(self, arrivals: list[Path]) -> list[Path]:
        return [old for arrival in arrivals for old in family_of(arrival)]
