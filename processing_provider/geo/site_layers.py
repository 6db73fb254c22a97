"""The layers of an imported site, and the fields by which the planners know them."""

OBSTACLES, AREAS, DOORS, MOUNTS, BACKGROUND = "obstacles", "areas", "doors", "mounts", "background"
LAYERS = (OBSTACLES, AREAS, DOORS, MOUNTS, BACKGROUND)

# Each of those layers has both: what a feature is, and its CAD layer or its tag.
ROLE_FIELD, ORIGIN_FIELD = "role", "drawn_as"
HEIGHT_FIELD, BASE_FIELD, OPACITY_FIELD = "height_m", "base_m", "opacity"
MOUNT_HEIGHT_FIELD = "mount_m"
