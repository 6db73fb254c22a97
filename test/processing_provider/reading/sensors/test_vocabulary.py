"""Which value of a sensor a field's name stands for."""

import pytest

from sensor_placement.processing_provider.reading.sensors.vocabulary import meaning_of


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("AZIMUTH", "Azimuth (deg);camera:direction;cameraHeading;cameraHead;camera_dir;Pan angle"),
        ("TILT", "Tilt (°);cameraTilt;Camera tilt angle;pitch;Downtilt"),
        ("SENSOR_HEIGHT", "Height;Mast height [ft];MOUNT_HT;Height AGL (m);Height of camera"),
        ("TARGET_HEIGHT", "Target height (m)"),
        ("RANGE", "range;Max. range (km);detectionDistance;IR distance;camera range"),
        ("MIN_RANGE", "Min range (ft)"),
        ("HORIZONTAL_FOV", "FOV;HFOV (deg);Horizontal field of view;Viewing angle;H-FOV"),
        ("VERTICAL_FOV", "Vertical FOV (°);FOV (V)"),
        ("CAMERA_PIXELS", "pixels;Resolution (px);Horizontal pixels"),
        ("FOCAL_MM", "focal_mm;Focal length (mm);Lens"),
        ("CHIP_MM", "chip_mm;Sensor size;Chip format"),
    ],
)
def test_plain_names(name, fields):
    assert {meaning_of(field).name for field in fields.split(";")} == {name}


@pytest.mark.parametrize(
    "field",
    ["Tree height", "distance", "altitude", "Tilt (%)", "Height (deg)", "Bearing (magnetic)", ""],
)
def test_names_that_do_not_say_enough(field):
    assert meaning_of(field) is None


def test_a_cameras_height_comes_before_that_of_its_pole():
    fields = ["Camera height", "Height", "Pole height", "altitude_m"]
    ranks = [meaning_of(field).rank for field in fields]
    assert ranks == sorted(set(ranks))
