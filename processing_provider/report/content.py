"""What a report shows: plain values and arrays, no layers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from ...core.domain.results import CoverageFigures
from ...core.domain.sensor import Sensor

# The most cells that an overview needs along its longer side.
OVERVIEW_SIDE = 1000


@dataclass(frozen=True)
class Setting:
    """One parameter of the run: its id, its label in the dialog, and its value as text."""

    name: str
    label: str
    value: str


@dataclass(frozen=True)
class ReportedSensor:
    """`x` and `y` are in the DEM's CRS. Of `sensor`, the aim and the kind are shown."""

    sensor_id: int | str
    x: float
    y: float
    sensor: Sensor
    existing: bool = False


@dataclass(frozen=True)
class Overview:
    """The watched window, thinned to at most `OVERVIEW_SIDE` cells a side.

    The three arrays have one shape. `transform` is their GDAL geotransform in the DEM's
    CRS, and the cell sizes are theirs too. NaN is nodata; a weight of 0 is not watched.
    `up_deg` is the azimuth of their top, which is 0 unless the DEM's grid is rotated.
    """

    surface_m: NDArray[np.float32]
    probability: NDArray[np.float32]
    weights: NDArray[np.float32]
    transform: tuple[float, ...]
    cell_width_m: float
    cell_height_m: float
    up_deg: float = 0.0


@dataclass(frozen=True)
class CoverageReport:
    """`sensors` are in the order of the arrays in `figures`, the existing ones first."""

    dem_name: str
    crs_name: str
    overview: Overview
    sensors: Sequence[ReportedSensor]
    figures: CoverageFigures
    settings: Sequence[Setting]
    # The `qgis_process` command that repeats the run, where there is one.
    command: str = ""
    # Whether the sensors come most useful first, so that coverage against number means much.
    shows_curve: bool = False
