"""Tells the sensors in a supplier's list from its other rows, and gives each a name."""

from __future__ import annotations

import re
from typing import Sequence

from qgis.core import QgsFeature

from ....core.runtime.errors import InputError
from ...geo.fields import RELAY_FIELD
from ...host.log import listed
from ...parameters import sensor as names
from ...parameters.inputs import as_flag
from ...translation import tr
from ..sensors.vocabulary import CHIP_WIDTH, DIAGONAL_FOV, FOCAL_LENGTH, meaning_of
from ..tables.numbers import is_number, tidied
from ..tables.records import Records

# The likeliest first. A first column under a blank corner is called field_1.
_NAME_KEYS = (
    "type camera_type sensor_type type_name name model camera_model product item camera sensor "
    "description field_1 model_name model_no model_number product_name item_name modell modèle "
    "modelo modello typ bezeichnung artikel produkt désignation produit producto prodotto "
    "part_number part_no mpn sku product_code item_code artikelnummer référence referencia "
    "product_description item_description beschreibung descripción descrizione omschrijving"
)
NAME_KEYS = tuple(_NAME_KEYS.split())
# The three things that a row can tell of what a sensor sees, by the values that tell each.
_OPTICS = {
    names.RANGE: "range",
    names.CAMERA_PIXELS: "picture",
    **dict.fromkeys((names.HORIZONTAL_FOV, names.VERTICAL_FOV, DIAGONAL_FOV), "view"),
    **dict.fromkeys((FOCAL_LENGTH, CHIP_WIDTH), "view"),
}
_OTHER_TOOLS_FIELDS = {"RADIUS2": "range", "AZIMUTH2": "view", "azim_2": "view"}
_A_VALUE = re.compile(r"[1-9]|hd\b|vga")
_CHARGE = (
    r"(?:sub|grand)?totals?|totale|sum|vat|gst|tax(?:es)?|shipping|delivery|freight|carriage|"
    r"postage|handling|discount|deposit|installation|labou?r|commissioning|(?:zwischen|gesamt|end)?"
    r"summe|gesamt(?:betrag)?|mwst|ust|versand(?:kosten)?|rabatt|montage|tva|livraison|remise|iva|"
    r"envío|btw|totaal"
)
_BESIDE_CHARGE = (
    r"sub|sous|grand|net|netto|gross|brutto|incl?|inkl|including|ex|excl|excluding|zzgl|plus|and|"
    r"at|sales|order|due|amount|price|costs?|charges?|fees?|ht|ttc|standard|express|eur|usd|gbp"
)
_EQUIPMENT = re.compile(
    r"\b([ndx]vr|recorder|rekorder|switch|injector|extender|monitor|illuminator|[de][en]coder|"
    r"cable|kabel|licen[cs]e|software|hdd|hard (disk|drive)|sd card|bracket|halterung|"
    r"junction box|adapt[eo]r|power supply|accessor(y|ies)|zubehör)s?\b(?!.*(camera|sensor))"
)
# What follows these comes with the thing, or is what the thing is for.
_AFTER_THE_THING = re.compile(r",|\+|\(|\b(?:with|w/|incl?|including|for|mit|inkl|für)\b")
_OPTICS_IN_WORDS = re.compile(r"\d ?(mp|megapixel)\b.*\d ?(mm\b|°)|\d ?(mm\b|°).*\d ?mp\b")


def sensor_rows(records: Records, rows: list[QgsFeature]) -> list[QgsFeature]:
    """Those of sensors and relays. The others would be bought as cheap sensors."""
    fields = _optics_fields(records)
    optics = [
        {
            kind
            for field, kind in fields.items()
            if _A_VALUE.search(tidied(records.value(row, field)))
        }
        for row in rows
    ]
    most = max(map(len, optics), default=0)
    text_fields = _fields_of(records, (*NAME_KEYS, "category"))
    kept, charges = [], []
    others: list[QgsFeature] = []
    for row, own in zip(rows, optics):
        texts = [text for field in text_fields if (text := tidied(row[field])[:200])]
        # A recorder has a resolution too, and a cable a reach.
        is_equipment = len(own) < max(most, 1) and any(map(_names_equipment, texts))
        if _is_relay(records, row):
            kept.append(row)
        elif len(own) < 2 and _is_charge(texts or [tidied(each) for each in row.attributes()]):
            charges.append(row)
        else:
            is_blank = most and not own and not _has_words(records, row, fields)
            (others if is_equipment or is_blank else kept).append(row)
    leave_out(records, charges, rows, tr("Taken for charges or sums: {rows}."))
    reason = tr(
        "Taken for accessories, as they lack the optics of a sensor: {rows}. If one is a sensor, "
        "give its range and its view."
    )
    leave_out(records, others, rows, reason)
    if not most:
        _warn_of_optics_in_words(records, kept, text_fields)
    return kept


def leave_out(
    records: Records, some: Sequence[QgsFeature], rows: Sequence[QgsFeature], reason: str
) -> None:
    """Warn that `some` of the `rows` are not on offer. `reason` takes their labels, as rows."""
    if some:
        what = tr('{count:,} of the {total:,} rows of "{layer}"')
        what = what.format(count=len(some), total=len(rows), layer=records.layer.name)
        labels = listed([records.label(row) for row in some])
        records.log.omit(what, len(some) / len(rows), reason.format(rows=labels))


def type_names(records: Records, rows: list[QgsFeature]) -> list[str]:
    """From the first field that tells the rows apart, as "Model" does beside "Type"."""
    fields = _fields_of(records, NAME_KEYS) or ["type"]
    columns = [[_text(records, row, field) for row in rows] for field in fields]
    # Numbers down the side of a list are no better names than "type 1".
    worded = [each for each in columns[1:] if not all(map(is_number, each))]
    # One model is often sold with several lenses.
    lenses = [field for field, kind in _optics_fields(records).items() if kind == "view"]
    with_lens = [
        [name and f"{name} {_text(records, row, lens)}".strip() for name, row in zip(column, rows)]
        for column in (*worded[:1], columns[0])
        for lens in lenses
        if (meaning := meaning_of(lens)) and meaning.name == FOCAL_LENGTH
    ]
    numbered = [
        name or tr("type {number}").format(number=place) for place, name in enumerate(columns[0], 1)
    ]
    for names_ in (columns[0], *worded, numbered, *with_lens):
        if all(names_) and len({name.casefold() for name in names_}) == len(rows):
            return names_
    folded = [name.casefold() for name in numbered]
    second = next(place for place, name in enumerate(folded) if folded.index(name) < place)
    message = tr('"{name}" is the name of {row} too. Give each type its own name.')
    first = records.label(rows[folded.index(folded[second])])
    with records.blaming(rows[second], records.field_label(fields[0])):
        raise InputError(message.format(name=numbered[second], row=first))


def _fields_of(records: Records, keys: Sequence[str]) -> list[str]:
    return [field for field in map(records.find, keys) if field]


def _text(records: Records, row: QgsFeature, field: str) -> str:
    value = records.value(row, field)
    return " ".join(str("" if value is None else value).split())


def _optics_fields(records: Records) -> dict[str, str]:
    meanings = {field: meaning_of(field) for field in records.fields.names()}
    own = {f: _OPTICS[each.name] for f, each in meanings.items() if each and each.name in _OPTICS}
    foreign = {
        f: kind for f, kind in _OTHER_TOOLS_FIELDS.items() if records.index_of(f) is not None
    }
    return {**own, **foreign}


def _has_words(records: Records, row: QgsFeature, fields: dict[str, str]) -> bool:
    """A view of "wide" is a sensor's, and a fault to be named."""
    texts = (tidied(records.value(row, field)) for field, kind in fields.items() if kind == "view")
    return any(re.search(r"[^\W\d]{4}", text) and not text.startswith("no") for text in texts)


def _is_relay(records: Records, row: QgsFeature) -> bool:
    """Or may be one: what is neither yes nor no is refused later."""
    text = tidied(records.value(row, RELAY_FIELD))
    return bool(text) and as_flag(text) is not False


def _is_charge(texts: list[str]) -> bool:
    for text in texts:
        words = re.findall(r"[^\W\d_]+", text)
        others = [word for word in words if not re.fullmatch(_BESIDE_CHARGE, word)]
        if others:
            return all(re.fullmatch(_CHARGE, word) for word in others)
    return False


def _names_equipment(text: str) -> bool:
    return bool(_EQUIPMENT.search(_AFTER_THE_THING.split(text)[0]))


def _warn_of_optics_in_words(records: Records, rows: list[QgsFeature], fields: list[str]) -> None:
    for field in fields:
        if found := [row for row in rows if _OPTICS_IN_WORDS.search(tidied(row[field])[:400])]:
            message = tr(
                'The optics in the {field} of "{layer}" are not read: {rows}. Put them in fields '
                'of their own, "pixels", "hfov" and "range_m".'
            )
            labels = listed([records.label(row) for row in found])
            label, layer = records.field_label(field), records.layer.name
            records.log.warn(message.format(field=label, layer=layer, rows=labels))
