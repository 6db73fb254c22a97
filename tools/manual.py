"""Runs the manual's commands on the sample site, and redraws its pictures from their results."""

from __future__ import annotations

import io
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from .checkout import ROOT
from .demo import picture_of, run_demo
from .scratch_profile import ScratchProfile

# The report that each picture is the map of.
PICTURES = {
    "depot": "depot",
    "street_cameras": "cameras",
    "fire_towers": "network",
    "fire_relays": "relayed",
}
_PIXELS_A_MM = 8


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


def print_pictures(folder: Path) -> dict[str, Image.Image]:
    """Of the demo's PDFs, by Poppler. The sheet is that of the camera with the most to show."""
    text = subprocess.check_output(["pdftotext", folder / "sheets.pdf", "-"], text=True)
    figures = [page.count("px/m") for page in text.split("\f")[:-1]]
    sheets = [_page_of(folder / "sheets.pdf", number + 1) for number in range(len(figures))]
    sheet, _ = max(zip(sheets, figures), key=lambda each: _shows_walls(each[0]) * each[1])
    drawing = _page_of(folder / "plan.pdf", 1)
    box = tuple(_PIXELS_A_MM * each for each in (9, 9, 204, 203))
    plan, view = drawing.crop(box), sheet.crop(box)
    both = Image.new("RGB", (plan.width + view.width + 40, plan.height), "white")
    both.paste(plan, (0, 0))
    both.paste(view, (plan.width + 40, 0))
    return {"site_plan": both, "drawing": drawing, "sheet": sheet}


def _shows_walls(sheet: Image.Image) -> bool:
    """Only they are tan, in the picture at its top left."""
    pixels = np.asarray(sheet.crop((0, 0, sheet.width * 2 // 3, sheet.height // 2)), int)
    red, green, blue = np.moveaxis(pixels, 2, 0)
    return bool(((red - green > 15) & (green - blue > 15) & (red < 230)).mean() > 0.02)


def _page_of(pdf: Path, number: int) -> Image.Image:
    options = ["-png", "-r", str(25.4 * _PIXELS_A_MM), "-f", str(number), "-l", str(number)]
    return Image.open(io.BytesIO(subprocess.check_output(["pdftoppm", *options, str(pdf)])))


def save_picture(name: str, picture: Image.Image, most_pixels: int) -> None:
    picture.thumbnail((most_pixels, most_pixels), Image.Resampling.LANCZOS)
    target = ROOT / "docs" / "images" / f"{name}.jpg"
    picture.convert("RGB").save(target, quality=85, subsampling=0, optimize=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = run_manual(Path(scratch), ScratchProfile.with_checkout(Path(scratch, "qgis")))
        for name, report in PICTURES.items():
            save_picture(name, Image.open(io.BytesIO(picture_of(folder / f"{report}.html"))), 820)
        for name, picture in print_pictures(folder).items():
            save_picture(name, picture, 1100)


if __name__ == "__main__":
    main()
