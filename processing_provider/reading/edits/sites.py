"""Gives each sensor the site that it stands on now."""

from __future__ import annotations

from ...geo.baseline import checksum, is_same
from ...geo.fields import SITE_FEE_FIELD, SITE_FIELD, SITE_NAME_FIELD
from ...translation import tr
from ..sites.lookup import ON_SITE_M, Site, SiteIndex
from .rows import Row, SensorRows
from .types import HEIGHT_FIELD


def follow_sites(sheet: SensorRows, index: SiteIndex, layer_name: str) -> None:
    """From the plan's layer of sites."""
    by_id = {site.site_id: site for site in index.sites if site.is_point}
    off_site = tr(
        'on no site of "{layer}", so no site\'s name, height or own cost applies. Move each to '
        "within {near:g} m of a site, as snapping does, or add a site there."
    ).format(layer=layer_name, near=ON_SITE_M)
    for row in sheet.rows:
        if row.baseline is None and not row.is_existing:
            old = _site_at(row, row.old_position, index, was_placed_there=True)
            old = by_id.get(_site_id(row), old) if _site_id(row) is not None else old
            row.given = row.given._replace(
                site_checksum=checksum(row[SITE_NAME_FIELD]) if old or _site_id(row) else None,
                height_m=old.height_m if old else None,
            )
        had_site = row.given.site_checksum is not None
        row.site = _site_at(row, row.position, index, had_site and not row.is_moved)
        if not row.is_existing or (had_site and row.is_moved):
            _name_site(row, sheet)
        if row.site is None and not row.is_existing:
            sheet.remarks.warn(row, off_site)


def recall_sites(sheet: SensorRows) -> None:
    """Without a layer of sites, the sites are the places where the sensors were written."""
    index = SiteIndex(sheet.study.cell)
    for row in sheet.rows:
        if row.baseline is None and sheet.is_ours(SITE_FIELD) and _site_id(row) is not None:
            row.given = row.given._replace(site_checksum=checksum(row[SITE_NAME_FIELD]))
    # Of the sensors that shared a site, the one that knows most of it comes first.
    for row in sorted(sheet.rows, key=lambda row: (-_old_cost(row), _site_id(row) is None)):
        had_site = row.given.site_checksum is not None
        if (had_site or _old_cost(row)) and not index.at(*row.old_position):
            is_named = row.given.site_checksum == checksum(row[SITE_NAME_FIELD])
            name = str(row[SITE_NAME_FIELD] or "") if is_named else ""
            shape, site_id = index.shape_at(*row.old_position), _site_id(row) if had_site else None
            index.add(Site(shape, True, site_id, name, cost=_old_cost(row)))
    left = tr(
        "moved off the site, and no layer of sites says what stands there now. The site's name "
        'and cost no longer apply: give any new cost in the field "site_cost".'
    )
    for row in sheet.rows:
        row.site = next(iter(index.at(*row.position)), None)
        typed = row.number(SITE_FEE_FIELD)
        if typed and row.baseline and not is_same(typed, row.baseline.site_cost):
            if row.site is None:
                index.add(Site(index.shape_at(*row.position), True))
            row.site = (row.site or index.sites[-1])._replace(cost=typed)
        elif row.site is None and not row.is_existing and (_old_cost(row) or _has_site_id(row)):
            sheet.remarks.warn(row, left)
        had_site = row.given.site_checksum is not None
        is_new_here = row.is_moved or (row.baseline is None and not had_site)
        if is_new_here and (had_site or (row.site and row.site.site_id is not None)):
            _name_site(row, sheet)


def _site_at(
    row: Row, position: tuple[float, float], index: SiteIndex, was_placed_there: bool
) -> Site | None:
    """Where lines or polygons meet, a sensor stays with the one that it was placed on."""
    sites = index.at(*position, was_placed_there)
    if not was_placed_there:
        return next(iter(sites), None)
    height_m = row.given.height_m if row.baseline else row.number(HEIGHT_FIELD)

    def unlikeness(site: Site) -> tuple[bool, ...]:
        cost = row.baseline.site_cost if row.baseline else row.number(SITE_FEE_FIELD) or None
        return (
            site.is_point and site.site_id != _site_id(row),
            site.height_m is not None and not site.span_m and not is_same(site.height_m, height_m),
            cost is not None and not is_same(site.cost, cost),
        )

    return min(sites, key=unlikeness, default=None)


def _name_site(row: Row, sheet: SensorRows) -> None:
    """A name that the user typed stays wherever no site gives one."""
    site, old_name = row.site, row[SITE_NAME_FIELD]
    if row.given.site_checksum is not None or (site and site.site_id is not None):
        row[SITE_FIELD] = site.site_id if site else None
    if site and site.name:
        row[SITE_NAME_FIELD] = site.name
        if site.name != str(old_name):
            sheet.remarks.note(row, tr('on the site "{name}".').format(name=site.name))
    elif row.given.site_checksum == checksum(old_name):
        row[SITE_NAME_FIELD] = None
    row.given = row.given._replace(site_checksum=checksum(site.name) if site else None)


def _site_id(row: Row) -> int | None:
    number = row.number(SITE_FIELD)
    return None if number is None else int(number)


def _has_site_id(row: Row) -> bool:
    return row.given.site_checksum is not None and _site_id(row) is not None


def _old_cost(row: Row) -> float:
    return (row.baseline.site_cost if row.baseline else row.number(SITE_FEE_FIELD)) or 0.0
