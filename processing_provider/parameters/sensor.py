"""What a sensor can do, and the settings of the sensing model."""

from __future__ import annotations

from ...core.domain.model import MAX_REDUNDANCY, Model
from ...core.domain.sensor import FULL_HFOV_DEG, FULL_VFOV_DEG, SensorType
from ..translation import tr
from .declare import Parameter, added, advanced, choice, flag, number

SENSORS = "SENSORS"
AZIMUTH = "AZIMUTH"
TILT = "TILT"
RANGE = "RANGE"
HORIZONTAL_FOV = "HORIZONTAL_FOV"
VERTICAL_FOV = "VERTICAL_FOV"
SENSOR_HEIGHT = "SENSOR_HEIGHT"
TARGET_HEIGHT = "TARGET_HEIGHT"
MIN_RANGE = "MIN_RANGE"
CAMERA_PIXELS = "CAMERA_PIXELS"
PIXEL_DENSITY = "PIXEL_DENSITY"
RANGE_SLOPE = "RANGE_SLOPE"
PAN_SLOPE = "PAN_SLOPE"
TILT_SLOPE = "TILT_SLOPE"
MEMBERSHIP = "MEMBERSHIP"
LINE_OF_SIGHT = "LINE_OF_SIGHT"
CURVATURE = "CURVATURE"
REFRACTION = "REFRACTION"
REDUNDANCY = "REDUNDANCY"
MIN_CROSSING = "MIN_CROSSING"
VIEW_SHAPE = "VIEW_SHAPE"
AZIMUTH_NORTH = "AZIMUTH_NORTH"


def aim() -> list[Parameter]:
    return [
        number(
            AZIMUTH,
            tr("Direction (° from north)"),
            tr(
                "The azimuth, clockwise; an Advanced setting says from which north. A sensor "
                "that gets none, here or from a field, looks all round."
            ),
            None,
            -360,
            720,
        ),
        number(TILT, tr("Tilt (°)"), tr("0 is level, and negative looks down."), 0, -90, 90),
    ]


def optics() -> list[Parameter]:
    default = SensorType()
    return [
        number(
            RANGE,
            tr("Range (m)"),
            tr(
                "The distance at which a sensor detects half of the targets; with crisp edges, "
                "the farthest that it sees. Lengths are metres in every CRS."
            ),
            default.range_m,
        ),
        number(
            HORIZONTAL_FOV,
            tr("Horizontal field of view (°)"),
            tr("The whole angle from left to right. 360 looks all round."),
            default.hfov_deg,
            high=FULL_HFOV_DEG,
        ),
        number(
            VERTICAL_FOV,
            tr("Vertical field of view (°)"),
            tr("The whole angle from bottom to top. 180 sets no limit."),
            default.vfov_deg,
            high=FULL_VFOV_DEG,
        ),
        number(
            SENSOR_HEIGHT,
            tr("Sensor height (m)"),
            tr("How far above the ground a sensor is mounted."),
            default.height_m,
        ),
        number(
            TARGET_HEIGHT,
            tr("Target height (m)"),
            tr("How far above the ground the thing to be seen is, such as 1.7 for a face."),
            default.target_height_m,
        ),
        *advanced(
            number(
                MIN_RANGE,
                tr("Minimum range (m)"),
                tr("A sensor detects nothing nearer than this."),
                default.min_range_m,
            ),
            number(
                CAMERA_PIXELS,
                tr("Camera's picture width (pixels)"),
                tr(
                    "Such as 1920. With a pixel density it replaces the range, which becomes "
                    "pixels / (2 × density × tan(horizontal field of view / 2))."
                ),
                None,
                decimals=0,
            ),
            number(
                PIXEL_DENSITY,
                tr("Pixel density needed (pixels per m)"),
                tr(
                    "Usually 25 to detect, 62.5 to observe, 125 to recognise and 250 to identify "
                    "a person. Give the picture's width too."
                ),
                None,
            ),
            number(
                RANGE_SLOPE,
                tr("Sharpness of the range's edge (per m)"),
                tr("How fast detection fades around the range (βd). Not set, it is 30 / range."),
                None,
                decimals=6,
            ),
            number(
                PAN_SLOPE,
                tr("Sharpness of the left and right edges (per °)"),
                tr(
                    "How fast detection fades at the sides of the view (βp). Not set, it is "
                    "60 / horizontal field of view, and at least 1."
                ),
                None,
                decimals=6,
            ),
            number(
                TILT_SLOPE,
                tr("Sharpness of the top and bottom edges (per °)"),
                tr(
                    "How fast detection fades at the top and bottom of the view (βt). Not set, it "
                    "is 60 / vertical field of view, and at least 1."
                ),
                None,
                decimals=6,
            ),
        ),
    ]


def model() -> list[Parameter]:
    default = Model()
    return advanced(
        choice(
            MEMBERSHIP,
            tr("Edges of the view"),
            tr(
                "Probabilistic: detection fades out around the range and the field of view. "
                "Crisp: a place is seen or not, as in a classic viewshed."
            ),
            [tr("Probabilistic"), tr("Crisp")],
            int(default.crisp),
        ),
        number(
            REDUNDANCY,
            tr("Sensors that must see each place"),
            tr("Such as 2, to survive a failure."),
            default.redundancy,
            1,
            MAX_REDUNDANCY,
            decimals=0,
        ),
        number(
            MIN_CROSSING,
            tr("Least angle between two bearings (°)"),
            tr(
                "For a fix: a place counts only where two sensors see it, with bearings that cross "
                "at this angle or more, such as 30. Not set, bearings do not matter."
            ),
            None,
            high=360,
            decimals=1,
        ),
        choice(
            LINE_OF_SIGHT,
            tr("Line of sight"),
            tr(
                "Interpolated: the terrain runs smoothly between cell centres. Whole cells: any "
                "cell that the line crosses can block it, which is stricter and slow at long range."
            ),
            [tr("Interpolated"), tr("Whole cells")],
            int(default.line_of_sight),
        ),
        flag(
            CURVATURE,
            tr("Allow for the Earth's curvature"),
            tr("Lowers distant terrain: by about 7 cm at 1 km, and 7 m at 10 km."),
            default.curvature,
        ),
        number(
            REFRACTION,
            tr("Refraction coefficient"),
            tr("The share of the curvature that the air undoes: 1/7 for light, 0.25 for radio."),
            default.refraction,
            -1,
            1,
            decimals=6,
        ),
        *added(
            choice(
                AZIMUTH_NORTH,
                tr("Directions that you give count from"),
                tr(
                    "Grid north is the top of the DEM's CRS, and true north that of a compass or "
                    "GPS. The field azimuth that the plugin writes always counts from grid north."
                ),
                [tr("Grid north"), tr("True north")],
                0,
            ),
            choice(
                VIEW_SHAPE,
                tr("Shape of the view"),
                tr(
                    "Bearing and elevation: a window of angles, as for a tower. Camera's picture: "
                    "the pyramid that a lens gives, which holds far more ground when it looks "
                    "steeply down."
                ),
                [tr("Bearing and elevation"), tr("Camera's picture")],
                int(default.view_shape),
            ),
        ),
    )
