"""Viewsheds by GDAL and by GRASS."""

from __future__ import annotations

import re
import subprocess
import tempfile
from pathlib import Path
from typing import Sequence

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from sensor_placement.core import Model, Sensor
from sensor_placement.core.domain.window import Window

from .maps import path_of

_REFRACTION = Model().refraction


class Peers:
    """They see all round, on the curved Earth."""

    def __init__(self, name: str) -> None:
        self._path = path_of(name)
        self._raster = gdal.Translate("", str(self._path), format="MEM")
        self._transform = self._raster.GetGeoTransform()

    def gdal_viewshed(self, sensor: Sensor) -> tuple[Window, NDArray[np.uint8]]:
        """1 where a cell of the window is seen."""
        result = gdal.ViewshedGenerate(
            self._raster.GetRasterBand(1), "MEM", "", [], *self._position(sensor),
            sensor.kind.height_m, 0, 1, 0, 0, -1, 1 - _REFRACTION, gdal.GVM_Edge,
            sensor.kind.range_m,
        )  # fmt: skip
        west, width, _, north, _, height = result.GetGeoTransform()
        top = round((north - self._transform[3]) / height)
        left = round((west - self._transform[0]) / width)
        window = Window(top, left, top + result.RasterYSize, left + result.RasterXSize)
        return window, result.ReadAsArray()

    def grass_viewsheds(self, sensors: Sequence[Sensor]) -> tuple[list[NDArray], float]:
        """Whole rasters, and the CPU seconds of r.viewshed alone."""
        lines = [f"r.in.gdal -o '{self._path}' output=dem", "g.region raster=dem"]
        for number, sensor in enumerate(sensors):
            east, north = self._position(sensor)
            lines += [
                f"time r.viewshed -bcr dem output=seen{number} coordinates={east},{north} "
                f"observer_elevation={sensor.kind.height_m} max_distance={sensor.kind.range_m} "
                f"refraction_coeff={_REFRACTION}",
                f"r.out.gdal -c seen{number} output={number}.tif",
            ]
        script = "\n".join(["set -e", "TIMEFORMAT='cpu %U %S'", *lines])
        with tempfile.TemporaryDirectory() as folder:
            grass = ["env", f"HOME={folder}", "grass", "-c", str(self._path), f"{folder}/location"]
            log = subprocess.run(
                [*grass, "--exec", "bash", "-c", script],
                cwd=folder,
                capture_output=True,
                text=True,
                check=True,
            ).stderr
            paths = [Path(folder, f"{number}.tif") for number in range(len(sensors))]
            rasters = [gdal.Open(str(path)).ReadAsArray() == 1 for path in paths]
        return rasters, float(np.array(re.findall(r"cpu ([\d.]+) ([\d.]+)", log), float).sum())

    def _position(self, sensor: Sensor) -> tuple[float, float]:
        return gdal.ApplyGeoTransform(self._transform, sensor.col + 0.5, sensor.row + 0.5)
