"""What an output says of itself, and the kinds of output."""

from __future__ import annotations

from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Callable, ClassVar, ContextManager, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.domain.model import Model
from ...core.domain.results import CoverageTile
from ...core.domain.window import Window
from ..geo.deployment import Deployment
from ..geo.fields import RESULT_TAG
from ..geo.grid import Grid
from ..geo.result import Result
from ..host.log import Log
from ..parameters.declare import Parameter
from .files.destinations import Destinations
from .files.raster import NO_WHOLE_NUMBER, RasterWriter
from .files.table import Table
from .styles.style import Style

if TYPE_CHECKING:
    from ...core.sensing.extras import Extra
    from ..reading.study.study_area import StudyArea

# Takes a tile, and which of its cells are inside the area and have a height.
TakeTile = Callable[[CoverageTile, "NDArray[np.bool_]"], None]


class Subject(NamedTuple):
    """What the exact model is run on."""

    study: StudyArea
    deployment: Deployment
    model: Model
    log: Log

    @property
    def window(self) -> Window:
        """What the rasters span."""
        return self.study.window_to_map(self.deployment.on_grid, self.model.crisp)


class Output:
    """One output. Each run has its own instance, which may keep what it gathers.

    QGIS imports these as it starts, so Numba, SciPy and Matplotlib are imported in the methods.
    """

    name: ClassVar[str]
    style: ClassVar[Style | None] = None
    # Each sensor's part in the coverage, which takes longer to work out than the whole.
    needs_parts: ClassVar[bool] = True
    needs_overview: ClassVar[bool] = False
    needs_linework: ClassVar[bool] = False
    needs_matplotlib: ClassVar[bool] = False

    def parameter(self) -> Parameter:
        raise NotImplementedError

    def needs_front(self, is_priced: bool) -> bool:
        """Whether it shows the cheaper plans too, which takes a longer search."""
        return False

    def require_possible(self, grid: Grid) -> None:
        """Refuse, before any search, a job for which it cannot be written."""

    def extras(self) -> list[type[Extra]]:
        """What each tile must hold for it beside the coverage."""
        return []

    def gathering(
        self, subject: Subject, destinations: Destinations
    ) -> ContextManager[TakeTile | None]:
        """Is open while the exact model runs, and gives what takes each tile, if anything does."""
        return nullcontext()

    def write(self, result: Result, destinations: Destinations) -> None:
        """Is called once the result is finished."""


class TableOutput(Output):
    """A vector layer, or a table without geometry."""

    def why_empty(self, subject: Subject) -> str:
        """The warning for a job that lacks what it shows, if this one does."""
        return ""

    def gathering(
        self, subject: Subject, destinations: Destinations
    ) -> ContextManager[TakeTile | None]:
        if warning := self.why_empty(subject):
            subject.log.warn(warning)
        return super().gathering(subject, destinations)

    def table(self, result: Result) -> Table:
        raise NotImplementedError

    def write(self, result: Result, destinations: Destinations) -> None:
        destinations.write_table(self.name, self.table(result))


class RasterOutput(Output):
    """A raster of the watched window. It may not fit in memory, so it is written by tiles."""

    whole_numbers: ClassVar[bool] = False

    def title(self) -> str:
        """Heads the legend."""
        raise NotImplementedError

    def values(self, tile: CoverageTile, subject: Subject) -> NDArray:
        raise NotImplementedError

    @contextmanager
    def gathering(self, subject: Subject, destinations: Destinations) -> Iterator[TakeTile]:
        grid, window = subject.study.grid, subject.window
        nodata = NO_WHOLE_NUMBER if self.whole_numbers else np.nan
        with RasterWriter(destinations.file(self.name), grid, window, self.whole_numbers) as writer:
            writer.dataset.SetMetadataItem(RESULT_TAG, self.name)
            writer.dataset.GetRasterBand(1).SetDescription(self.title())
            yield lambda tile, is_shown: writer.write(
                tile.window, np.where(is_shown, self.values(tile, subject), nodata)
            )
