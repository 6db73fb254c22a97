"""Reads a layer of OpenStreetMap's features as obstacles, and says what it made of them."""

from __future__ import annotations

from collections import Counter
from typing import Sequence

from qgis.core import Qgis, QgsFeature, QgsGeometry

from ...host.log import Log, listed
from ...translation import tr
from ..cells.shapes import LINE, POINT, POLYGON, lines_of
from ..tables.osm_tags import tags_of
from ..tables.records import Records
from . import osm
from .osm import Blocker, Tags
from .outlines import enclosed_by

# Fields that only an export of OpenStreetMap has, and with which it holds all its tags.
_MARKS = {"other_tags", "osm_way_id", "@id", "full_id", "tags"}
_ONLY_IN_OSM = ("barrier", "building", "landuse", "highway", "man_made", "amenity", "leisure")
# Words that a user's own field of such a name would hardly hold.
_OSM_WORDS = {
    "barrier": {"wall", "fence", "hedge", "kerb", "retaining_wall", "guard_rail", "city_wall"},
    "building": {"yes", "roof", "carport"},
    "amenity": {"parking"},
    "highway": {"footway", "service", "residential"},
    "man_made": {"bridge"},
}


def tags_if_osm(records: Records, rows: Sequence[QgsFeature]) -> dict[int, Tags] | None:
    """By the id of the feature. None for any other layer, and for one that holds only woods."""
    names = set(records.fields.names())
    if not names.intersection((*_MARKS, *_ONLY_IN_OSM)):
        return None
    tags: dict[int, Tags] = {row.id(): tags_of(row) for row in rows}
    is_marked = bool(names & {*_MARKS, "osm_id"}) and any(map(osm.main_tag, tags.values()))
    has_words = any(
        each.get(key) in words for each in tags.values() for key, words in _OSM_WORDS.items()
    )
    is_extract = records.layer.path.lower().endswith((".osm", ".pbf"))
    if rows and all(map(osm.is_wood, tags.values())):
        return None
    return tags if is_extract or is_marked or has_words else None


def shapes_of(blocker: Blocker, tags: Tags, part: QgsGeometry) -> list[QgsGeometry]:
    """A closed barrier is a line, and a closed building a polygon. A bridge is not yet widened."""
    if part.type() == POINT:
        return []
    if blocker.kind in (osm.WALL, osm.FENCE):
        is_area = part.type() == POLYGON and tags.get("area") == "yes" and blocker.opacity == 1
        return [part] if is_area else lines_of(part)
    is_outline = part.type() == LINE and (blocker.kind != osm.BRIDGE or "man_made" in tags)
    return [(enclosed_by(part) if is_outline else None) or part]


def deck_along(line: QgsGeometry, width_m: float) -> QgsGeometry:
    """Of a bridge, whose line is in metres."""
    return line.buffer(width_m / 2, 2, Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Round, 2)


class Tally:
    """Counts what the tags led to."""

    def __init__(self) -> None:
        self.left_out: Counter[str] = Counter()
        self._assumed: Counter[str] = Counter()
        self._upside_down: list[str] = []
        self._fence_count = 0

    def add(self, blocker: Blocker, label: str) -> None:
        self._fence_count += blocker.opacity < 1
        if blocker.is_upside_down:
            self._upside_down.append(label)
        elif not blocker.has_height and blocker.kind != osm.BUILDING:
            self._assumed[osm.assumptions(blocker.kind)] += 1

    def tell(self, name: str, log: Log) -> None:
        for kinds, message in (
            (self.left_out, tr('By their tags, these of "{name}" block no view: {kinds}.')),
            (self._assumed, tr('These of "{name}" give no height, so they are: {kinds}.')),
        ):
            if kinds:
                words = [f"{kind} ({count:,})" for kind, count in kinds.most_common()]
                log.note(message.format(name=name, kinds=listed(words)))
        if self._fence_count:
            message = tr(
                'Fences of "{name}" that are seen through, with an opacity of {opacity:g}, as no '
                "fence_type says that they are solid: {count:,}."
            )
            log.note(message.format(name=name, opacity=osm.FENCE_OPACITY, count=self._fence_count))
        if self._upside_down:
            message = tr(
                'In "{name}", these have their base at or above their top, which is taken to lie '
                "just over the base: {features}. Correct their height or their min_height."
            )
            log.warn(message.format(name=name, features=listed(self._upside_down)))
