"""All that a run has found, finished: what every writer takes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ...core.domain.model import Model
from ...core.domain.results import Comparison, CoverageFigures, Placement
from .bill import HubLoad
from .deployment import Deployment
from .grid import CellSize, Grid
from .linework import Linework
from .network import MappedNetwork
from .presentation import Presentation
from .run_settings import RunSettings
from .targets import TargetCoverage


class Setting(NamedTuple):
    """One parameter of the run: its id, its label in the dialog, and its value as text."""

    name: str
    label: str
    value: str


class Record(NamedTuple):
    """How the run was set up. `command` repeats it in `qgis_process`, where one can."""

    settings: Sequence[Setting]
    command: str
    # Only where the sensors are to be written.
    run_settings: RunSettings | None = None
    presentation: Presentation = Presentation()
    retention_days: float = 0.0


@dataclass(frozen=True)
class Overview:
    """What is watched and its sensors, thinned to the size of a picture.

    The arrays lie on `grid`. NaN is nodata, and a weight of 0 is not watched.
    """

    surface_m: NDArray[np.float32]
    probability: NDArray[np.float32]
    weights: NDArray[np.float32]
    grid: Grid
    cell: CellSize
    # Where something stands on the bare earth, if that is known.
    obstacles: NDArray[np.bool_] | None = None
    # Whether points, lines and polygons are watched, in place of an area.
    has_features: bool = False

    @property
    def is_graded(self) -> bool:
        """Whether any place lies between seen and unseen, so that a key needs the ramp."""
        return bool(((self.probability > 0) & (self.probability < 1)).any())


@dataclass(frozen=True)
class Result:
    """The arrays of `figures` are in the order of the sensors, the existing ones first."""

    dem_name: str
    grid: Grid
    cell: CellSize
    model: Model
    deployment: Deployment
    figures: CoverageFigures
    record: Record
    warnings: Sequence[str] = ()
    # What was assumed.
    notes: Sequence[str] = ()
    # Of the areas to watch, what the cells of walls take. 0 unless it is notable.
    walled_share: float = 0.0
    # One for each feature of TARGETS.
    targets: Sequence[TargetCoverage] = ()
    hub_loads: Sequence[HubLoad] = ()
    # The sentences that give a radio plan's frequency, budget, surroundings and error.
    radio_facts: Sequence[str] = ()
    # Only where there are gateways.
    network: MappedNetwork | None = None
    # Only where an output that is wanted needs it.
    overview: Overview | None = None
    # A second one, where the network runs off the first.
    network_overview: Overview | None = None
    # Empty unless an output that is wanted needs it.
    linework: Linework = field(default_factory=Linework)
    # What the search gave, if there was one. Its cells count from the corner of its own terrain.
    placement: Placement | None = None
    comparison: Comparison | None = None
