"""Security cameras for a site that is given as a drawing."""

from __future__ import annotations

from typing import Any

from ....core.domain.model import ViewShape
from ...geo import site_layers
from ...geo.density import DORI
from ...outputs.files.destinations import Destinations
from ...outputs.links import LinkLayer
from ...outputs.shared import radio_outputs
from ...parameters import (
    cabling,
    costs,
    declare,
    obstacles,
    placement,
    privacy,
    results,
    sensor,
    terrain,
)
from ...parameters.drawings import DRAWING_UNIT
from ...parameters.inputs import Inputs
from ...reading.obstacles.passages import passage_cell_m
from ...reading.price_list.catalogue import built_in_catalogue
from ...reading.rasters.working_dem import finer_cell_m
from ...reading.sensors.vocabulary import meaning_of
from ...reading.tables.records import Records
from ...translation import tr
from ...window.imported_site import loaded_site
from .base import Planner, borrowed, reworded

DETAIL = "DETAIL"
# Pixels a metre of IEC 62676-4, in the order of the choices.
_DENSITIES = list(DORI.values())
_FULL_HD_PIXELS = 1920
# Of Ethernet's 100 m, ten are left for the leads at its ends.
_LONGEST_CABLE_M = 90


class PlanCameras(Planner):
    USUAL_PERCENT = 95
    UNSHOWN = (LinkLayer.name, *(each.name for each in radio_outputs()))
    ADVANCED = (
        obstacles.OBSTACLE_HEIGHT_FIELD,
        obstacles.OBSTACLE_HEIGHT,
        DRAWING_UNIT,
        terrain.AREA,
        terrain.CELL_SIZE,
        sensor.PIXEL_DENSITY,
        sensor.CAMERA_PIXELS,
        sensor.REDUNDANCY,
        sensor.AZIMUTH_NORTH,
        placement.SENSORS_PER_SITE,
        *privacy.NAMES,
        cabling.RETENTION_DAYS,
    )

    def name(self) -> str:
        return "plancameras"

    def displayName(self) -> str:
        return tr("Plan cameras for a site")

    def tags(self) -> list[str]:
        return tr("cctv,security,surveillance,camera,dori,fence,yard,budget,siting").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Chooses cameras from a price list, and finds where they should hang and which way "
            "they should face.\n"
            "Only what to watch is needed: points, lines or polygons in any CRS. Without a DEM the "
            "ground is flat, and without a price list four generic cameras are on offer. Without "
            "a budget, you get the cheapest plan that covers 95% of what can be seen at all.\n"
            'For a DXF file or OpenStreetMap, run "Import a site drawing" first.\n'
            "Given the cameras that are there, and no budget, coverage or price list, it only "
            "checks those.\n"
            'To move, aim or add cameras, choose "Edit the plan on the map" in their '
            "layer's menu."
        )

    def sensors_label(self) -> str:
        return tr("Cameras")

    def initAlgorithm(self, configuration: Any = None) -> None:
        """QGIS makes a new one for each dialog, which then opens with an imported site."""
        super().initAlgorithm(configuration)
        site = loaded_site()
        for name, layers in site_layers.BY_PARAMETER.items():
            ids = [layer_id for layer in layers for layer_id in site.get(layer, [])]
            parameter = self.parameterDefinition(name)
            if ids and parameter is not None and name != terrain.AREA:
                parameter.setGuiDefaultValueOverride(ids if name != placement.SITES else ids[0])

    def in_view(self) -> list[declare.Parameter]:
        targets = reworded(terrain.TARGETS, tr("What to watch (doors, fences, yards)"))
        targets.setFlags(targets.flags() & ~declare.Parameter.Flag.FlagOptional)
        dem = reworded(
            terrain.DEM, tr("Elevation (DEM)"), tr("Bare earth, in any CRS. Not set, it is flat.")
        )
        dem.setFlags(dem.flags() | declare.Parameter.Flag.FlagOptional)
        return [
            targets,
            reworded(obstacles.OBSTACLES, tr("What blocks the view (buildings, walls)")),
            reworded(
                placement.SITES,
                tr("Where cameras may hang"),
                tr("Points (poles), lines (walls, fences) or polygons. Not set, anywhere free."),
            ),
            reworded(placement.EXISTING, tr("Cameras already in place")),
            reworded(costs.CATALOGUE, tr("Price list of cameras")),
            declare.choice(
                DETAIL,
                tr("Detail needed"),
                tr("As in IEC 62676-4. A target with a field density has its own need."),
                [
                    tr("Detect a person (25 pixels a metre)"),
                    tr("Observe what they do (62.5)"),
                    tr("Recognise someone you know (125)"),
                    tr("Identify a stranger (250)"),
                ],
                1,
            ),
            *borrowed([costs.BUDGET]),
            reworded(
                placement.TARGET_COVERAGE,
                tr("Coverage to reach (%)"),
                tr("You get the cheapest plan found that reaches this."),
            ),
            reworded(
                sensor.SENSOR_HEIGHT,
                tr("Mounting height (m)"),
                tr("Above the ground, unless the price list or the site gives one."),
                4,
            ),
            dem,
            *declare.advanced(
                reworded(sensor.TARGET_HEIGHT, tr("Target height (m)"), default=1.7),
                placement.optional_count(
                    tr("Number of new cameras"), tr("How many to place, in place of a budget.")
                ),
                reworded(cabling.MAX_RUN, tr("Longest cable (m)"), default=_LONGEST_CABLE_M),
            ),
        ]

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        self._built_in = built_in_catalogue(context)
        return super().prepareAlgorithm(parameters, context, feedback)

    def presets(self, inputs: Inputs) -> dict[str, Any]:
        density = inputs.optional_number(sensor.PIXEL_DENSITY) or _DENSITIES[inputs.choice(DETAIL)]
        message = tr(
            "Unless they state their own values, cameras hang {height:g} m high, and must show a "
            "point {target:g} m above the ground with {density:g} pixels a metre."
        )
        height_m, target_m = map(inputs.number, (sensor.SENSOR_HEIGHT, sensor.TARGET_HEIGHT))
        inputs.log.note(message.format(height=height_m, target=target_m, density=density))
        return {
            sensor.PIXEL_DENSITY: density,
            sensor.CAMERA_PIXELS: _pixels(inputs),
            sensor.VIEW_SHAPE: int(ViewShape.PICTURE),
            terrain.CELL_SIZE: inputs.optional_number(terrain.CELL_SIZE) or _cell_m(inputs),
            **_mount_heights(inputs),
            terrain.SKIP_BURIED: True,
            obstacles.FILL_OUTLINES: True,
        }

    def completed(self, inputs: Inputs) -> Inputs:
        self._only_checks = _has_nothing_to_buy(inputs)
        inputs = super().completed(inputs)
        if inputs.is_set(costs.CATALOGUE):
            return inputs
        if not self._only_checks:
            message = tr(
                "There is no price list, so generic cameras are on offer, at relative costs of "
                'which a dome is 1. "Save a price list to edit" gives them as a table.'
            )
            inputs.log.note(message)
        inputs.layers[costs.CATALOGUE] = self._built_in
        return inputs.extended([], {costs.CATALOGUE: self._built_in.path})

    def goal(self, inputs: Inputs) -> dict[str, Any]:
        return {} if self._only_checks else super().goal(inputs)

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        if not self._only_checks:
            return super().execute(inputs, destinations)
        outputs = [
            each for each in self.wanted_outputs(destinations) if not each.needs_front(False)
        ]
        from ...engine.layouts import check_layout

        inputs.log.note(
            tr("Only the cameras in place are checked. To add more, give a budget or a coverage.")
        )
        figures = check_layout(inputs, placement.EXISTING, outputs, destinations)
        return {**figures, results.SENSORS_PLACED: 0}


def _cell_m(inputs: Inputs) -> float | None:
    usual_m = finer_cell_m(inputs)
    presets = {terrain.CELL_SIZE: usual_m, obstacles.FILL_OUTLINES: True}
    return passage_cell_m(inputs.extended([], presets)) or usual_m


def _mount_heights(inputs: Inputs) -> dict[str, str]:
    """Those of an imported site hold, unless the user has chosen a height or a field."""
    field, height = site_layers.MOUNT_HEIGHT_FIELD, sensor.SENSOR_HEIGHT
    is_chosen = inputs.number(height) != inputs.definitions[height].defaultValue()
    has_field = any(each.fields.lookupField(field) >= 0 for each in inputs.vectors(placement.SITES))
    if is_chosen or not has_field or inputs.is_set(placement.SITE_HEIGHT_FIELD):
        return {}
    message = tr('Cameras hang as high as the field "{}" of their mount says, where it is filled.')
    inputs.log.note(message.format(field))
    return {placement.SITE_HEIGHT_FIELD: field}


def _pixels(inputs: Inputs) -> float | None:
    """Full HD, but only if a table says nothing of how far its cameras see."""
    if inputs.is_set(sensor.CAMERA_PIXELS):
        return inputs.number(sensor.CAMERA_PIXELS)
    for layer in (*inputs.vectors(placement.EXISTING), *inputs.vectors(costs.CATALOGUE)):
        meanings = map(meaning_of, Records(layer, inputs.log).fields.names())
        if not any(each and each.name in (sensor.RANGE, sensor.CAMERA_PIXELS) for each in meanings):
            message = tr(
                '"{layer}" gives neither a range nor pixels, so pictures are taken to be '
                "{pixels:,} pixels wide."
            )
            inputs.log.note(message.format(layer=layer.name, pixels=_FULL_HD_PIXELS))
            return _FULL_HD_PIXELS
    return None


def _has_nothing_to_buy(inputs: Inputs) -> bool:
    asks = (costs.BUDGET, placement.TARGET_COVERAGE, placement.SENSOR_COUNT, costs.CATALOGUE)
    has_no_money = inputs.optional_number(costs.BUDGET) == 0
    return inputs.is_set(placement.EXISTING) and (has_no_money or not any(map(inputs.is_set, asks)))
