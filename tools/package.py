"""Writes dist/sensor_placement-VERSION.zip, which QGIS and plugins.qgis.org take."""

from __future__ import annotations

import configparser
import zipfile
from pathlib import Path

from .checkout import PACKAGE, ROOT

SHIPPED = (
    "LICENSE",
    "README.md",
    "__init__.py",
    "metadata.txt",
    "plugin.py",
    "py.typed",
    "core/**/*.py",
    "docs/**/*.md",
    "docs/images/*",
    "icons/*",
    "models/*.model3",
    "processing_provider/**/*.py",
    "processing_provider/parameters/*.csv",
)
UPLOAD_URLS = ("homepage", "repository", "tracker")


def read_metadata() -> configparser.SectionProxy:
    parser = configparser.ConfigParser()
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    return parser["general"]


def write_zip(folder: Path) -> Path:
    """The same checkout gives the same bytes: the order is fixed and no dates are kept."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{PACKAGE}-{read_metadata()['version']}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for path in sorted(path for pattern in SHIPPED for path in ROOT.glob(pattern)):
            entry = zipfile.ZipInfo(f"{PACKAGE}/{path.relative_to(ROOT).as_posix()}")
            entry.external_attr = 0o100644 << 16  # A plain file that all may read.
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return target


def main() -> None:
    print(f"Wrote {write_zip(ROOT / 'dist').relative_to(ROOT)}")
    unset = [key for key in UPLOAD_URLS if not read_metadata().get(key)]
    if unset:
        print(f"Before an upload to plugins.qgis.org, set in metadata.txt: {', '.join(unset)}")


if __name__ == "__main__":
    main()
