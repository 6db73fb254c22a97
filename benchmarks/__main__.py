"""Runs the benchmarks that are named, and prints their tables as Markdown."""

from __future__ import annotations

import argparse
import os

from tools.checkout import SHARED

from . import (
    budget,
    county,
    drawings,
    edit,
    goals,
    hard,
    layouts,
    measured,
    optimum,
    paper,
    prints,
    quality,
    radio,
    scale,
    screening,
    site,
    stages,
    towers,
    viewshed,
)

_BENCHMARKS = {
    "quality": quality.standard,
    "thorough": quality.thorough,
    "paper": paper.main,
    "optimum": optimum.main,
    "hard": hard.main,
    "budget": budget.main,
    "viewshed": viewshed.main,
    "screening": screening.main,
    "towers": towers.main,
    "radio": radio.main,
    "measured": measured.main,
    "goals": goals.main,
    "scale": scale.main,
    "site": site.main,
    "edit": edit.main,
    "prints": prints.main,
    "county": county.main,
    "drawings": drawings.main,
    "stages": stages.main,
    "layouts": layouts.main,
}
_NEED_NO_DATA = {"county", "drawings", "edit", "layouts", "prints"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"all, or any of: {', '.join(_BENCHMARKS)}")
    names = parser.parse_args().names or ["quality"]
    names = list(_BENCHMARKS) if names == ["all"] else names
    for name in set(names) - set(_BENCHMARKS):
        parser.error(f"There is no benchmark called {name}. Choose from {', '.join(_BENCHMARKS)}.")
    # Idle BLAS threads spin, which would be counted as CPU time in the processes started here.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"Cores: {os.cpu_count()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        if name in _NEED_NO_DATA or (SHARED / "data").is_dir():
            _BENCHMARKS[name]()
        else:
            print(f"Skipped: it needs the real terrain in {SHARED / 'data'}.")


if __name__ == "__main__":
    main()
