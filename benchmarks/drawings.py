"""How the time and the memory of an import grow with the entities of a drawing."""

from __future__ import annotations

import math
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.made_up_drawings import Extract, floor_plan
from tools.scratch_profile import ScratchProfile

from .measure import print_header, print_row

_COUNTS = (5_000, 50_000)
_ENTITIES_A_FLOOR, _FEATURES_A_PLOT = 101, 4
# A child's peak of memory is at least its parent's, so a small process stands between.
_MEASURER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        profile = ScratchProfile.with_checkout(folder / "qgis")
        print_header("Input", "Entities", "CPU s", "Peak MB", "CPU ratio")
        for name, write in (("Floor plans", _floors), ("OpenStreetMap", _plots)):
            # The first is next to nothing, and so shows what QGIS itself takes.
            counts = (100, *_COUNTS)
            paths = [write(folder, count) for count in counts]
            # The ratio hangs on the difference of two short times, so those are the best of five.
            costs = [min(_cost(profile, path) for _ in range(5)) for path in paths[:2]]
            costs.append(_cost(profile, paths[2]))
            start_s, small_s = costs[0][0], costs[1][0]
            for count, (cpu_s, peak_mb) in zip(counts, costs):
                ratio = f"{(cpu_s - start_s) / (small_s - start_s):.1f}"
                print_row(name, f"{count:,}", f"{cpu_s:.1f}", f"{peak_mb:.0f}", ratio)


def _floors(folder: Path, count: int) -> str:
    floors = max(count / _ENTITIES_A_FLOOR, 1)
    columns = round(math.sqrt(floors))
    return floor_plan("mm", "", columns, round(floors / columns)).save(folder / f"{count}.dxf")


def _plots(folder: Path, count: int) -> str:
    """Each has a fence, a house, its door and a place to park."""
    osm, plots = Extract(), max(count // _FEATURES_A_PLOT, 1)
    for number in range(plots):
        x, y = (30 * each for each in divmod(number, round(math.sqrt(plots))))
        osm.box((x, y), (x + 26, y + 26), "barrier=fence")
        osm.box((x + 3, y + 12), (x + 15, y + 22), "building=house")
        osm.box((x + 18, y + 2), (x + 24, y + 10), "amenity=parking")
        osm.node((x + 9, y + 12), "entrance=yes")
    return osm.save(folder / f"{count}.osm")


def _cost(profile: ScratchProfile, path: str) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of the whole process."""
    command = ["qgis_process", "run", "sensorplacement:importsite", "--"]
    command += [f"INPUT={path}", f"OUTPUT={path}.gpkg"]
    words = subprocess.check_output(
        [sys.executable, "-c", _MEASURER, *command], env=profile.environment, text=True
    ).split()
    return float(words[0]), float(words[1])
