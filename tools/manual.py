"""Runs the manual's commands on the sample site, and redraws its pictures from their results."""

from __future__ import annotations

import io
import re
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from .checkout import ROOT
from .demo import picture_of, run_demo
from .scratch_profile import ScratchProfile

# The report that each picture is the map of.
PICTURES = {
    "village": "report",
    "street_cameras": "cameras",
    "fire_towers": "network",
    "fire_relays": "relayed",
}
# Where it is not the report's first picture.
_DESCRIPTIONS = {"fire_relays": "Map of the whole network"}


def code_blocks(page: Path, language: str) -> list[str]:
    pattern = rf"^```{language}\n(.*?)^```$"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_manual(root: Path, profile: ScratchProfile) -> Path:
    """Run the demo and each block of `qgis_process run` in `root`/demo, which is returned."""
    folder = root / "demo"
    (root / "models").symlink_to(ROOT / "models")
    run_demo(folder, profile)
    for page in sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")]):
        for block in code_blocks(page, "sh"):
            if block.startswith("qgis_process run"):
                subprocess.run(
                    ["sh", "-ec", block], cwd=folder, env=profile.environment, check=True
                )
    return folder


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = run_manual(Path(scratch), ScratchProfile.with_checkout(Path(scratch, "qgis")))
        for name, report in PICTURES.items():
            picture = Image.open(
                io.BytesIO(picture_of(folder / f"{report}.html", _DESCRIPTIONS.get(name, "")))
            )
            picture.thumbnail((820, 820), Image.Resampling.LANCZOS)
            target = ROOT / "docs" / "images" / f"{name}.jpg"
            picture.convert("RGB").save(target, quality=85, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
