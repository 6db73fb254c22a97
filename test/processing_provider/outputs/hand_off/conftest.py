"""A small yard with cameras, and ways to read a PDF."""

import shutil
import subprocess

import numpy as np
import pytest
from qgis.PyQt.QtGui import QImage


def _poppler(*words):
    if not shutil.which(words[0]):
        pytest.skip(f"needs {words[0]}")
    return subprocess.check_output(list(map(str, words)))


@pytest.fixture
def poppler():
    return lambda *words: _poppler(*words).decode()


@pytest.fixture
def pdf_text(poppler):
    return lambda path: poppler("pdftotext", "-layout", path, "-").replace("\u2060", "")


@pytest.fixture
def pdf_pixels():
    """Red, green and blue of a page, at 10 pixels a millimetre."""

    def pdf_pixels(path, page=1):
        png = _poppler("pdftoppm", "-png", "-r", 254, "-f", page, "-l", page, path)
        image = QImage.fromData(png).convertToFormat(QImage.Format.Format_RGBA8888)
        data = image.constBits().asstring(image.sizeInBytes())
        return np.frombuffer(data, np.uint8).reshape(image.height(), -1, 4)[..., :3].astype(int)

    return pdf_pixels


@pytest.fixture
def yard(run, make_raster, make_layer):
    """Flat, 100 m square. A camera looks east, at one door in the open and one behind a wall."""

    def yard(crs="EPSG:32633", west=500_000, north=5_000_000, unit=1.0, **changes):
        def at(*places_m):
            return ", ".join(f"{west + x * unit} {north - y * unit}" for x, y in places_m)

        transform = (west, unit / 2, 0, north, 0, -unit / 2)
        optics = {"azimuth": [90.0], "tilt": [-10.0], "hfov": [60.0], "vfov": [40.0]}
        camera = {"height_m": [4.0], "range_m": [60.0], "pixels": [2000], **optics}
        doors = [f"Point ({at(place)})" for place in ((40.25, 45.25), (50.25, 60.25))]
        job = {
            "DEM": make_raster(np.zeros((200, 200), np.float32), transform=transform, crs=crs),
            "SENSORS": make_layer([f"Point ({at((20.25, 50.25))})"], crs, **camera),
            "OBSTACLES": [make_layer([f"LineString ({at((40, 53), (40, 61))})"], crs)],
            "TARGETS": [make_layer(doors, crs, name=["Open door", "Hidden door"])],
            "TARGET_HEIGHT": 1.7,
            "VIEW_SHAPE": 1,
        }
        return run("coverage", **{**job, **changes})

    return yard
