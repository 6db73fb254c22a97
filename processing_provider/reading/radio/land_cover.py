"""Reads a map of land cover, as it is downloaded, as the surroundings of each cell."""

from __future__ import annotations

from typing import Iterable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.domain.radio import Surroundings
from ....core.domain.window import Window
from ....core.runtime.errors import InputError
from ...geo.grid import Grid
from ...host.gdal_errors import gdal_errors
from ...host.log import listed
from ...parameters.inputs import Inputs
from ...parameters.radio import LAND_COVER, LAND_COVER_LEGEND
from ...translation import tr
from ..rasters.band import Band
from ..rasters.blocks import Blocks
from ..rasters.resampling import ResampledClasses
from .budget import RadioSettings

_, _OPEN, _SUBURBAN, _TOWN, _CITY = Surroundings
# The makers' own values for what is not mapped, where a file does not declare them.
_UNMAPPED = (0, 48, 49, 127, 128, 250, 255, 990, 995, 999)
# CORINE's rasters number these from 1.
_CORINE_CODES = (
    *(111, 112, 121, 122, 123, 124, 131, 132, 133, 141, 142),
    *(211, 212, 213, 221, 222, 223, 231, 241, 242, 243, 244),
    *(311, 312, 313, 321, 322, 323, 324, 331, 332, 333, 334, 335),
    *(411, 412, 421, 422, 423, 511, 512, 521, 522, 523),
)
# So many cells along a side tell the legend, and windows up to this size are read by blocks.
_SAMPLE_SIDE, _SMALL_CELLS = 512, 2**18


class Legend(NamedTuple):
    name: str
    classes: dict[int, Surroundings]


def _legend(name: str, codes: Iterable[int], others: dict[Surroundings, tuple[int, ...]]) -> Legend:
    built = {code: kind for kind, own in others.items() for code in own}
    return Legend(name, {**dict.fromkeys(codes, _OPEN), **built})


_WORLD_COVER = _legend("ESA WorldCover", range(10, 101, 10), {_TOWN: (10, 50, 95)})
_NLCD = _legend(
    "NLCD",
    (11, 12, 21, 31, 51, 52, 71, 72, 73, 74, 81, 82, 95),
    {_SUBURBAN: (22,), _TOWN: (23, 41, 42, 43, 90), _CITY: (24,)},
)
_CORINE = _legend(
    "CORINE",
    _CORINE_CODES,
    {_SUBURBAN: (112, 141, 222, 223, 244, 324), _TOWN: (121, 123, 311, 312, 313), _CITY: (111,)},
)
_CORINE.classes.update({n: _CORINE.classes[code] for n, code in enumerate(_CORINE_CODES, 1)})
# In the order of the dialog's choices, after the first. The likeliest comes first.
_LEGENDS = _WORLD_COVER, _NLCD, _CORINE


def read_land_cover(inputs: Inputs, grid: Grid, watched: Window) -> LandCover | None:
    if not inputs.is_given(LAND_COVER):
        return None
    if not RadioSettings.of(inputs).has_budget:
        inputs.log.warn(tr("The land cover is not used: it counts only against a radio's budget."))
        return None
    return LandCover(inputs, grid, watched)


class LandCover:
    def __init__(self, inputs: Inputs, grid: Grid, watched: Window) -> None:
        self._band, self._log = Band(inputs.raster(LAND_COVER), 1, inputs.log), inputs.log
        self.name, chosen = self._band.layer.name, inputs.choice(LAND_COVER_LEGEND)
        self._legend = _LEGENDS[chosen - 1] if chosen else self._found_legend()
        self._resampled = ResampledClasses(
            self._band, self._classes, grid, watched, self._log, _CITY
        )
        self._blocks = Blocks(self._resampled.read, grid.window)
        self._check_extent(watched)

    def read(self, window: Window) -> NDArray[np.uint8]:
        """The `Surroundings` of each cell, or 0 where it has none."""
        source = self._blocks if window.cell_count <= _SMALL_CELLS else self._resampled
        return np.nan_to_num(source.read(window)).astype(np.uint8)

    def _classes(self, window: Window) -> NDArray[np.float32]:
        values = np.nan_to_num(self._band.read(window))
        codes = values.clip(0, max(_UNMAPPED) + 1).astype(np.int16)
        table = np.full(max(_UNMAPPED) + 2, -1, np.float32)
        table[list(_UNMAPPED)] = 0
        table[list(self._legend.classes)] = list(self._legend.classes.values())
        classes = table[codes]
        if (is_unknown := (classes < 0) | (codes != values)).any():
            raise self._unknown(np.unique(values[is_unknown]), self._legend.name)
        return classes

    def _found_legend(self) -> Legend:
        band, (rows, cols) = self._band.gdal_band, self._band.grid.window.shape
        with gdal_errors(tr('"{layer}" cannot be read.').format(layer=self.name)):
            size = {"buf_xsize": min(cols, _SAMPLE_SIDE), "buf_ysize": min(rows, _SAMPLE_SIDE)}
            sample = np.unique(band.ReadAsArray(**size).astype(float))
        unmapped = [*_UNMAPPED, band.GetNoDataValue() or 0]
        sample = sample[np.isfinite(sample) & ~np.isin(sample, unmapped)]
        fitting = [each for each in _LEGENDS if np.isin(sample, list(each.classes)).all()]
        if not fitting or self._band.layer.dataset.RasterCount >= 3:
            raise self._unknown(sample, ", ".join(each.name for each in _LEGENDS))
        meanings = {tuple(each.classes[int(code)] for code in sample) for each in fitting}
        message = tr('"{layer}" is read as {legend}.').format(
            layer=self.name, legend=fitting[0].name
        )
        if len(meanings) > 1:
            other = tr("Its classes fit {} too: if it is that, choose it (LAND_COVER_LEGEND).")
            message += " " + other.format(fitting[1].name)
        self._log.note(message)
        return fitting[0]

    def _check_extent(self, watched: Window) -> None:
        """By some rows of what is watched."""
        tops = np.unique(np.linspace(watched.top, watched.bottom - 1, 9).astype(int)).tolist()
        rows = (self._resampled.read(watched._replace(top=top, bottom=top + 1)) for top in tops)
        share = float(np.mean([np.nan_to_num(each) == 0 for each in rows]))
        if share == 1:
            message = tr(
                '"{layer}" has no land cover where you watch. Check its CRS, or download the tile '
                "that holds the area."
            )
            raise InputError(message.format(layer=self.name))
        if share > 0.01:
            message = tr(
                '"{layer}" has no land cover on about {share:.0%} of the area. "Surroundings" '
                "(SURROUNDINGS) holds there."
            )
            self._log.warn(message.format(layer=self.name, share=share))

    def _unknown(self, values: NDArray, legends: str) -> InputError:
        message = tr(
            '"{layer}" holds values that are no classes of {legends}: {values}. Give the map of '
            "classes as it is downloaded, not a coloured picture or an average. Another legend can "
            'be turned into WorldCover\'s with "Reclassify by table": 10 for trees, 50 for houses '
            "and 30 for open land."
        )
        shown = listed([f"{each:g}" for each in values[:100]])
        return InputError(message.format(layer=self.name, legends=legends, values=shown))
