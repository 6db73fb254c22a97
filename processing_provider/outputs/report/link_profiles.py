"""Cuts through the terrain under the weakest links."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....core.domain.network import LinkProfile
from ....core.domain.radio import CLEAR_SHARE
from ...geo.palette import LINK
from ...translation import tr
from .charts import WIDTH_INCHES

_HEIGHT_INCHES = 2.5
_GROUND, _OBSTACLES = "#c9bfa9", "#7d8b7a"
_ZONE_POINTS = 201


def profile_chart(profile: LinkProfile) -> Figure:
    axes = Figure(figsize=(WIDTH_INCHES, _HEIGHT_INCHES)).add_subplot()
    in_km = profile.link.length_m >= 2000
    unit_m = 1000 if in_km else 1
    distance = profile.distance_m / unit_m
    axes.plot(distance, profile.ray_m, color=LINK, label=tr("Direct ray"), zorder=4)
    for end in 0, -1:
        mast_m = profile.ground_m[end], profile.ray_m[end]
        axes.plot([distance[end]] * 2, mast_m, color="black", marker="o", markevery=[1], zorder=5)
    if profile.wavelength_m:
        _draw_zone(axes, profile, unit_m)
    axes.plot(distance, profile.surface_m, color="#5c5444", linewidth=0.8, zorder=3)

    floor_m, top_m = axes.get_ylim()
    axes.fill_between(distance, floor_m, profile.ground_m, color=_GROUND, label=tr("Ground"))
    if (profile.surface_m > profile.ground_m).any():
        heights_m = profile.ground_m, profile.surface_m
        axes.fill_between(distance, *heights_m, color=_OBSTACLES, label=tr("Obstacles"))
    x_label = tr("From the sender (km)") if in_km else tr("From the sender (m)")
    axes.set(xlabel=x_label, ylabel=tr("Height (m)"), ylim=(floor_m, top_m))
    axes.margins(x=0.01)
    axes.ticklabel_format(useOffset=False)
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    return axes.figure


def _draw_zone(axes: Axes, profile: LinkProfile, unit_m: float) -> None:
    # Closer together at the ends, where the zone curves most.
    along_m = profile.link.length_m * np.sin(np.linspace(0, np.pi / 2, _ZONE_POINTS)) ** 2
    ray_m = np.interp(along_m, profile.distance_m, profile.ray_m)
    radius_m, distance = profile.fresnel_radius_m(along_m), along_m / unit_m
    zone = {"color": LINK, "alpha": 0.18, "linewidth": 0, "label": tr("First Fresnel zone")}
    axes.fill_between(distance, ray_m - radius_m, ray_m + radius_m, zorder=2, **zone)
    edge = {"color": LINK, "linewidth": 0.8, "linestyle": "--"}
    label = tr("{:.0%} of its radius").format(CLEAR_SHARE)
    axes.plot(distance, ray_m - CLEAR_SHARE * radius_m, label=label, zorder=4, **edge)
