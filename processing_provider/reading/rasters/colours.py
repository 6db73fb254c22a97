"""Rasters of red, green and blue: heights that web maps pack into colours, or mere pictures."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...host.gdal_errors import gdal_silence
from ...host.log import Log
from ...parameters.layers import RasterLayer
from ...translation import tr
from .band import Band, masks_of

_SAMPLE_SIDE, _SAMPLES_ALONG = 96, 5
# Stray pixels, as at a tile's edge, decide nothing.
_NEARLY_ALL = 0.98
# Packed heights are as smooth where one colour carries into the next as elsewhere. Blending makes
# them this many times rougher there, and by at least this share of the carry.
_ROUGHER, _ROUGH_SHARE = 4, 0.1


class Packing(NamedTuple):
    """A height is `zero_m` + `step_m` × the three colours read as the digits of one number.

    `reds` span the heights of the Earth's land and seas, and `carry` is the colour, from 0 for
    red, that takes a step with every few tens or hundreds of metres.
    """

    name: str
    zero_m: float
    step_m: float
    reds: tuple[int, int]
    carry: int

    def heights_m(self, colours: NDArray) -> NDArray[np.float64]:
        red, green, blue = colours.astype(float)
        return self.zero_m + self.step_m * (65536 * red + 256 * green + blue)


_PACKINGS = (
    Packing("Terrain-RGB", -10_000.0, 0.1, (0, 2), 1),
    Packing("Terrarium", -32_768.0, 1 / 256, (85, 162), 0),
)


class PackedBand(Band):
    """The heights that the first three bands hold together, in metres."""

    def __init__(self, layer: RasterLayer, packing: Packing, log: Log) -> None:
        super().__init__(layer, 1, log)
        self.packing, self.scale, self.offset, self.unit_name = packing, 1.0, 0.0, "m"

    def _read_stored(self, window: Window) -> NDArray[np.float32]:
        return self.packing.heights_m(_colours(self.layer, window)).astype(np.float32)


def band_of_heights(layer: RasterLayer, number: int, log: Log) -> Band:
    """That band, or the heights that are packed in the colours. A colour picture is refused."""
    band, dataset = Band(layer, number, log), layer.dataset
    if dataset.RasterCount not in (3, 4):
        return band
    samples = _samples(layer, band.grid.window)
    if not samples:
        return band
    pixels = np.concatenate([each.reshape(3, -1) for each in samples], 1)
    pixels = pixels[:, ~np.isnan(pixels[0])]
    are_bytes = ((pixels >= 0) & (pixels <= 255) & (pixels % 1 == 0)).all()
    if not are_bytes or (pixels == pixels[0]).all():
        return band
    is_rgb = dataset.GetRasterBand(1).GetColorInterpretation() == gdal.GCI_RedBand
    packing = next((each for each in _PACKINGS if _fits(each, pixels, samples, is_rgb)), None)
    if packing and _is_blended(packing, samples):
        message = tr(
            '"{layer}" holds heights packed in colours, as Terrain-RGB and Terrarium tiles do, but '
            "resampling or compression has blended the colours, and the heights are lost. Fetch "
            "the tiles again, and merge or warp them with nearest-neighbour resampling only."
        )
        raise InputError(message.format(layer=layer.name))
    if packing:
        message = tr(
            '"{layer}" holds heights packed in colours, and is read as {packing}. That gives '
            "heights such as {low:,.0f} to {high:,.0f} m: check that they fit the place."
        )
        low_m, high_m = np.percentile(packing.heights_m(pixels), (1, 99))
        log.note(message.format(layer=layer.name, packing=packing.name, low=low_m, high=high_m))
        return PackedBand(layer, packing, log)
    if is_rgb and number == 1:
        message = tr(
            '"{layer}" is a colour picture, not a DEM: its colours are no heights, nor do they '
            "hold any as Terrain-RGB or Terrarium tiles do. Choose a raster of heights. If these "
            "are packed in another way, unpack them with the Raster Calculator, by their maker's "
            'formula. If one band does hold heights, save it alone with "Rearrange bands".'
        )
        raise InputError(message.format(layer=layer.name))
    return band


def _colours(layer: RasterLayer, window: Window) -> NDArray[np.float32]:
    """Indexed by colour, row and column. NaN where clear, black, white, or nodata in all three."""
    box, dataset = (window.left, window.top, *window.shape[::-1]), layer.dataset
    bands = [dataset.GetRasterBand(number) for number in (1, 2, 3)]
    colours = np.stack([band.ReadAsArray(*box, buf_type=gdal.GDT_Float32) for band in bands])
    # One colour alone takes every value, that of nodata too.
    nodata = np.array([band.GetNoDataValue() for band in bands], np.float32).reshape(3, 1, 1)
    is_void = np.isnan(colours).any(axis=0)
    for void in (nodata, 0, 255):
        is_void |= (colours == void).all(axis=0)
    for mask in masks_of(dataset, 1):
        is_void |= np.equal(mask.ReadAsArray(*box), 0)
    colours[:, is_void] = np.nan
    return colours


def _samples(layer: RasterLayer, whole: Window) -> list[NDArray[np.float32]]:
    """Squares of colours from all over the raster. Damage is left for a later read to report."""
    tops, lefts = (
        np.unique(np.linspace(0, max(side - _SAMPLE_SIDE, 0), _SAMPLES_ALONG, dtype=int)).tolist()
        for side in whole.shape
    )
    samples = []
    for top, left in itertools.product(tops, lefts):
        with gdal_silence():
            square = Window(top, left, top + _SAMPLE_SIDE, left + _SAMPLE_SIDE)
            samples.append(_colours(layer, square.intersection(whole)))
    return samples


def _fits(packing: Packing, pixels: NDArray, samples: list[NDArray], is_rgb: bool) -> bool:
    red, (least, most) = pixels[0], packing.reds
    if np.mean((red >= least) & (red <= most)) < _NEARLY_ALL or not red.any():
        return False
    # Bands that are not called colours may be three DEMs, unless the last digit takes any value.
    is_likely = is_rgb or bool(np.ptp(pixels[2]) > 200)
    if packing.carry:
        return is_likely
    # In a picture red and green rise together. Here red takes one step as green starts again.
    steps = np.concatenate([np.diff(each).reshape(3, -1) for each in samples], 1)
    red_steps, green_steps, _ = steps[:, np.abs(steps[0]) > 0]
    if not len(red_steps):
        return is_likely and bool(red[0] >= 127)
    return bool(np.mean(red_steps * green_steps < 0) > 0.75 and np.median(np.abs(green_steps)) > 32)


def _is_blended(packing: Packing, samples: list[NDArray]) -> bool:
    bends_m, carries = [], []
    for colours in samples:
        bends_m.append(np.abs(np.diff(packing.heights_m(colours), 2)).ravel())
        digits = colours[packing.carry]
        carries.append((digits[:, 2:] != digits[:, :-2]).ravel())
    bend_m, is_carry = np.concatenate(bends_m), np.concatenate(carries)
    there_m, elsewhere_m = (bend_m[each & ~np.isnan(bend_m)] for each in (is_carry, ~is_carry))
    if not (len(there_m) and len(elsewhere_m)):
        return False
    carry_m = packing.step_m * 256 ** (2 - packing.carry)
    least_m = max(_ROUGHER * np.percentile(elsewhere_m, 90), _ROUGH_SHARE * carry_m)
    return bool(np.median(there_m) > least_m)
