"""Plans cameras for the sample depot through `qgis_process`, and leaves the results in demo/."""

from __future__ import annotations

import base64
import re
import shutil
from pathlib import Path

from .checkout import ROOT
from .sample_site import FOLDER, write_sample_site
from .scratch_profile import ScratchProfile

BUDGET = 7500


def run_demo(folder: Path, profile: ScratchProfile) -> float:
    """Returns the coverage in per cent."""
    write_sample_site(folder)
    results = profile.run(
        "sensorplacement:plancameras",
        TARGETS=[folder / f"{name}.gpkg" for name in ("fence", "gates", "car_park")],
        OBSTACLES=folder / "sheds.gpkg",
        SITES=folder / "mounts.gpkg",
        CATALOGUE=folder / "prices.xlsx",
        PRIVATE=folder / "garden.gpkg",
        PRIVATE_RULE=1,
        HUBS=folder / "hubs.gpkg",
        RUN_COST=1.5,
        LONG_RUN_COST=60,
        DETAIL=0,
        BUDGET=BUDGET,
        EFFORT=0,
        TITLE="Depot: fence, gates and car park",
        OUTPUT_SENSORS=folder / "plan.gpkg",
        OUTPUT_COVERAGE=folder / "plan.tif",
        OUTPUT_REPORT=folder / "plan.html",
        OUTPUT_PDF=folder / "plan.pdf",
        OUTPUT_SHEETS=folder / "sheets.pdf",
        OUTPUT_DXF=folder / "plan.dxf",
        OUTPUT_SCHEDULE=folder / "plan.xlsx",
        OUTPUT_KMZ=folder / "plan.kmz",
    )
    (folder / "plan.png").write_bytes(picture_of(folder / "plan.html"))
    return float(results["COVERAGE_PERCENT"])


def picture_of(report: Path) -> bytes:
    """Its map, which is the first picture."""
    pattern = '<img [^>]*base64,([^"]+)'
    return base64.b64decode(re.findall(pattern, report.read_text(encoding="utf-8"))[0])


def main() -> None:
    print("Planning cameras for a made-up depot. The first run also compiles the plugin's code.")
    scratch = ROOT / "build" / "demo-profile"
    shutil.rmtree(scratch, ignore_errors=True)
    try:
        percent = run_demo(FOLDER, ScratchProfile.with_checkout(scratch))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    print(
        f"They cover {percent:.1f}%. Open plan.png, plan.pdf, sheets.pdf or plan.gpkg in {FOLDER}"
    )


if __name__ == "__main__":
    main()
