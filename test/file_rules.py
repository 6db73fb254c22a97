"""Holds the plugin to the rules of other systems for open files, through an audit hook.

Windows neither renames nor deletes a file that is open. Linux and macOS drop SQLite's locks on a
file as soon as any handle on it is closed.
"""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

_DATABASES = (".gpkg", ".sqlite", ".db", ".mbtiles")
_DESCRIPTORS = Path("/proc/self/fd")


def enforce():
    """For the rest of the process. The tests' own code stays free."""
    if _DESCRIPTORS.is_dir():
        sys.addaudithook(_audit)


def _audit(event, arguments):
    if event == "os.rename":
        _refuse_if_open(arguments[0], arguments[2])
        _refuse_if_open(arguments[1], arguments[3])
    elif event == "os.remove":
        _refuse_if_open(*arguments)
    elif event == "open" and str(arguments[0]).lower().endswith(_DATABASES):
        is_harmful = Path(arguments[0]).exists() and _is_called_by_plugin()
        assert not is_harmful, f"Opening {arguments[0]} with Python drops SQLite's locks."


def _refuse_if_open(name, folder_descriptor):
    if not _is_called_by_plugin():
        return
    folder = Path() if folder_descriptor in (-1, None) else _DESCRIPTORS / str(folder_descriptor)
    path = (folder / os.fsdecode(name)).resolve()
    if any(path == each or path in each.parents for each in _open_files()):
        raise PermissionError(errno.EACCES, "It is open, so Windows would refuse", str(path))


def _open_files():
    for descriptor in _DESCRIPTORS.iterdir():
        with suppress(OSError):
            if descriptor.is_file():
                yield descriptor.resolve()


def _is_called_by_plugin():
    frame = sys._getframe()
    while frame and not frame.f_globals.get("__name__", "").startswith("sensor_placement."):
        frame = frame.f_back
    return frame is not None
