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
    "site_plan": "plan",
    "depot": "depot",
    "street_cameras": "cameras",
    "fire_towers": "network",
    "fire_relays": "relayed",
}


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
                    ["sh", "-ec", _quick(block)], cwd=folder, env=profile.environment, check=True
                )
    return folder


def _quick(block: str) -> str:
    """A search that names no effort gets the least: the standard one takes several times longer."""
    return block if "EFFORT=" in block else block.replace(":optimize -- ", ":optimize -- EFFORT=0 ")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = run_manual(Path(scratch), ScratchProfile.with_checkout(Path(scratch, "qgis")))
        for name, report in PICTURES.items():
            picture = Image.open(io.BytesIO(picture_of(folder / f"{report}.html")))
            picture.thumbnail((820, 820), Image.Resampling.LANCZOS)
            target = ROOT / "docs" / "images" / f"{name}.jpg"
            picture.convert("RGB").save(target, quality=85, subsampling=0, optimize=True)


if __name__ == "__main__":
    main()
