"""Writes the plugin's sample data to demo/."""

from __future__ import annotations

from pathlib import Path

from .checkout import ROOT, import_checkout

FOLDER = ROOT / "demo"


def write_sample_site(folder: Path) -> None:
    import_checkout()
    from sensor_placement.processing_provider.sample import site

    site.write_sample_site(folder)


if __name__ == "__main__":
    write_sample_site(FOLDER)
    print(f"Wrote the sample site to {FOLDER}")
