"""Gives each sensor the view, the price and the height that its type and its site have now."""

from __future__ import annotations

from typing import Mapping

from ....core.domain.sensor import FULL_HFOV_DEG
from ...geo.baseline import TYPE_FIELDS, Given, TypeValues, checksum, is_same, name_key
from ...geo.fields import (
    COST_FIELD,
    FOCAL_FIELD,
    OWN_FIELDS,
    RELAY_FIELD,
    TYPE_FIELD,
    USED_RANGE_FIELD,
)
from ...parameters.inputs import as_flag
from ...parameters.sensor import HORIZONTAL_FOV, SENSOR_HEIGHT
from ...translation import tr
from ..price_list.product import Product
from .rows import Remarks, Row

HEIGHT_FIELD, _HFOV_FIELD = OWN_FIELDS[SENSOR_HEIGHT], OWN_FIELDS[HORIZONTAL_FOV]


def follow_type(row: Row, offers: Mapping[str, Product] | None, remarks: Remarks) -> Product | None:
    """Returns its type. `offers` are by `name_key`, and None without a price list."""
    was, name = row.given, row[TYPE_FIELD]
    if row.is_existing and was.of_type is None:
        # It never came from the list, whatever its owner calls it.
        return None
    if offers is None:
        if was.type_checksum not in (None, checksum(name)):
            message = tr(
                "the type was changed, but there is no price list to look it up in. The view and "
                "the price are still those of the old type: check them."
            )
            remarks.warn(row, message)
        return None
    offer = offers.get(name_key(name))
    if offer is None:
        if name_key(name) and not row.is_existing:
            message = tr(
                'the type "{name}" is not in the price list, so the view and the price are those '
                "in the fields. Check them, or add the type to the list."
            )
            remarks.warn(row, message.format(name=name))
        return None

    _follow_focal_length(row, offer, remarks)
    now = offer.values_at(row.number(_HFOV_FIELD))
    if row.baseline is None:
        was = _guessed(row, offer, offers)
    before = was.of_type or dict.fromkeys(TYPE_FIELDS)
    followed = [field for field in TYPE_FIELDS if not (row.is_existing and field == COST_FIELD)]
    source = tr('"{name}" in the price list').format(name=offer.name)
    if _merge(row, {field: now[field] for field in followed}, before, source, remarks):
        kind = offer.offer_at(row.number(_HFOV_FIELD)).kind
        row[USED_RANGE_FIELD] = kind.range_m if kind.pixels else None
    row[FOCAL_FIELD] = offer.optics.focal_at_mm(row.number(_HFOV_FIELD) or FULL_HFOV_DEG)
    row.given = was._replace(type_checksum=checksum(name), of_type=now)
    return offer


def follow_height(row: Row, heights_m: tuple[float, float], source: str, remarks: Remarks) -> None:
    """`heights_m` are the lowest and the highest that the source allows."""
    if row.is_existing and row.given.height_m is None:
        return
    height_m = min(max(row.number(HEIGHT_FIELD) or 0, heights_m[0]), heights_m[1])
    _merge(row, {HEIGHT_FIELD: height_m}, {HEIGHT_FIELD: row.given.height_m}, source, remarks)
    row.given = row.given._replace(height_m=height_m)


def _follow_focal_length(row: Row, product: Product, remarks: Remarks) -> None:
    """Where that of a zoom lens was typed, and its view was not."""
    focal_mm, hfov_deg, was = row.number(FOCAL_FIELD), row.number(_HFOV_FIELD), row.given
    is_as_it_was = was.of_type and is_same(hfov_deg, was.of_type[_HFOV_FIELD])
    if not (focal_mm and hfov_deg and is_as_it_was and was.type_checksum == checksum(product.name)):
        return
    if is_same(focal_mm, product.optics.focal_at_mm(hfov_deg) or focal_mm):
        return
    if (zoomed_deg := product.optics.hfov_at_deg(focal_mm)) is None:
        remarks.warn(
            row, tr('"focal_mm" is not one that the lens has, and follows the view again.')
        )
    else:
        row[_HFOV_FIELD] = zoomed_deg
        remarks.note(row, tr("zoomed to the new focal length."))


def _merge(row: Row, now: TypeValues, before: TypeValues, source: str, remarks: Remarks) -> bool:
    """A field that is empty, or as its source had it `before`, follows. Says whether any did."""
    taken, kept = [], []
    for field, value in now.items():
        own = _value(row, field)
        is_empty = row[field] in (None, "")
        if is_same(own, value) and (is_empty or own is not None):
            continue
        if is_empty or (own is not None and is_same(own, before[field])):
            row[field] = bool(value) if field == RELAY_FIELD else value
            taken.append(f"{field} {_in_words(value)}")
        else:
            words = tr("{field} {own} in place of {value}")
            shown = row[field] if own is None else _in_words(own)
            kept.append(words.format(field=field, own=shown, value=_in_words(value)))
    if taken:
        message = tr("now as {source}: {values}.")
        remarks.note(row, message.format(source=source, values=", ".join(taken)))
    if kept:
        message = tr("not as {source}: {values}. Empty a field to have it follow again.")
        remarks.note(row, message.format(source=source, values=", ".join(kept)))
    return bool(taken)


def _guessed(row: Row, own: Product, offers: Mapping[str, Product]) -> Given:
    """Without a baseline, the sensor was bought as the type that its fields are most like."""
    values = {field: _value(row, field) for field in TYPE_FIELDS}
    hfov_deg = values[_HFOV_FIELD]

    def likeness(offer: Product) -> tuple[int, bool]:
        pairs = offer.values_at(hfov_deg).items()
        return sum(is_same(values[field], value) for field, value in pairs), offer is own

    bought = max(offers.values(), key=likeness)
    # A price that differs is likelier to be the list's old one than the user's.
    of_type = (
        {**own.values_at(hfov_deg), COST_FIELD: values[COST_FIELD]} if bought is own else values
    )
    height_m = bought.optics.wide.height_m if row.given.height_m is None else row.given.height_m
    return row.given._replace(height_m=height_m, of_type=of_type)


def _value(row: Row, field: str) -> float | None:
    return float(bool(as_flag(row[field]))) if field == RELAY_FIELD else row.number(field)


def _in_words(value: float | None) -> str:
    return tr("none") if value is None else f"{value:,.8g}"
