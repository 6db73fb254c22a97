"""The report on a layout of sensors. Import it late: it brings matplotlib and SciPy."""

from __future__ import annotations

import math

from osgeo import gdal

from ...core.domain.results import COVERED
from ..translation import tr
from .blind_spots import BlindSpot, largest_blind_spots
from .charts import coverage_by_count, picture
from .content import CoverageReport, Overview
from .coverage_map import coverage_map
from .markup import Html, element, key_figures, page, settings_section, table


def coverage_page(report: CoverageReport) -> str:
    blind_spots = largest_blind_spots(report.overview)
    source = tr("Terrain: {dem}. Coordinates: {crs}.")
    up_deg = round(report.overview.up_deg) % 360
    north = tr("The map's top faces {}°.").format(up_deg) if up_deg else tr("Grid north is up.")
    parts = [
        element("p", f"{source.format(dem=report.dem_name, crs=report.crs_name)} {north}"),
        *_summary(report),
        picture(coverage_map(report.overview, report.sensors, blind_spots), tr("Map of coverage")),
        *_blind_spots(report.overview, blind_spots),
        *_sensors(report),
        *_curve(report),
        *settings_section(report.settings),
    ]
    if report.command:
        parts += [element("p", tr("To repeat the run:")), element("pre", report.command)]
    return page(tr("Sensor coverage"), parts)


def _summary(report: CoverageReport) -> list[Html]:
    figures = report.figures
    existing_count = sum(sensor.existing for sensor in report.sensors)
    new_count = len(report.sensors) - existing_count
    values = {
        tr("Coverage"): f"{figures.percent:.2f}%",
        tr("Area covered"): _area(figures.covered_m2),
        tr("Area watched"): _area(figures.watched_m2),
    }
    if existing_count:
        values[tr("Sensors, existing + new")] = f"{existing_count} + {new_count}"
    else:
        values[tr("Sensors")] = str(new_count)
    meaning = tr(
        "Coverage is the mean probability of detection over the watched area, weighted by "
        "importance. A place counts as covered where that probability is at least {:.0%}."
    )
    return [key_figures(values), element("p", meaning.format(COVERED))]


def _blind_spots(overview: Overview, spots: list[BlindSpot]) -> list[Html]:
    heading = element("h2", tr("Largest blind spots"))
    if not spots:
        return [heading, element("p", tr("The map shows none."))]
    rows = []
    for spot in spots:
        x, y = gdal.ApplyGeoTransform(overview.transform, spot.col + 0.5, spot.row + 0.5)
        share = f"{spot.weight_percent:.2f}"
        rows.append((spot.letter, _area(spot.area_m2), share, *_coordinates(overview, x, y)))
    note = tr("Connected patches that are watched but not covered, measured on the map above.")
    headings = (tr("On the map"), tr("Area"), tr("Share of importance (%)"), "X", "Y")
    return [heading, element("p", note), table(headings, rows)]


def _sensors(report: CoverageReport) -> list[Html]:
    headings = (
        tr("Sensor"),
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
    contributions = zip(report.figures.alone_percent, report.figures.unique_percent)
    for reported, (alone_percent, unique_percent) in zip(report.sensors, contributions):
        sensor, kind = reported.sensor, reported.sensor.kind
        name = tr("{} (existing)") if reported.existing else "{}"
        rows.append(
            (
                name.format(reported.sensor_id),
                *_coordinates(report.overview, reported.x, reported.y),
                f"{sensor.azimuth_deg:.1f}°" if kind.pans else tr("all round"),
                f"{sensor.tilt_deg:.1f}°" if kind.tilts else "–",
                f"{kind.height_m:,.1f}",
                f"{kind.range_m:,.1f}",
                f"{kind.hfov_deg:.4g}° × {kind.vfov_deg:.4g}°",
                f"{alone_percent:.2f}",
                f"{unique_percent:.2f}",
            )
        )
    note = tr(
        "Azimuth runs clockwise from grid north, and tilt is positive upward. “Alone” is what the "
        "sensor detects by itself. “Unique” is the coverage that would be lost without it."
    )
    return [element("h2", tr("Sensors")), element("p", note), table(headings, rows)]


def _curve(report: CoverageReport) -> list[Html]:
    existing_count = sum(sensor.existing for sensor in report.sensors)
    if not report.shows_curve or existing_count == len(report.sensors):
        return []
    title = tr("What each further sensor adds")
    note = tr(
        "The sensors of this layout, most useful first. A run for fewer sensors may cover more "
        "than the curve shows, as it can move them."
    )
    chart = coverage_by_count(report.figures.cumulative_percent, existing_count)
    return [element("h2", title), element("p", note), picture(chart, title)]


def _area(area_m2: float) -> str:
    if area_m2 >= 1e6:
        return f"{area_m2 / 1e6:,.2f} km²"
    return f"{area_m2:,.0f} m²"


def _coordinates(overview: Overview, x: float, y: float) -> tuple[str, str]:
    """To about a tenth of a metre, whatever the unit of the CRS."""
    units_per_m = math.hypot(overview.transform[1], overview.transform[4]) / overview.cell_width_m
    decimals = max(0, round(1 - math.log10(units_per_m)))
    return f"{x:.{decimals}f}", f"{y:.{decimals}f}"
