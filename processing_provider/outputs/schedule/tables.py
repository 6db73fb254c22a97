"""The tables that an installer gets, for the workbook, the PDF and the KMZ alike."""

from __future__ import annotations

import math
from typing import Any, Iterable, NamedTuple

from ...geo.bill import bill_of, total_of
from ...geo.fields import HOPS_FIELD
from ...geo.result import Result
from ...translation import tr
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


class Sheet(NamedTuple):
    title: str
    columns: list[Listing]

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values)


def schedule_of(result: Result) -> list[Sheet]:
    """The sensors, and then the links, the bill and the targets where there are any."""
    sheets = sensor_sheet(result), _link_sheet(result), _bill_sheet(result), _target_sheet(result)
    return [sheet for sheet in sheets if sheet.columns]


def sensor_sheet(result: Result) -> Sheet:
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
        Listing(tr("Type"), [s.type_name or relay or None for s, relay in zip(sensors, relays)]),
        Listing(tr("Status"), statuses if result.deployment.existing_count else []),
        Listing(tr("Hops"), details.get(HOPS_FIELD, []), 0),
        Listing(_priced(tr("Cost"), result), [each.cost for each in sensors], 2),
    )


def _link_sheet(result: Result) -> Sheet:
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


def _bill_sheet(result: Result) -> Sheet:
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


def _target_sheet(result: Result) -> Sheet:
    targets = result.targets
    return _sheet(
        tr("Targets"),
        Listing(tr("Layer"), [each.name.layer for each in targets]),
        Listing(tr("Feature"), [each.name.feature_id for each in targets], 0),
        Listing(tr("Name"), [each.name.name or None for each in targets]),
        Listing(tr("Density (px/m)"), [each.need or None for each in targets], 1),
        Listing(tr("Coverage (%)"), [each.percent for each in targets], 2),
    )


def _sheet(title: str, *columns: Listing) -> Sheet:
    """Without the columns that hold nothing."""
    return Sheet(title, [c for c in columns if any(value is not None for value in c.values)])


def _priced(heading: str, result: Result) -> str:
    currency = result.deployment.currency
    return f"{heading} ({currency})" if currency else heading
