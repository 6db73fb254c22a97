"""Measured LoRa links through `coverage`: how far the model's losses are from them."""

from __future__ import annotations

import csv
import json
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sensor_placement.core import Surroundings
from sensor_placement.processing_provider.sample.drawing import NORTH_M, WEST_M, write_raster
from tools.checkout import SHARED

from .in_qgis import qgis, write_features
from .measure import in_new_process, print_header, print_row

_CELL_M = 5.0


def main() -> None:
    print_header(
        "Surroundings", "Links", "Measured less modelled (dB)", "RMS error (dB)",
        "Calibrated, each left out in turn (dB)",
    )  # fmt: skip
    for row in in_new_process(_rows):
        print_row(*row)


def _rows() -> list[tuple]:
    paths = json.loads((SHARED / "data/radio/brazil_lora.json").read_text())["paths"]
    rows = []
    with tempfile.TemporaryDirectory() as scratch, qgis() as run:
        job, table = _job(Path(scratch), paths), Path(scratch) / "residuals.csv"
        for surroundings in Surroundings.NONE, Surroundings.OPEN, Surroundings.SUBURBAN:
            own = {"SURROUNDINGS": int(surroundings), "OUTPUT_RESIDUALS": str(table)}
            offset_db = run("coverage", {**job, **own})["OFFSET_DB"]
            links = list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))
            resid_db, left_out_db = (
                np.array([float(each[field]) for each in links]) for field in ("resid_db", "loo_db")
            )
            errors = _rms(resid_db + offset_db), _rms(left_out_db)
            rows.append((surroundings.name.capitalize(), len(links), f"{offset_db:+.1f}", *errors))
    return rows


def _job(folder: Path, paths: list[dict]) -> dict:
    """Each link's profile is a row of one DEM, with a transmitter of its own at the west end."""
    (mhz,), cols = {each["mhz"] for each in paths}, [round(p["length_m"] / _CELL_M) for p in paths]
    heights_m, masts, points = np.zeros((len(paths), max(cols) + 1)), [], []
    for row, (path, col) in enumerate(zip(paths, cols)):
        along = np.linspace(0, col, len(path["ground_m"]))
        heights_m[row] = np.interp(np.arange(heights_m.shape[1]), along, path["ground_m"])
        north_m, (mast_m, handset_m) = NORTH_M - (row + 0.5) * _CELL_M, path["heights_m"]
        masts.append(("Point", (WEST_M + _CELL_M / 2, north_m), {"height_m": mast_m}))
        fields = {"sensor_id": row + 1, "height_m": handset_m, "loss_db": path["loss_db"]}
        points.append(("Point", (WEST_M + (col + 0.5) * _CELL_M, north_m), fields))
    write_raster(folder / "profiles.tif", heights_m, _CELL_M)
    return {
        "DEM": str(folder / "profiles.tif"),
        "SENSORS": write_features(folder / "masts.geojson", masts),
        "MEASUREMENTS": write_features(folder / "links.geojson", points),
        "SIGNAL_MHZ": mhz,
        "SIGNAL_BUDGET_DB": 140,
    }


def _rms(errors_db: NDArray[np.float64]) -> str:
    return f"{np.sqrt(np.mean(errors_db**2)):.1f}"
