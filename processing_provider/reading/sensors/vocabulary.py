"""The plain names that people, OpenStreetMap and Camtrap DP give to a sensor's values."""

from __future__ import annotations

from typing import NamedTuple

from ...parameters import sensor as names
from ..tables.headers import header_of
from ..tables.units import COUNT, DEGREES, METRES, PLAIN, STOREYS, Unit

# Values that fields can give, but that are no parameters.
FOCAL_LENGTH = "FOCAL_MM"
CHIP_WIDTH = "CHIP_MM"
DIAGONAL_FOV = "DIAGONAL_FOV"
PICTURE_HEIGHT = "PICTURE_HEIGHT"
# The picture's width over its height.
ASPECT = "ASPECT"
MEGAPIXELS = "MEGAPIXELS"
# Pixels a metre at a distance of one metre, as a DORI distance tells.
SHARPNESS = "SHARPNESS"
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
    names.RANGE: "range radius reach distance dist range_max viewable_length "
    "reichweite portée portee alcance portata bereik",
    names.MIN_RANGE: "min_range minimum_range range_min min_distance minimum_distance "
    "min_radius inner_radius",
    names.HORIZONTAL_FOV: "hfov h_fov fov_h horizontal_fov fov_horizontal horiz_fov hor_fov fov "
    "horizontal_angle horizontal_beamwidth beamwidth beam_width angular_fov fov_h_v "
    "fov_h_v_d fov_d_h_v fov_h_x_v fov_h_x_v_x_d h_v_fov h_v_d_fov öffnungswinkel bildwinkel "
    "blickwinkel sichtfeld angle_de_vue champ_de_vision ángulo_de_visión angolo_di_visione "
    "kijkhoek",
    names.VERTICAL_FOV: "vfov v_fov fov_v vertical_fov fov_vertical vert_fov vertical_beamwidth",
    DIAGONAL_FOV: "dfov d_fov fov_d diagonal_fov fov_diagonal diag_fov",
    names.RANGE_SLOPE: "range_slope",
    names.CAMERA_PIXELS: "pixels px horizontal_pixels h_pixels pixels_h pixels_wide image_width "
    "picture_width horizontal_resolution resolution resolution_h resolution_h_x_v "
    "resolution_w_x_h pixels_h_x_v width_px res image_size auflösung aufloesung résolution "
    "resolución resolucion resolução risoluzione resolutie megapixels megapixel mega_pixels mp "
    "mpx resolution_mp resolution_megapixels",
    PICTURE_HEIGHT: "vertical_pixels v_pixels pixels_v pixels_high image_height picture_height "
    "vertical_resolution resolution_v height_px",
    ASPECT: "aspect aspect_ratio",
    FOCAL_LENGTH: "focal focal_length lens focal_length_fov lens_fov lens_size brennweite objektiv "
    "focale objectif distancia_focal lente obiettivo",
    CHIP_WIDTH: "chip chip_width chip_size chip_format sensor_width sensor_size sensor_format "
    "image_sensor imager optical_format imaging_device image_sensor_size bildsensor sensorgröße "
    "capteur",
}
_VALUES = {key: name for name, keys in _KEYS.items() for key in keys.split()}
# The words that may come first, as in "camera height". A pole's height yields to any other.
_OF_SENSOR = (
    "camera cam cctv sensor antenna observer surveillance mount mounting mounted install "
    "installation installed lens view viewing detection effective max maximum ir night"
)
_OF_LAMP = (
    "ir infrared infrarot night vision illumination illuminator supplement supplemental white "
    "warm light led smart"
)
_OF_PICTURE = "video image"
_OF_SUPPORT = "pole mast tower post"
_OWNERS = f"{_OF_SENSOR} {_OF_SUPPORT} {_OF_LAMP} {_OF_PICTURE}".split()
_OF_PARTS = {names.RANGE: _OF_LAMP, names.CAMERA_PIXELS: _OF_PICTURE}
# These say too little alone: a distance may be to anything, and an altitude the ground's.
_VAGUE = ("distance", "dist", "altitude", "alt")
# The beginnings of the words for the four levels of detail of IEC 62676-4.
_DORI_STEMS = ("detect", "observ", "recogni", "identif")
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
    names.CAMERA_PIXELS: "resolution pixels megapixels auflösung résolution resolución",
}
_OTHER_RANGES = "dynamic temperature temp humidity voltage shutter focus adjustment"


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
    if header.unit == COUNT and header.key in ("width", "height"):
        words.append("px")
    owners = []
    # Without a unit, "IR" is as often a yes or a no.
    if header.unit_for(METRES) and names_only_a_lamp(field):
        words.append("range")
    while "_".join(words) not in _VALUES:
        if words and words[0] in _OWNERS:
            owners.append(words.pop(0))
        elif len(words) > 1 and words[-1] in ("agl", "angle", *_OWNERS):
            owners.append(words.pop())
        elif dori_level_of(field):
            # Like the pixels, it tells how sharp the picture is.
            return Meaning(names.CAMERA_PIXELS, (len(_VALUES), 0))
        else:
            return None
    key = "_".join(words)
    name = _VALUES[key]
    # The height of a light or the angle of its beam is not the camera's.
    of_parts = set(owners) - set(f"agl angle {_OF_SENSOR} {_OF_SUPPORT}".split())
    if not of_parts <= set(_OF_PARTS.get(name, "").split()):
        return None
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


def dori_level_of(field: str) -> str:
    """The letter of "dori" whose distance the field holds, that word for all four, or empty."""
    header = header_of(field)
    words = [word for word in header.words if word not in ("dori", "distance", "range", "max")]
    is_named = "dori" in header.words
    if not words or words == list("dori"):
        return "dori" if is_named or words else ""
    is_distance = is_named or len(words) < len(header.words) or header.unit_for(METRES)
    is_level = words[0].startswith(_DORI_STEMS) and words[0] != "observer"
    is_letter = is_named and words[0] in list("dori")
    return words[0][0] if len(words) == 1 and is_distance and (is_level or is_letter) else ""


def is_lamp(field: str) -> bool:
    return not set(header_of(field).words).isdisjoint(_OF_LAMP.split())


def names_only_a_lamp(field: str) -> bool:
    """As "IR" or "Night vision" does."""
    return is_lamp(field) and set(header_of(field).words) <= set(_OF_LAMP.split())


def lookalike_of(field: str) -> str | None:
    """The value that a field seems to be about, though its name does not say enough."""
    words = set(header_of(field).words)
    if words.intersection(_OTHER_RANGES.split()):
        return None
    return next((name for name, own in _LOOKALIKES.items() if words & set(own.split())), None)


def unit_of(name: str) -> Unit:
    if name in (names.AZIMUTH, names.TILT, names.HORIZONTAL_FOV, names.VERTICAL_FOV, DIAGONAL_FOV):
        return DEGREES
    if name in (names.RANGE_SLOPE, names.PAN_SLOPE, names.TILT_SLOPE, names.PIXEL_DENSITY, RELAY):
        return PLAIN
    return COUNT if name in (names.CAMERA_PIXELS, PICTURE_HEIGHT) else METRES
