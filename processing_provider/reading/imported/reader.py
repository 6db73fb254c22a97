"""From the parameters of "Import a site drawing" to a site on the map."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import NamedTuple, Sequence

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingParameters

from ....core.runtime.errors import InputError
from ...geo.cad_frame import as_text, fitted
from ...host.log import Log, listed
from ...parameters.drawings import DRAWING_UNIT
from ...parameters.inputs import Inputs, is_null
from ...parameters.site_import import INPUT, ROLES, Role
from ...translation import tr
from ..cells.shapes import box_round
from ..drawings.dxf import counted
from ..drawings.dxf_text import require_dxf
from ..drawings.units import WIDEST_M
from ..tables.files import read_bytes
from .cad import read_cad
from .elements import Element
from .extract import read_extract
from .placing import Anchors, Placing, staying
from .rooms import Names
from .site import INDOOR_MOUNT_M, USUAL, WALL_MOUNT_M, Door, ImportedSite, site_of

_EXTRACTS = (".osm", ".pbf", ".geojson", ".json")


class MappedSite(NamedTuple):
    """Its doors face from true north."""

    site: ImportedSite
    crs: QgsCoordinateReferenceSystem
    # Empty unless it is from CAD.
    cad_frame: str


def read_site(inputs: Inputs) -> MappedSite:
    path = Path(inputs.text(INPUT))
    try:
        return _read(path, inputs)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(path: Path, inputs: Inputs) -> MappedSite:
    log, table, anchors = inputs.log, _table(inputs), Anchors(inputs)
    _require_drawing(path)
    if path.suffix.lower() in _EXTRACTS:
        if anchors.is_given or inputs.choice(DRAWING_UNIT):
            log.warn(tr("An extract has its place on the Earth, so no unit, CRS or point is used."))
        elements, crs = read_extract(str(path), table, inputs.context.transformContext(), log)
        names, placing, frame = None, staying(crs), ""
        middle = box_round(each.geometry for each in _with_roles(elements, log)).center()
    else:
        choice = inputs.choice(DRAWING_UNIT)
        fixed = anchors.unit_of_crs(choice)
        elements, texts, unit = read_cad(str(path), path.name, table, choice, fixed, log)
        box = box_round(each.geometry for each in _with_roles(elements, log))
        _require_site_size(max(box.width(), box.height()))
        names, middle = Names(texts), box.center()
        placing = anchors.placing(unit, middle)
        frame = as_text(fitted(placing.moved, middle, unit.metres))
        if not anchors.is_given:
            log.note(tr("The site stays local. For a base map or a KMZ, give two known points."))
    site = site_of([each for each in elements if each.role is not Role.IGNORE], names, log)
    _tell_of(site, log)
    return MappedSite(_moved(site, placing, placing.top_deg(middle)), placing.crs, frame)


def _table(inputs: Inputs) -> list[str]:
    asked = inputs.definitions[ROLES], inputs.parameters, inputs.context
    cells = QgsProcessingParameters.parameterAsMatrix(*asked) if inputs.is_set(ROLES) else []
    # QGIS reads the name of layer 0 as a number.
    return ["" if is_null(c) else f"{c:g}" if isinstance(c, float) else str(c) for c in cells]


def _require_drawing(path: Path) -> None:
    if not path.is_file():
        raise InputError(tr("There is no such file."))
    if not path.stat().st_size:
        raise InputError(tr("The file is empty. Fetch or export it again."))
    if path.suffix.lower() != ".gpkg":
        require_dxf(read_bytes(str(path), 32))
    if path.suffix.lower() not in (".dxf", *_EXTRACTS):
        message = tr(
            "Choose a DXF file, or an extract of OpenStreetMap as .osm, .osm.pbf or GeoJSON. Other "
            'layers go straight into "Plan cameras for a site".'
        )
        raise InputError(message)


def _require_site_size(width_m: float) -> None:
    if not 1 <= width_m <= WIDEST_M:
        message = tr(
            "Its layers with a role span {width:,.1f} m, and a site has 1 m to {most:,.0f} km. "
            'Choose another "Unit of the drawing" (DRAWING_UNIT), or delete what lies far off.'
        )
        raise InputError(message.format(width=width_m, most=WIDEST_M / 1000))


def _with_roles(elements: Sequence[Element], log: Log) -> list[Element]:
    """States each layer's role."""
    for role in Role:
        if origins := Counter(each.origin for each in elements if each.role is role):
            words = ", ".join(f"{name} ({count:,})" for name, count in origins.most_common())
            log.log(tr("Role {role}: {layers}.").format(role=role.value, layers=words))
    telling = [each for each in elements if each.role not in (Role.BACKGROUND, Role.IGNORE)]
    if not telling:
        message = tr(
            'No layer has a role. In the table "Roles" (ROLES), give some of these one, such as '
            "wall, door, building or area: {layers}."
        )
        raise InputError(message.format(layers=listed(sorted({each.origin for each in elements}))))
    return telling


def _tell_of(site: ImportedSite, log: Log) -> None:
    message = tr("Obstacles: {:,}. Areas: {:,}. Doors and gates: {:,}. Mounts: {:,}.")
    log.log(message.format(len(site.obstacles), len(site.areas), len(site.doors), len(site.mounts)))
    usual = Counter(
        tr("{role}, {base:g} to {top:g} m, opacity {opacity:g}").format(
            role=each.role.value, top=each.height_m, base=each.base_m, opacity=each.opacity
        )
        for each in site.obstacles
        if (each.height_m, each.base_m, each.opacity) == USUAL[each.role]
    )
    if usual:
        message = tr("These obstacles have the usual values; edit their fields if need be: {}.")
        log.note(message.format(counted(usual)))
    message = tr(
        "Cameras hang {indoor:g} m high in rooms, and {wall:g} m on other walls (mount_m)."
    )
    log.note(message.format(indoor=INDOOR_MOUNT_M, wall=WALL_MOUNT_M))


def _moved(site: ImportedSite, placing: Placing, top_deg: float) -> ImportedSite:
    def moved(elements: list[Element]) -> list[Element]:
        return [each._replace(geometry=placing.moved(each.geometry)) for each in elements]

    doors = [
        Door(element, facing if isinstance(facing, str) else (facing + top_deg) % 360)
        for element, (_, facing) in zip(moved([each.element for each in site.doors]), site.doors)
    ]
    obstacles, areas, _, mounts, background = site
    return ImportedSite(moved(obstacles), moved(areas), doors, moved(mounts), moved(background))
