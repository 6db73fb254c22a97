"""The bill of materials, the load on the hubs, and what each further sum buys."""

from __future__ import annotations

from collections import Counter

from ....geo.bill import as_money, bill_of, total_of
from ....geo.deployment import MappedPlan
from ....geo.result import Result
from ....translation import tr
from ...schedule.tables import hub_sheet
from ..charts import coverage_by_cost, picture
from ..markup import Html, element, table


def bill_section(result: Result) -> list[Html]:
    bill, currency = bill_of(result.deployment.sensors), result.deployment.currency
    if not bill:
        return []
    rows = [
        (
            line.item,
            line.quantity,
            as_money(line.unit_cost, currency),
            as_money(line.cost, currency),
        )
        for line in bill
    ]
    total = (tr("Total"), "", "", as_money(total_of(bill), currency))
    headings = (tr("Item"), tr("Quantity"), tr("Each"), tr("Cost"))
    return [element("h2", tr("Bill of materials")), table(headings, rows, total=total)]


def hubs_section(result: Result) -> list[Html]:
    sheet = hub_sheet(result)
    if not sheet.columns:
        return []
    rows = ([each.text(row) for each in sheet.columns] for row in range(sheet.row_count))
    note = tr("What the new sensors ask of each. Storage is for recording day and night.")
    headings = [each.heading for each in sheet.columns]
    return [element("h2", sheet.title), element("p", note), table(headings, rows)]


def front_section(result: Result) -> list[Html]:
    if not result.deployment.front:
        return []
    currency, is_priced = result.deployment.currency, bool(bill_of(result.deployment.sensors))
    title = tr("What each further sum buys") if is_priced else tr("Coverage by number of sensors")
    note = tr(
        "Each plan is optimized for its own cost, so a dearer one need not contain a cheaper one. "
        "“Seen twice” is the part that at least two sensors cover."
    )
    cost_label = tr("Cost ({})").format(currency) if currency else tr("Cost")
    plans = [each.on_grid for each in result.deployment.front]
    chart = coverage_by_cost(plans, cost_label if is_priced else tr("New sensors"))
    columns: dict[str, list] = {
        tr("Plan"): [*range(1, len(plans)), tr("{} (chosen)").format(len(plans))],
        tr("Cost"): [as_money(plan.cost, currency) for plan in plans] if is_priced else [],
        tr("Sensors"): [each.sensor_count for each in result.deployment.front],
        tr("Coverage (%)"): [f"{plan.percent:.2f}" for plan in plans],
        tr("Seen twice (%)"): [f"{plan.twice_percent:.2f}" for plan in plans],
        tr("Greatest load"): [plan.max_load for plan in plans] if result.network else [],
        tr("Types"): [_types_of(each) for each in result.deployment.front] if is_priced else [],
    }
    shown = {name: cells for name, cells in columns.items() if cells}
    return [
        element("h2", title),
        element("p", note),
        picture(chart, title),
        table(list(shown), zip(*shown.values())),
    ]


def _types_of(plan: MappedPlan) -> str:
    counts = Counter(each.type_name or tr("Sensor") for each in plan.sensors)
    return ", ".join(f"{count} × {name}" for name, count in sorted(counts.items()))
