"""The plain names that people, OpenStreetMap and Camtrap DP give to a sensor's values."""

from __future__ import annotations

from typing import NamedTuple

from ...parameters import sensor as names
from ..tables.headers import header_of
from ..tables.units import COUNT, DEGREES, METRES, PLAIN, STOREYS, Unit

# Values that fields can give, but that are no parameters.
FOCAL_LENGTH = "FOCAL_MM"
CHIP_WIDTH = "CHIP_MM"
RELAY = "RELAY"
USED_RANGE = "USED_RANGE"

_FROM_COMPASS = "bearing heading direction dir facing compass compass_direction compass_bearing"
_DOWNWARD = "downtilt down_tilt tilt_down depression"
_ABOVE_SEA = "altitude alt height_asl altitude_asl"
# By the value that they give, the likeliest first.
_KEYS = {
    names.AZIMUTH: f"azimuth azim azi az {_FROM_COMPASS} orientation pan yaw aim",
    names.TILT: f"tilt pitch inclination elevation_angle {_DOWNWARD}",
    names.SENSOR_HEIGHT: f"height hgt ht agl {_ABOVE_SEA}",
    names.TARGET_HEIGHT: "target_height target_hgt target_ht object_height smoke_height",
    names.RANGE: "range radius reach distance dist range_max",
    names.MIN_RANGE: "min_range minimum_range range_min min_distance minimum_distance "
    "min_radius inner_radius",
    names.HORIZONTAL_FOV: "hfov h_fov fov_h horizontal_fov fov_horizontal horiz_fov hor_fov fov "
    "horizontal_angle horizontal_beamwidth beamwidth beam_width",
    names.VERTICAL_FOV: "vfov v_fov fov_v vertical_fov fov_vertical vert_fov vertical_beamwidth",
    names.RANGE_SLOPE: "range_slope",
    names.CAMERA_PIXELS: "pixels px horizontal_pixels h_pixels pixels_h pixels_wide image_width "
    "picture_width horizontal_resolution resolution",
    FOCAL_LENGTH: "focal focal_length lens",
    CHIP_WIDTH: "chip chip_width chip_size chip_format sensor_width sensor_size sensor_format "
    "image_sensor imager optical_format",
}
_VALUES = {key: name for name, keys in _KEYS.items() for key in keys.split()}
# The words that may come first, as in "camera height". A pole's height yields to any other.
_OF_SENSOR = (
    "camera cam cctv sensor antenna observer surveillance mount mounting mounted install "
    "installation installed lens view viewing detection effective max maximum ir night"
)
_OF_SUPPORT = "pole mast tower post"
# These say too little alone: a distance may be to anything, and an altitude the ground's.
_VAGUE = ("distance", "dist", "altitude", "alt")
# The names of the two standards, as a shapefile cuts them.
_CUT_SHORT = {
    "cameraheig": "camera height",
    "camerahead": "camera heading",
    "detectiond": "detection distance",
    "camera_hei": "camera height",
    "camera_hea": "camera heading",
    "camera_til": "camera tilt",
}
# With the usual words of a few other languages.
_LOOKALIKES = {
    names.TILT: "tilt pitch downtilt neigung inclinaison inclinación",
    names.HORIZONTAL_FOV: "fov hfov angle focal öffnungswinkel blickwinkel",
    names.VERTICAL_FOV: "vfov",
    names.AZIMUTH: "azimuth bearing heading direction orientation rotation sector "
    "azimut richtung blickrichtung ausrichtung richting dirección",
    names.SENSOR_HEIGHT: "height hgt altitude alt elevation ele elev z depth "
    "höhe hoehe montagehöhe masthöhe hoogte hauteur altura altezza",
    names.RANGE: "range radius distance reach reichweite bereik portée alcance",
}


class Meaning(NamedTuple):
    """Of several fields that give one value, that of the lowest `rank` holds."""

    name: str
    rank: tuple[int, int]
    # None where AZIMUTH_NORTH says which north it is.
    from_true_north: bool | None = None
    counts_down: bool = False
    above_sea: bool = False


def meaning_of(field: str) -> Meaning | None:
    header = header_of(_CUT_SHORT.get(field.lower(), field))
    words = [word for word in header.words if word not in ("true", "grid", "north")]
    owners = []
    while "_".join(words) not in _VALUES:
        if words and words[0] in f"{_OF_SENSOR} {_OF_SUPPORT}".split():
            owners.append(words.pop(0))
        elif len(words) > 1 and words[-1] in f"agl angle {_OF_SENSOR} {_OF_SUPPORT}".split():
            owners.append(words.pop())
        else:
            return None
    key = "_".join(words)
    name = _VALUES[key]
    if header.unit and (header.unit == STOREYS or not header.unit_for(unit_of(name))):
        return None
    if key in _VAGUE and not owners and not (key.startswith("alt") and header.unit):
        return None
    above_sea = key in _ABOVE_SEA.split() and "agl" not in owners
    of_support = not set(owners).isdisjoint(_OF_SUPPORT.split())
    rank = 3 if above_sea else 2 if of_support else 0 if owners else 1
    from_true_north = True if key in _FROM_COMPASS.split() else None
    if {"true", "grid"}.intersection(header.words):
        from_true_north = "true" in header.words
    order = list(_VALUES).index(key)
    # Only heights differ by whose they are.
    ranks = (rank, order) if name == names.SENSOR_HEIGHT else (order, rank)
    return Meaning(name, ranks, from_true_north, key in _DOWNWARD.split(), above_sea)


def lookalike_of(field: str) -> str | None:
    """The value that a field seems to be about, though its name does not say enough."""
    words = set(header_of(field).words)
    return next((name for name, own in _LOOKALIKES.items() if words & set(own.split())), None)


def unit_of(name: str) -> Unit:
    if name in (names.AZIMUTH, names.TILT, names.HORIZONTAL_FOV, names.VERTICAL_FOV):
        return DEGREES
    if name in (names.RANGE_SLOPE, names.PAN_SLOPE, names.TILT_SLOPE, names.PIXEL_DENSITY, RELAY):
        return PLAIN
    return COUNT if name == names.CAMERA_PIXELS else METRES
