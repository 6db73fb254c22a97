"""The layers of an imported site, and the fields by which the planners know them."""

from ..parameters import obstacles, placement, presentation, terrain

OBSTACLES, AREAS, DOORS, MOUNTS, BACKGROUND = "obstacles", "areas", "doors", "mounts", "background"
LAYERS = (OBSTACLES, AREAS, DOORS, MOUNTS, BACKGROUND)
BY_PARAMETER = {
    obstacles.OBSTACLES: (OBSTACLES,),
    terrain.TARGETS: (AREAS, DOORS),
    terrain.AREA: (AREAS,),
    placement.SITES: (MOUNTS,),
    presentation.BACKGROUND: (BACKGROUND,),
}

# Each of those layers has both: what a feature is, and its CAD layer or its tag.
ROLE_FIELD, ORIGIN_FIELD = "role", "drawn_as"
HEIGHT_FIELD, BASE_FIELD, OPACITY_FIELD = "height_m", "base_m", "opacity"
# Where the drawing's own coordinates lie on the map, as `cad_frame` writes that.
FRAME_FIELD = "cad_frame"
MOUNT_HEIGHT_FIELD = "mount_m"
