"""The table of sensors."""

from __future__ import annotations

from ....geo.result import Result
from ....geo.words import words_for
from ....translation import tr
from ..markup import Html, element, table
from ..quantities import coordinates


def section(result: Result) -> list[Html]:
    words = words_for(result.model)
    has_types = any(each.type_name for each in result.deployment.sensors)
    headings = (
        words.sensor,
        *([tr("Type")] if has_types else []),
        "X",
        "Y",
        tr("Azimuth"),
        tr("Tilt"),
        tr("Height (m)"),
        tr("Range (m)"),
        tr("Field of view"),
        tr("Alone (%)"),
        tr("Unique (points)"),
    )
    rows = []
    contributions = zip(result.figures.alone_percent, result.figures.unique_percent)
    for mapped, (alone_percent, unique_percent) in zip(result.deployment.sensors, contributions):
        sensor, kind = mapped.sensor, mapped.sensor.kind
        name = tr("{} (existing)") if mapped.existing else "{}"
        if kind.relay:
            name = tr("{} (existing relay)") if mapped.existing else tr("{} (relay)")
        rows.append(
            (
                name.format(mapped.sensor_id),
                *([mapped.type_name] if has_types else []),
                *coordinates(mapped.point.x(), mapped.point.y(), result.grid, result.cell),
                f"{mapped.azimuth_deg:.1f}°" if kind.pans else tr("all round"),
                f"{sensor.tilt_deg:.1f}°" if kind.tilts else "–",
                f"{kind.height_m:,.1f}",
                "–" if kind.relay else f"{kind.range_m:,.1f}",
                "–" if kind.relay else f"{kind.hfov_deg:.4g}° × {kind.vfov_deg:.4g}°",
                f"{alone_percent:.2f}",
                f"{unique_percent:.2f}",
            )
        )
    note = tr(
        "Azimuth runs clockwise from grid north, and tilt is positive upward. “Alone” is what the "
        "sensor detects by itself. “Unique” is the coverage that would be lost without it."
    )
    if result.placement is not None:
        note += " " + tr(
            "New sensors are numbered most useful first: each is the one that adds most to those "
            "before it, so put them up in this order."
        )
    if result.placement is not None and result.network is not None:
        note += " " + tr("Each then has a route to a gateway as soon as it is up.")
    if any(each.kind.pixels for each in result.deployment.on_grid):
        note += " " + tr(
            "A camera's range is the one that was used wherever no target has a need of its own."
        )
    return [element("h2", words.sensors), element("p", note), table(headings, rows)]
