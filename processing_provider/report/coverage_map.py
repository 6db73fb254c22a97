"""The report's map: coverage over a hillshade, with sensors and blind spots.

It is drawn in metres east and south of the overview's corner, so it is true to scale in any CRS.
"""

from __future__ import annotations

from typing import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LightSource, LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, PercentFormatter
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from numpy.typing import NDArray
from qgis.core import QgsPoint, QgsPointXY

from ..mapped.deployment import MappedSensor
from ..mapped.network import MappedNetwork
from ..mapped.result import Overview
from ..palette import COVERAGE_RAMP, EXISTING_SENSOR, NEW_SENSOR, OTHER_SENSOR, type_colours
from ..translation import tr
from .blind_spots import BlindSpot
from .charts import WIDTH_INCHES, plain_text
from .network_map import draw_network

# More labels than this would hide the map.
_MOST_LABELS = 60
_LEGEND_COLUMNS = 4
_SUN = LightSource(azdeg=315, altdeg=45).direction
_LEVEL_GREY = 0.66
_RELIEF_CONTRAST = 0.65
_UNWATCHED_CONTRAST = 0.4


def coverage_map(
    overview: Overview,
    sensors: Sequence[MappedSensor],
    blind_spots: Sequence[BlindSpot],
    network: MappedNetwork | None = None,
) -> Figure:
    axes = Figure(figsize=(WIDTH_INCHES, 0.8 * WIDTH_INCHES)).add_subplot()
    axes.set_axis_off()
    legend = _draw_rasters(axes, overview)
    near = [sensor for sensor in sensors if _is_near(overview, sensor.point)]
    if len(near) < len(sensors):
        note = tr("Sensors beyond the edge of the map: {:,}").format(len(sensors) - len(near))
        axes.set_title(note, loc="left", fontsize=10)
    for (label, colour, _), group in _by_look(near, sensors).items():
        dots = _draw_sensors(axes, overview, group, colour, len(near) <= _MOST_LABELS)
        dots.set_label(plain_text(label))
        legend.append(dots)
    if len(near) <= _MOST_LABELS:
        _draw_labels(axes, overview, near)
    if network is not None:
        places_m = np.array([_position_m(overview, point) for point in network.points])
        is_near = np.array([_is_near(overview, point) for point in network.points])
        legend += draw_network(axes, network, places_m, is_near)
    for spot in blind_spots:
        axes.text(
            (spot.col + 0.5) * overview.cell.width_m,
            (spot.row + 0.5) * overview.cell.height_m,
            spot.letter,
            color="white",
            fontsize=8,
            fontweight="bold",
            zorder=0.5,  # Over the rasters, and under the sensors.
            ha="center",
            va="center",
            bbox={"boxstyle": "square,pad=0.25", "facecolor": "black", "edgecolor": "white"},
        )
    _draw_scale_bar(axes)
    below_scale_bar = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 2.4}
    axes.legend(
        handles=legend, ncol=min(len(legend), _LEGEND_COLUMNS), frameon=False, **below_scale_bar
    )
    return axes.figure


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
    extent = (0, width_m, height_m, 0)
    watched = overview.weights > 0
    shade = _hillshade(overview)
    axes.imshow(np.where(watched, shade, _faded(shade)), cmap="gray", vmin=0, vmax=1, extent=extent)

    stops = [(value, to_rgba(colour, opacity)) for value, colour, opacity in COVERAGE_RAMP]
    ramp = LinearSegmentedColormap.from_list("coverage", stops)
    coverage = np.where(watched, overview.probability, np.nan)
    image = axes.imshow(coverage, cmap=ramp, vmin=0, vmax=1, extent=extent, interpolation="nearest")
    bar = axes.figure.colorbar(image, ax=axes, shrink=0.45, pad=0.03, format=PercentFormatter(1))
    bar.set_label(tr("Probability of detection"))
    bar.ax.set_facecolor(str(_LEVEL_GREY))

    legend = [Patch(color=str(_LEVEL_GREY), label=tr("Not covered"))]
    if (~watched & np.isfinite(shade)).any():
        legend.append(Patch(color=str(_faded(_LEVEL_GREY)), label=tr("Not watched")))
    return legend


def _faded(grey: float | NDArray) -> float | NDArray:
    return 1 - (1 - grey) * _UNWATCHED_CONTRAST


def _hillshade(overview: Overview) -> NDArray:
    """Grey levels from 0 to 1, lit from the north-west. NaN on nodata."""
    # The padding gives even a single row of cells a gradient.
    padded_m = np.pad(overview.surface_m, 1, mode="edge")
    slopes = np.gradient(padded_m, overview.cell.height_m, overview.cell.width_m)
    southward, eastward = (np.nan_to_num(slope[1:-1, 1:-1]) for slope in slopes)
    normals = np.dstack([-eastward, southward, np.ones_like(eastward)])
    light = normals @ _SUN / np.linalg.norm(normals, axis=2)
    grey = _LEVEL_GREY + _RELIEF_CONTRAST * (light.clip(0) - _SUN[2])
    return np.where(np.isnan(overview.surface_m), np.nan, grey)


def _by_look(
    shown: Sequence[MappedSensor], sensors: Sequence[MappedSensor]
) -> dict[tuple[str, str, bool], list[MappedSensor]]:
    """By their label, their colour, and whether they are relays."""
    colours = type_colours(s.type_name for s in sensors if not (s.existing or s.sensor.kind.relay))
    groups: dict[tuple[str, str, bool], list[MappedSensor]] = {}
    for each in sorted(shown, key=lambda s: (s.sensor.kind.relay, s.existing, s.type_name)):
        is_relay = each.sensor.kind.relay
        if each.existing:
            look = tr("Existing relay") if is_relay else tr("Existing sensor"), EXISTING_SENSOR
        elif each.type_name in colours and not is_relay:
            look = each.type_name, colours[each.type_name]
        else:
            look = (
                tr("Relay") if is_relay else tr("Sensor"),
                OTHER_SENSOR if colours else NEW_SENSOR,
            )
        groups.setdefault((*look, is_relay), []).append(each)
    return groups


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
            scale=3.6 / size,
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


def _draw_labels(axes: Axes, overview: Overview, sensors: list[MappedSensor]) -> None:
    """One label a site, on the side away from its first sensor's arrow."""
    sites: dict[tuple[float, float], list[MappedSensor]] = {}
    for sensor in sensors:
        sites.setdefault((sensor.point.x(), sensor.point.y()), []).append(sensor)
    for first, *others in sites.values():
        faces_left = (first.azimuth_deg - overview.cell.up_deg) % 360 >= 180
        side = 1 if faces_left or not first.sensor.kind.pans else -1
        text = ", ".join(str(sensor.sensor_id) for sensor in (first, *others))
        axes.annotate(
            plain_text(text),
            _position_m(overview, first.point),
            (6 * side, 3),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            fontsize=9,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
        )


def _draw_scale_bar(axes: Axes) -> None:
    west_m, east_m = axes.get_xlim()
    length_m = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, east_m - west_m)[1]
    label = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    under_the_map = {"bbox_to_anchor": (0, 0), "bbox_transform": axes.transAxes, "borderpad": 0}
    bar = AnchoredSizeBar(
        axes.transData, length_m, label, "upper left", 0.8, sep=4, frameon=False, **under_the_map
    )
    axes.add_artist(bar).set_clip_on(False)
