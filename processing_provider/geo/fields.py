"""The names of the fields and tags by which our layers are written, and known again."""

from __future__ import annotations

import re
from typing import Iterable

from ..parameters import sensor as names

# Marks our maps of coverage, which a dialog may offer as the DEM of the next run.
RESULT_TAG = "SENSOR_PLACEMENT_RESULT"
ID_FIELD = "sensor_id"
SITE_FIELD = "site_id"
EXISTING_FIELD = "existing"
LOCKED_FIELD = "locked"
GROUND_FIELD = "elev_m"
# A layer that has this field is one that we wrote.
ALONE_FIELD = "alone_pct"
TYPE_FIELD = "type"
COST_FIELD = "cost"
SITE_FEE_FIELD = "site_cost"
SITE_NAME_FIELD = "site_name"
PLAN_FIELD = "plan"
RELAY_FIELD = "relay"
HOPS_FIELD = "hops"
LOAD_FIELD = "load"
PIXELS_FIELD = "pixels"
BEARING_FIELD = "bearing"
LATITUDE_FIELD = "lat"
LONGITUDE_FIELD = "lon"
# The sensor as it was written: see `baseline`.
BASELINE_FIELD = "edit_base"
# A camera's range where nothing needs a density; its range_m is only the cap that was stated.
USED_RANGE_FIELD = "used_range"
FOCAL_FIELD = "focal_mm"
HUB_FIELD = "hub"
RUN_FIELD = "run_m"
PRIVATE_FIELD = "private_m2"
# In the order of `Equipment`, after the focal length.
EQUIPMENT_FIELDS = ("pixels_v", "watts", "mbps")
# In the order of `Transceiver`. A shapefile has ten letters a name.
RADIO_FIELDS = ("power_dbm", "gain_dbi", "sens_dbm")
# What an earlier run worked out, which says nothing once a run writes none of it.
PASSING_FIELDS = frozenset(
    (
        *(HOPS_FIELD, LOAD_FIELD, COST_FIELD, SITE_FEE_FIELD, HUB_FIELD, RUN_FIELD, PRIVATE_FIELD),
        *(FOCAL_FIELD, *EQUIPMENT_FIELDS),
    )
)
# The fields that we write, by the parameter whose value they hold.
OWN_FIELDS = {
    names.AZIMUTH: "azimuth",
    names.TILT: "tilt",
    names.SENSOR_HEIGHT: "height_m",
    names.RANGE: "range_m",
    names.HORIZONTAL_FOV: "hfov",
    names.VERTICAL_FOV: "vfov",
    names.TARGET_HEIGHT: "target_hgt",
    names.MIN_RANGE: "radius_in",
}
# NULL is the slope that follows from the range or the view. A shapefile has ten letters a name.
SLOPE_FIELDS = {
    names.RANGE_SLOPE: "rng_slope",
    names.PAN_SLOPE: "pan_slope",
    names.TILT_SLOPE: "tilt_slope",
}
# ArcGIS counts these in the DEM's own units.
ARCGIS_HEIGHTS = {names.SENSOR_HEIGHT: "OFFSETA", names.TARGET_HEIGHT: "OFFSETB"}
ARCGIS_DISTANCES = {names.MIN_RANGE: "RADIUS1", names.RANGE: "RADIUS2"}
# The attributes of `SensorType`, by the parameter that sets each.
KIND_ATTRIBUTES = {
    names.RANGE: "range_m",
    names.HORIZONTAL_FOV: "hfov_deg",
    names.VERTICAL_FOV: "vfov_deg",
    names.SENSOR_HEIGHT: "height_m",
    names.TARGET_HEIGHT: "target_height_m",
    names.MIN_RANGE: "min_range_m",
    names.RANGE_SLOPE: "range_slope_per_m",
    names.PAN_SLOPE: "pan_slope_per_deg",
    names.TILT_SLOPE: "tilt_slope_per_deg",
}


def plain_name(field: str) -> str:
    """Without case and punctuation: Range (m) and RANGE_M are both range_m."""
    return re.sub(r"\W+", "_", field).strip("_").lower()


def users_fields(fields: Iterable[str]) -> list[str]:
    """Their plain names. In a layer that we wrote, the details that we added lie between two."""
    plain, last = list(map(plain_name, fields)), SLOPE_FIELDS[names.TILT_SLOPE]
    if ALONE_FIELD in plain and last in plain:
        del plain[plain.index(ALONE_FIELD) : plain.index(last)]
    return plain
