"""The report's map: coverage over a hillshade, with sensors and blind spots.

It is drawn in metres east and south of the overview's corner, so it is true to scale in any CRS.
"""

from __future__ import annotations

import itertools
from typing import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from numpy.typing import NDArray
from qgis.core import QgsPoint, QgsPointXY

from ...geo.deployment import MappedSensor
from ...geo.legend import sensor_looks, shortened
from ...geo.map_image import LEVEL_GREY, map_image, map_keys, ramp_colours
from ...geo.network import MappedNetwork
from ...geo.palette import TARGET_NAME
from ...geo.result import Overview
from ...translation import tr
from .blind_spots import BlindSpot
from .charts import WIDTH_INCHES
from .lettering import plain_text, text_width
from .map_labels import BLIND_SPOT_LOOK, NAME_LOOK, SENSOR_LOOK, Label, draw_labels
from .network_map import draw_network

# More labels than this would hide the map.
_MOST_LABELS = 60
_LEGEND_COLUMNS, _MOST_KEY_LETTERS, _MOST_SITE_LETTERS = 4, 44, 30
# The room for the legend, and what a key takes of it beside its text, in the font's size.
_LEGEND_WIDTH, _KEY_WIDTH = 64, 5
_ARROW_PT = 20


def coverage_map(
    overview: Overview,
    sensors: Sequence[MappedSensor],
    blind_spots: Sequence[BlindSpot],
    network: MappedNetwork | None = None,
    names: Sequence[tuple[str, QgsPointXY]] = (),
) -> Figure:
    axes = Figure(figsize=(WIDTH_INCHES, 0.8 * WIDTH_INCHES)).add_subplot()
    axes.set_axis_off()
    legend = _draw_rasters(axes, overview)
    is_near = [_is_near(overview, sensor.point) for sensor in sensors]
    near = list(itertools.compress(sensors, is_near))
    if len(near) < len(sensors):
        note = tr("Sensors beyond the edge of the map: {:,}").format(len(sensors) - len(near))
        axes.set_title(note, loc="left", fontsize=10)
    looks = list(itertools.compress(sensor_looks(sensors), is_near))
    is_labelled = len(near) <= _MOST_LABELS
    for look in sorted(set(looks)):
        group = [sensor for sensor, own in zip(near, looks) if own == look]
        dots = _draw_sensors(axes, overview, group, look.colour, is_labelled)
        dots.set_label(plain_text(_abridged(look.label)))
        legend.append(dots)
    gateways_m: list[NDArray] = []
    if network is not None:
        places_m = np.array([_position_m(overview, point) for point in network.points])
        on_map = np.array([_is_near(overview, point) for point in network.points])
        legend += draw_network(axes, network, places_m, on_map)
        gateways_m = list(places_m[network.on_grid.first_gateway :])
    _make_room_for_arrows(axes)
    labels = _sensor_labels(overview, near) if is_labelled else []
    cell_m = overview.cell.width_m, overview.cell.height_m
    for spot in blind_spots:
        place_m = np.multiply((spot.col + 0.5, spot.row + 0.5), cell_m)
        labels.append(Label(spot.letter, place_m, BLIND_SPOT_LOOK))
    for name, point in names:
        labels.append(Label(name, _position_m(overview, point), NAME_LOOK))
        axes.plot(*labels[-1].place_m, "s", markersize=4, color="white", mec=TARGET_NAME, zorder=1)
    draw_labels(axes, labels, gateways_m)
    _draw_north_arrow(axes, overview.cell.up_deg)
    _draw_scale_bar(axes)
    below_scale_bar = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 2.4}
    widest = _KEY_WIDTH + max(text_width(each.get_label()) for each in legend)
    columns = int(min(len(legend), _LEGEND_COLUMNS, max(_LEGEND_WIDTH // widest, 1)))
    axes.legend(handles=legend, ncol=columns, frameon=False, **below_scale_bar)
    return axes.figure


def _abridged(name: str) -> str:
    """It keeps its end too, which is often all that tells two models apart."""
    line, half = " ".join(name.split()), _MOST_KEY_LETTERS // 2
    return line if len(line) <= _MOST_KEY_LETTERS else f"{line[:half]}…{line[1 - half :]}"


def _size_m(overview: Overview) -> NDArray:
    return np.multiply(
        overview.surface_m.shape[::-1], (overview.cell.width_m, overview.cell.height_m)
    )


def _position_m(overview: Overview, point: QgsPoint | QgsPointXY) -> NDArray:
    row, col = overview.grid.to_cells(point.x(), point.y())
    return np.multiply((col, row), (overview.cell.width_m, overview.cell.height_m))


def _is_near(overview: Overview, point: QgsPoint | QgsPointXY) -> bool:
    """The map grows to hold sensors beside the watched area, but not so far that it is a speck."""
    size_m = _size_m(overview)
    beyond_m = np.abs(_position_m(overview, point) - size_m / 2) - size_m / 2
    return bool(beyond_m.max() <= size_m.max() / 2)


def _draw_rasters(axes: Axes, overview: Overview) -> list[Artist]:
    """Returns the entries that the legend needs for them."""
    width_m, height_m = _size_m(overview)
    axes.imshow(map_image(overview), extent=(0, width_m, height_m, 0))
    if overview.is_graded:
        _draw_ramp(axes)
    return [Patch(color=colour, label=label) for colour, label in map_keys(overview)]


def _draw_ramp(axes: Axes) -> None:
    ramp = ScalarMappable(Normalize(0, 1), ListedColormap(ramp_colours(np.linspace(0, 1, 256))))
    bar = axes.figure.colorbar(ramp, ax=axes, shrink=0.45, pad=0.03, format=PercentFormatter(1))
    bar.set_label(tr("Probability of detection"))
    bar.ax.set_facecolor(str(LEVEL_GREY))


def _draw_sensors(
    axes: Axes, overview: Overview, sensors: list[MappedSensor], colour: str, labelled: bool
) -> Artist:
    """Returns the dots, for the legend."""
    east_m, south_m = np.transpose([_position_m(overview, sensor.point) for sensor in sensors])
    pans = np.array([mapped.sensor.kind.pans for mapped in sensors])
    azimuth = np.radians([mapped.azimuth_deg - overview.cell.up_deg for mapped in sensors])
    size = 1.0 if labelled else 0.5
    outlined = {"color": colour, "edgecolor": "white", "linewidth": 0.6 * size, "clip_on": False}

    if pans.any():
        arrows = (east_m[pans], south_m[pans], np.sin(azimuth[pans]), np.cos(azimuth[pans]))
        axes.quiver(
            *arrows,
            units="inches",
            scale=72 / _ARROW_PT / size,
            width=0.04 * size,
            **outlined,
            headwidth=3.5,
            headlength=3.5,
            headaxislength=3.2,
            # Matplotlib misjudges the size of arrows that it has not drawn yet.
            in_layout=False,
        )
    marker = "D" if sensors[0].sensor.kind.relay else "o"
    return axes.scatter(east_m, south_m, s=55 * size**2, marker=marker, zorder=2, **outlined)


def _make_room_for_arrows(axes: Axes) -> None:
    """A sensor at the edge that looks outward is still wholly on the picture."""
    axes.apply_aspect()
    bounds = axes.dataLim.frozen()
    per_inch_m = max(bounds.size / (axes.get_position(True).size * axes.figure.get_size_inches()))
    bounds = bounds.padded(per_inch_m * _ARROW_PT / 72)
    axes.set(xlim=(bounds.xmin, bounds.xmax), ylim=(bounds.ymax, bounds.ymin))


def _sensor_labels(overview: Overview, sensors: list[MappedSensor]) -> list[Label]:
    """One for each site."""
    sites: dict[tuple[float, float], list[MappedSensor]] = {}
    for sensor in sensors:
        sites.setdefault((sensor.point.x(), sensor.point.y()), []).append(sensor)
    labels = []
    for site in sites.values():
        turns = np.radians(
            [s.azimuth_deg - overview.cell.up_deg for s in site if s.sensor.kind.pans]
        )
        headings = np.column_stack([np.sin(turns), np.cos(turns)])
        arrows_pt = [share * _ARROW_PT * each for each in headings for share in (0.4, 0.8)]
        text = shortened(", ".join(str(each.sensor_id) for each in site), _MOST_SITE_LETTERS)
        labels.append(Label(text, _position_m(overview, site[0].point), SENSOR_LOOK, arrows_pt))
    return labels


def _draw_north_arrow(axes: Axes, up_deg: float) -> None:
    """Under the map, opposite the scale bar."""
    place = {"xy": (1, 0), "xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(tr("N"), xytext=(-30, -14), ha="center", va="center", **place)
    turned = {"rotation": up_deg, "ha": "center", "va": "center", "fontsize": 17}
    axes.annotate("↑", xytext=(-17, -13), **turned, **place)


def _draw_scale_bar(axes: Axes) -> None:
    west_m, east_m = axes.get_xlim()
    length_m = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, east_m - west_m)[1]
    label = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    under_the_map = {"bbox_to_anchor": (0, 0), "bbox_transform": axes.transAxes, "borderpad": 0}
    bar = AnchoredSizeBar(
        axes.transData, length_m, label, "upper left", 0.8, sep=4, frameon=False, **under_the_map
    )
    axes.add_artist(bar).set_clip_on(False)
