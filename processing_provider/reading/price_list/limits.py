"""Reads the most that can be bought of each type."""

from __future__ import annotations

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError
from ...host.log import listed
from ...translation import tr
from ..tables.numbers import tidied
from ..tables.records import Records
from ..tables.stock import as_stock, is_sold_out

_COUNT_KEYS = "max_count maximum_count max_number max_quantity max_qty max maximum stock available"
# Suppliers write all sorts of things under these, so what is not understood is no error.
_STOCK_KEYS = (
    "stock_qty stock_quantity stock_level qty_stock quantity_stock units_stock qty_available "
    "quantity_available available_qty available_quantity on_hand qty_on_hand inventory "
    "stock_status availability lager lagerbestand bestand verfügbar verfügbarkeit disponibilité "
    "disponible existencias disponibilidad disponibilità voorraad"
)
# These may as well be how many were bought.
_COUNT_LOOKALIKES = ("quantity", "qty", "count", "number", "limit")


def read_max_counts(records: Records, rows: list[QgsFeature]) -> list[int | None]:
    """None is no limit. Of several fields, the likeliest that a row fills holds."""
    strict, lenient = (
        [field for field in map(records.find, keys.split()) if field]
        for keys in (_COUNT_KEYS, _STOCK_KEYS)
    )
    status = records.find("status", "product_status", "lifecycle")
    counts, unread = [], []
    for row in rows:
        field = next((each for each in (*strict[:1], *lenient) if tidied(row[each])), None)
        # A status of 0 or "no" may mean anything.
        is_gone = status and len(tidied(row[status])) > 2 and is_sold_out(row[status])
        count = 0 if is_gone else None
        try:
            if field and not (is_gone and field in lenient):
                with records.blaming(row, records.field_label(field)):
                    count = as_stock(row[field])
        except InputError:
            if field in strict:
                raise
            unread.append(f"{records.label(row)}, {records.field_label(str(field))}")
        counts.append(count)
    _state_limits(records, [records.label(r) for r, n in zip(rows, counts) if n == 0], unread)
    if not strict and not lenient and (field := records.find(*_COUNT_LOOKALIKES)):
        message = tr(
            'The {field} of "{layer}" is not used. If it is the most that can be bought, name it '
            '"max_count".'
        )
        records.log.warn(message.format(field=records.field_label(field), layer=records.layer.name))
    return counts


def _state_limits(records: Records, sold_out: list[str], unread: list[str]) -> None:
    layer = records.layer.name
    if sold_out:
        message = tr('In "{layer}", none can be bought of: {rows}.')
        records.log.note(message.format(layer=layer, rows=listed(sold_out)))
    if unread:
        message = tr(
            'In "{layer}", these cells give no count, and so set no limit: {cells}. Give a number, '
            "or 0 for what is sold out."
        )
        records.log.warn(message.format(layer=layer, cells=listed(unread)))
