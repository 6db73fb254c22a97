"""Writes all the sample data. Import it late: it brings SciPy."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..host.gdal_errors import gdal_errors
from ..translation import tr
from .depot import write_depot
from .mountains import write_mountains
from .prices import write_price_list
from .village import write_village


def write_sample_site(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with gdal_errors(tr("The sample site cannot be written. Check that the disk is not full.")):
        write_village(folder, np.random.RandomState(3))
        write_price_list(folder / "prices.xlsx")
        write_mountains(folder, np.random.RandomState(8))
        write_depot(folder, np.random.RandomState(5))
