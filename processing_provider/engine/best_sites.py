"""Maps what one more sensor would add on each allowed cell."""

from __future__ import annotations

import numpy as np

from ...core.best_sites import map_gains
from ...core.domain.window import Window
from ..geo.fields import RESULT_TAG
from ..outputs.files.destinations import Destinations
from ..outputs.files.raster import RasterWriter
from ..parameters.inputs import Inputs
from ..reading.study.siting import Siting
from ..reading.study.study_area import read_study
from ..translation import tr


def map_best_sites(inputs: Inputs, destinations: Destinations, name: str) -> None:
    """`name` is the output's."""
    study, log = read_study(inputs), inputs.log
    siting = Siting(inputs, study)
    gains, top, left = map_gains(siting.problem, monitor=log), *siting.window[:2]

    row, col = divmod(int(np.nanargmax(gains)), gains.shape[1])
    if gains[row, col] > 0:
        x, y = study.grid.to_map(top + row + 0.5, left + col + 0.5)
        message = tr("The best site adds about {gain:.3g} points of coverage, at {x:.9g}, {y:.9g}.")
        log.log(message.format(gain=gains[row, col], x=x, y=y))
    else:
        log.warn(
            tr(
                "One more sensor adds nothing on any site: what it could see is covered already, "
                "or not watched. Check the range, the sensor height and the allowed sites."
            )
        )
    if destinations.wants(name):
        is_site = np.isfinite(gains)
        rows, cols = (np.flatnonzero(is_site.any(axis=axis)) for axis in (1, 0))
        window = Window.around(rows + top, cols + left)
        with RasterWriter(destinations.file(name), study.grid, window) as writer:
            writer.dataset.SetMetadataItem(RESULT_TAG, name)
            writer.dataset.GetRasterBand(1).SetDescription(tr("Points added (estimate)"))
            writer.write(window, gains[window.relative_to(siting.window).slices])
