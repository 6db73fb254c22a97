"""Places cameras in the sample village through `qgis_process`, and leaves the results in demo/."""

from __future__ import annotations

import base64
import re
import shutil
from pathlib import Path

from .checkout import ROOT
from .sample_site import FOLDER, write_sample_site
from .scratch_profile import ScratchProfile


def run_demo(folder: Path, profile: ScratchProfile) -> float:
    """Returns the coverage in per cent."""
    write_sample_site(folder)
    raised = profile.run(
        "sensorplacement:obstacles",
        DEM=folder / "ground.tif",
        OBSTACLES=folder / "buildings.gpkg",
        HEIGHT_FIELD="height",
        WEIGHTS=folder / "importance.tif",
        OUTPUT_SURFACE=folder / "surface.tif",
        OUTPUT_WEIGHTS=folder / "weights.tif",
    )
    results = profile.run(
        "sensorplacement:optimize",
        DEM=raised["OUTPUT_SURFACE"],
        WEIGHTS=raised["OUTPUT_WEIGHTS"],
        SENSOR_COUNT=12,
        RANGE=45,
        SENSOR_HEIGHT=4,
        ONLY_ON_WEIGHTED=True,
        OUTPUT_SENSORS=folder / "sensors.gpkg",
        OUTPUT_COVERAGE=folder / "coverage.tif",
        OUTPUT_VIEWS=folder / "views.gpkg",
        OUTPUT_REPORT=folder / "report.html",
    )
    (folder / "map.png").write_bytes(picture_of(folder / "report.html"))
    return float(results["COVERAGE_PERCENT"])


def picture_of(report: Path, description: str = "") -> bytes:
    """The first picture, or the one with that description."""
    pattern = f'<img alt="{description}[^>]*base64,([^"]+)'
    return base64.b64decode(re.findall(pattern, report.read_text(encoding="utf-8"))[0])


def main() -> None:
    print("Placing cameras in a made-up village. The first run also compiles the plugin's code.")
    # Always the same path, as compiled code is kept by the path of its source.
    scratch = ROOT / "build" / "demo-profile"
    shutil.rmtree(scratch, ignore_errors=True)
    try:
        percent = run_demo(FOLDER, ScratchProfile.with_checkout(scratch))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    print(f"They cover {percent:.1f}%. Open map.png, report.html or the layers in {FOLDER}")


if __name__ == "__main__":
    main()
