"""Turns GDAL's failures into messages, without touching its process-wide settings."""

from __future__ import annotations

import traceback
from contextlib import contextmanager
from typing import Iterator

from osgeo import gdal, ogr

from ...core.runtime.errors import InputError
from ..translation import tr


@contextmanager
def gdal_errors(message: str) -> Iterator[None]:
    """Raise `message` if GDAL fails in the block."""
    with gdal_silence() as failures:
        yield
    if failures:
        raise InputError(
            tr("{message} GDAL says: {cause}").format(message=message, cause=failures[0])
        )


@contextmanager
def gdal_silence() -> Iterator[list[str]]:
    """Only lists GDAL's failures, for steps that are judged in another way or no longer matter.

    Whether GDAL raises or returns None is a switch that other plugins own, so both are met.
    """
    failures: list[str] = []

    def note(level: int, code: int, text: str) -> None:
        if level >= gdal.CE_Failure:
            failures.append(text)

    gdal.PushErrorHandler(note)
    try:
        yield failures
    except RuntimeError as error:
        failures.append(str(error))
        # GDAL's frames hold the dataset, and would keep its file open.
        traceback.clear_frames(error.__traceback__)
        error.__traceback__ = None
    except (AttributeError, TypeError, ValueError):
        # After a failure, these come of using the None that GDAL returned.
        if not failures:
            raise
    finally:
        gdal.PopErrorHandler()


def layer_of(dataset: gdal.Dataset, name_or_index: str | int) -> ogr.Layer | None:
    """GDAL 3.12 logs a failure as it first reads a GeoPackage layer with an accent in its name."""
    layer = None
    with gdal_silence():
        layer = dataset.GetLayer(name_or_index)
        if layer is not None:
            layer.GetLayerDefn()
    return layer
