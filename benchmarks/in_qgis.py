"""Runs the plugin's algorithms from file to file, in a QGIS of their own."""

from __future__ import annotations

import json
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Dict, Iterator, NamedTuple, Sequence

from sensor_placement.processing_provider.sample.drawing import EPSG

from .measure import Stopwatch, in_new_process, peak_mb

Parameters = Dict[str, Any]
# They make a job short, so that a first run of it only loads what the second needs.
_TRIVIAL = {"SENSOR_COUNT": 1, "BUDGET": None, "EFFORT": 0, "TIME_LIMIT": 0.5}


class Timed(NamedTuple):
    results: Parameters
    cpu_s: float
    peak_mb: float

    @property
    def percent(self) -> float:
        return float(self.results["COVERAGE_PERCENT"])


@contextmanager
def qgis() -> Iterator[Callable[[str, Parameters], Parameters]]:
    """Gives a function that runs an algorithm, by its name. Enter it once in a process."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

    from sensor_placement.processing_provider.provider import SensorPlacementProvider

    def run(name: str, parameters: Parameters) -> Parameters:
        algorithm = provider.algorithm(name).create()
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        return dict(algorithm.run(parameters, context, feedback, {}, False)[0])

    with tempfile.TemporaryDirectory() as profile:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
        application, provider = QgsApplication([], False), SensorPlacementProvider()
        application.initQgis()
        application.processingRegistry().addProvider(provider)
        yield run
        application.exitQgis()


def timed(name: str, parameters: Parameters) -> Timed:
    """A search in a process of its own, which a short first run has warmed up."""
    return in_new_process(_timed, name, parameters)


def write_features(path: Path, features: Sequence[tuple[str, Any, Parameters]]) -> str:
    """Each is GeoJSON's type, its coordinates in the sample's CRS, and its fields."""
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": f"EPSG:{EPSG}"}},
        "features": [
            {"type": "Feature", "properties": fields, "geometry": {"type": kind, "coordinates": at}}
            for kind, at, fields in features
        ],
    }
    path.write_text(json.dumps(layer), encoding="utf-8")
    return str(path)


def _timed(name: str, parameters: Parameters) -> Timed:
    with qgis() as run:
        run(name, {**parameters, **_TRIVIAL})
        with Stopwatch() as watch:
            results = run(name, parameters)
    return Timed(results, watch.cpu_s, peak_mb())
