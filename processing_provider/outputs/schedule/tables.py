"""The tables that an installer gets, for the workbook, the PDF and the KMZ alike."""

from __future__ import annotations

import math
from typing import Any, Iterable, NamedTuple, Sequence

from ...geo.bill import bill_of, total_of
from ...geo.deployment import MappedSensor
from ...geo.fields import HOPS_FIELD, HUB_FIELD, PRIVATE_FIELD, RUN_FIELD
from ...geo.result import Result
from ...geo.targets import TargetCoverage
from ...translation import tr
from ..files.columns import rounded
from ..sensors.details import detail_columns


class Listing(NamedTuple):
    """A column. `decimals` is None for text, and a value is None where there is none."""

    heading: str
    values: list[Any]
    decimals: int | None = None

    def text(self, row: int) -> str:
        value = self.values[row]
        if value is None or self.decimals is None:
            return str(value or "")
        # Adding 0 makes -0.0 plain.
        return f"{round(value, self.decimals) + 0:.{self.decimals}f}"


class ScheduleTable(NamedTuple):
    title: str
    columns: list[Listing]

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values)


def schedule_of(result: Result) -> list[ScheduleTable]:
    """The sensors, and then the links, the bill, the hubs and the targets where there are any."""
    makers = sensor_sheet, _link_sheet, _bill_sheet, hub_sheet, _target_sheet
    sheets = (make(result) for make in makers)
    return [sheet for sheet in sheets if sheet.columns]


def sensor_sheet(result: Result) -> ScheduleTable:
    """A sensor's label is its number on every map."""
    sensors, grid = result.deployment.sensors, result.grid
    kinds = [each.sensor.kind for each in sensors]
    columns = detail_columns(result.deployment, grid, result.network)
    details = {each.field.name(): each.values for each in columns}
    if "lat" in details:
        place = [
            Listing(tr("Latitude"), details["lat"], 7),
            Listing(tr("Longitude"), details["lon"], 7),
            Listing(tr("True bearing (°)"), details["bearing"], 1),
        ]
    else:
        azimuths_deg = [each.azimuth_deg if each.sensor.kind.pans else None for each in sensors]
        place = [
            Listing("X", [each.point.x() for each in sensors], 2),
            Listing("Y", [each.point.y() for each in sensors], 2),
            Listing(tr("Azimuth (°)"), azimuths_deg, 1),
        ]

    def of_views(values: Iterable[float]) -> list[float | None]:
        return [None if kind.relay else value for kind, value in zip(kinds, values)]

    tilts_deg = [each.sensor.tilt_deg if each.sensor.kind.tilts else None for each in sensors]
    relays = [tr("Relay") if kind.relay else "" for kind in kinds]
    statuses = [tr("existing") if each.existing else tr("new") for each in sensors]
    return _sheet(
        tr("Sensors"),
        Listing(tr("Label"), [each.sensor_id for each in sensors], 0),
        Listing(tr("Site"), [each.site_name or None for each in sensors]),
        *place,
        Listing(tr("Tilt (°)"), tilts_deg, 1),
        Listing(tr("Height (m)"), [kind.height_m for kind in kinds], 2),
        Listing(tr("Range (m)"), of_views(kind.range_m for kind in kinds), 1),
        Listing(tr("HFOV (°)"), of_views(kind.hfov_deg for kind in kinds), 1),
        Listing(tr("Focal length (mm)"), [each.equipment.focal_mm for each in sensors], 1),
        Listing(tr("Resolution (px)"), list(map(_resolution, sensors))),
        Listing(tr("Target at (m)"), [each.target_m for each in sensors], 1),
        Listing(tr("Scene width (m)"), list(map(_scene_width_m, sensors)), 1),
        Listing(tr("Type"), [s.type_name or relay or None for s, relay in zip(sensors, relays)]),
        Listing(tr("Status"), statuses if result.deployment.existing_count else []),
        Listing(tr("Hops"), details.get(HOPS_FIELD, []), 0),
        Listing(tr("Hub"), details.get(HUB_FIELD, [])),
        Listing(tr("Run (m)"), details.get(RUN_FIELD, []), 0),
        Listing(tr("Private (m²)"), details.get(PRIVATE_FIELD, []), 1),
        Listing(_priced(tr("Cost"), result), [each.cost for each in sensors], 2),
    )


def hub_sheet(result: Result) -> ScheduleTable:
    loads = result.hub_loads
    storage = tr("Storage (TB for {:g} days)").format(result.record.retention_days)
    return _sheet(
        tr("Hubs"),
        Listing(tr("Hub"), [each.hub.name for each in loads]),
        Listing(tr("Ports used"), [each.ports for each in loads], 0),
        Listing(tr("Of ports"), [each.hub.ports for each in loads], 0),
        Listing(tr("Runs (m)"), [each.run_m for each in loads], 0),
        Listing(tr("Power (W)"), [each.watts for each in loads], 1),
        Listing(tr("Of power (W)"), [each.hub.watts for each in loads], 1),
        Listing(tr("Bandwidth (Mbit/s)"), [each.mbps for each in loads], 1),
        Listing(storage, [each.storage_tb for each in loads], 2),
    )


def _resolution(sensor: MappedSensor) -> str | None:
    sides_px = sensor.sensor.kind.pixels, sensor.equipment.pixels_v
    return " × ".join(f"{side:.0f}" for side in sides_px if side) if sides_px[0] else None


def _scene_width_m(sensor: MappedSensor) -> float | None:
    """At its target. An installer zooms until so much fills the picture there."""
    kind = sensor.sensor.kind
    if not (kind.pixels and sensor.target_m):
        return None
    return sensor.target_m * kind.pixels / kind.pixels_per_m_at_1_m


def _link_sheet(result: Result) -> ScheduleTable:
    network = result.network
    if network is None:
        return _sheet(tr("Links"))
    routes = network.on_grid.routes

    def known(values: Iterable[float]) -> list[float | None]:
        return [None if math.isnan(value) else value for value in values]

    return _sheet(
        tr("Links"),
        Listing(tr("From"), [network.names[each.sender] for each in routes]),
        Listing(tr("To"), [network.names[each.receiver] for each in routes]),
        Listing(tr("Length (m)"), [each.length_m for each in routes], 0),
        Listing(tr("Loss (dB)"), known(each.loss_db for each in routes), 1),
        Listing(tr("Margin (dB)"), known(each.margin_db for each in routes), 1),
    )


def _bill_sheet(result: Result) -> ScheduleTable:
    bill = bill_of(result.deployment.sensors)
    if not bill:
        return _sheet(tr("Bill"))
    return _sheet(
        tr("Bill"),
        Listing(tr("Item"), [*(line.item for line in bill), tr("Total")]),
        Listing(tr("Quantity"), [*(line.quantity for line in bill), None], 0),
        Listing(_priced(tr("Unit cost"), result), [*(line.unit_cost for line in bill), None], 2),
        Listing(_priced(tr("Cost"), result), [*(line.cost for line in bill), total_of(bill)], 2),
    )


def _target_sheet(result: Result) -> ScheduleTable:
    targets = result.targets
    verdicts: dict[bool | None, str] = {True: tr("passes"), False: tr("fails")}
    return _sheet(
        tr("Targets"),
        Listing(tr("Layer"), [each.name.layer for each in targets]),
        Listing(tr("Feature"), [each.name.feature_id for each in targets], 0),
        Listing(tr("Name"), [each.name.name or None for each in targets]),
        Listing(tr("Density (px/m)"), [each.need or None for each in targets], 1),
        Listing(tr("Coverage (%)"), [each.percent for each in targets], 2),
        Listing(tr("Verdict"), [verdicts.get(each.passed) for each in targets]),
        Listing(tr("Longest gap (m)"), [each.gap_m for each in targets], 1),
        *view_listings(targets),
    )


def view_listings(targets: Sequence[TargetCoverage]) -> list[Listing]:
    views = [each.seen_as for each in targets]
    return [
        Listing(tr("Seen by"), [each and each.sensor_id for each in views], 0),
        Listing(tr("Seen at (px/m)"), [each and rounded(each.px_per_m) for each in views], 0),
        Listing(tr("From the side (°)"), [each and rounded(each.side_deg) for each in views], 0),
        Listing(tr("From above (°)"), [each and rounded(each.down_deg) for each in views], 0),
    ]


def _sheet(title: str, *columns: Listing) -> ScheduleTable:
    """Without the columns that hold nothing."""
    return ScheduleTable(
        title, [c for c in columns if any(value is not None for value in c.values)]
    )


def _priced(heading: str, result: Result) -> str:
    currency = result.deployment.currency
    return f"{heading} ({currency})" if currency else heading
