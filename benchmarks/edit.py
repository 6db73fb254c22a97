"""How quickly the map tool answers on the sample depot, beside an earlier release's refresh."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tools.checkout import ROOT

from .measure import Stopwatch, in_new_process, print_header, print_row
from .released_refresh import depot_plan, qgis_running

# The last release that had no map tool.
_RELEASE = "428800a"
_FRAMES = 20


class Timings(NamedTuple):
    cameras: int
    # Of the wall clock, and of the CPU.
    frame_s: NDArray
    update_s: NDArray
    percent: float
    percent_of_update: float


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        release, folder = Path(scratch, "release"), Path(scratch, "site")
        release.mkdir()
        files = subprocess.run(["git", "archive", _RELEASE], cwd=ROOT, capture_output=True)
        if files.returncode:
            print(f"Skipped: it needs the commit {_RELEASE} of the repository.")
            return
        subprocess.run(["tar", "-x", "-C", str(release)], input=files.stdout, check=True)
        script = Path(__file__).with_name("released_refresh.py")
        printed = subprocess.check_output([sys.executable, "-I", script, release, folder])
        refresh_s = np.array(json.loads(printed.splitlines()[-1]))
        print(f"Times are wall / CPU. A refresh in {_RELEASE} takes {_in_ms(refresh_s)} ms.\n")
        steps = (each for step in ("Frame ms", "Update ms") for each in (step, "of a refresh"))
        print_header("Cameras", *steps, "Coverage %", "by `update`")
        for copies in (1, 10):
            cameras, frame_s, update_s, *percents = in_new_process(measure, folder, copies)
            times = [
                cell
                for each in (frame_s, update_s)
                for cell in (_in_ms(each), "{:.3f} / {:.3f}".format(*each / refresh_s))
            ]
            print_row(cameras, *times, *(f"{each:.4f}" for each in percents))


def _in_ms(times_s: NDArray) -> str:
    return "{:.1f} / {:.1f}".format(*1000 * times_s)


def measure(folder: Path, copies: int) -> Timings:
    """Medians. Each camera in turn is dragged, and a frame lasts until the overlay is painted."""
    from qgis.core import QgsApplication, QgsPointXY
    from qgis.gui import QgsMapCanvas
    from qgis.PyQt import sip
    from qgis.PyQt.QtCore import QEventLoop
    from qgis.PyQt.QtWidgets import QMainWindow

    with qgis_running() as run:
        from sensor_placement.processing_provider.window.editor.editor import Editor

        layer = depot_plan(folder, run)
        count = layer.featureCount()
        _multiply(layer, copies)
        window, canvas = QMainWindow(), QgsMapCanvas()
        window.setCentralWidget(canvas)
        window.resize(1400, 900)
        window.show()
        canvas.setDestinationCrs(layer.crs())
        canvas.setExtent(layer.extent().scaled(1.2))
        editor = Editor(layer, canvas, window)
        editor.take_up()
        session, loop = editor.session, QEventLoop()
        session.settle()
        session.framed.connect(loop.quit)
        session.changed.connect(lambda: session.is_current and loop.quit())
        frames_s, updates_s = [], []
        for sensor_id in range(1, count + 1):
            session.choose(sensor_id)
            session.settle()
            start = session.sensors[sensor_id].point
            for step in range(_FRAMES):
                with Stopwatch() as watch:
                    place = session.snapped(
                        QgsPointXY(start.x() + step / 10, start.y() + step / 10)
                    )
                    session.try_move(place)
                    loop.exec()
                    canvas.viewport().repaint()
                frames_s.append((watch.wall_s, watch.cpu_s))
            session.settle()
            with Stopwatch() as watch:
                session.move(place)
                while not session.is_current:
                    loop.exec()
            updates_s.append((watch.wall_s, watch.cpu_s))
            session.settle()
            QgsApplication.processEvents()
        assert session.result is not None
        percents = session.result.figures.percent, run("update", SENSORS=layer)["COVERAGE_PERCENT"]
        cameras = layer.featureCount()
        session.close()
        layer.rollBack()
        sip.delete(window)
    return Timings(cameras, np.median(frames_s, 0), np.median(updates_s, 0), *percents)


def _multiply(layer: Any, copies: int) -> None:
    """Each copy of a camera looks another way."""
    layer.startEditing()
    for feature in list(layer.getFeatures()):
        for _ in range(copies - 1):
            feature["fid"] = feature["sensor_id"] = None
            feature["azimuth"] = (feature["azimuth"] + 360 / copies) % 360
            layer.addFeature(feature)
