"""docs/model.md in slow, plain Python, which shares no code with the kernels."""

import itertools
import math
from fractions import Fraction

import numpy as np

CLEARANCE_M = 0.001


def coverage(terrain, sensors, model, needs=None):
    """For each cell, the chance that enough sensors detect a target there; NaN on nodata."""
    raster = np.full(terrain.shape, np.nan)
    for cell in zip(*np.nonzero(np.isfinite(terrain.ground_m))):
        cell, need = tuple(map(int, cell)), 0 if needs is None else needs[cell]
        chances = [detection(terrain, sensor, model, cell, need) for sensor in sensors]
        raster[cell] = at_least(model.redundancy, chances)
    return raster


def at_least(count, chances):
    return sum(
        math.prod(chance if detects else 1 - chance for chance, detects in zip(chances, outcome))
        for outcome in itertools.product((False, True), repeat=len(chances))
        if sum(outcome) >= count
    )


def detection(terrain, sensor, model, cell, need):
    kind, view = sensor.kind, View(terrain, sensor, model)
    east_m, north_m = view.offset_m(cell)
    up_m = view.rise_m(terrain.ground_m, cell) + kind.target_height_m
    flat_m = math.hypot(east_m, north_m)
    distance_m = math.hypot(flat_m, up_m)
    if kind.relay or distance_m < kind.min_range_m:
        return 0.0

    range_m = range_for(kind, need)
    slope = kind.range_slope_per_m or 30 / range_m
    if model.crisp:
        by_range = float(distance_m <= range_m)
    elif logistic(slope * (range_m - flat_m)) < 1e-4:
        by_range = 0.0
    else:
        by_range = logistic(slope * (range_m - distance_m))

    is_picture = model.view_shape == 1 and kind.hfov_deg < 180 and kind.vfov_deg < 180
    angles = picture_angles if is_picture else window_angles
    pan_deg, tilt_deg = angles(sensor, np.array([east_m, north_m, up_m]))
    chance = by_range
    if kind.hfov_deg < 360 and pan_deg is not None:
        chance *= within(pan_deg, kind.hfov_deg / 2, kind.pan_slope_per_deg, model.crisp)
    if kind.vfov_deg < 180:
        chance *= within(tilt_deg, kind.vfov_deg / 2, kind.tilt_slope_per_deg, model.crisp)
    return chance if chance > 0 and view.is_clear(cell, up_m) else 0.0


def range_for(kind, need):
    if kind.pixels is None or not need > 0:
        return kind.range_m
    return min(camera_range_m(kind.pixels, need, kind.hfov_deg), kind.range_cap_m or math.inf)


def camera_range_m(pixels, need, hfov_deg):
    hfov = math.radians(hfov_deg)
    width = 2 * math.tan(hfov / 2) if hfov_deg < 180 else hfov
    return pixels / (width * need)


def logistic(x):
    return (1 + math.tanh(x / 2)) / 2


def within(angle_deg, half_deg, slope, crisp):
    if crisp:
        return float(abs(angle_deg) <= half_deg)
    slope = slope or max(1, 30 / half_deg)
    return logistic(slope * (angle_deg + half_deg)) - logistic(slope * (angle_deg - half_deg))


def window_angles(sensor, line_m):
    """The sensor's own cell has no bearing."""
    east_m, north_m, up_m = line_m
    flat_m = math.hypot(east_m, north_m)
    pan_deg = math.remainder(math.degrees(math.atan2(east_m, north_m)) - sensor.azimuth_deg, 360)
    return pan_deg if flat_m else None, math.degrees(math.atan2(up_m, flat_m)) - sensor.tilt_deg


def picture_angles(sensor, line_m):
    azimuth, tilt = math.radians(sensor.azimuth_deg), math.radians(sensor.tilt_deg)
    level = np.array([math.sin(azimuth), math.cos(azimuth), 0])
    forward = math.cos(tilt) * level + [0, 0, math.sin(tilt)]
    right = np.array([math.cos(azimuth), -math.sin(azimuth), 0])
    up = np.cross(right, forward)
    return (math.degrees(math.atan2(line_m @ axis, line_m @ forward)) for axis in (right, up))


class View:
    """The terrain as one sensor has it: heights above its eye, on the curved Earth."""

    def __init__(self, terrain, sensor, model):
        self.terrain, self.model, self.origin = terrain, model, (sensor.row, sensor.col)
        self.eye_m = float(terrain.ground_m[self.origin]) + sensor.kind.height_m

    def offset_m(self, cell):
        down, right = cell[0] - self.origin[0], cell[1] - self.origin[1]
        return right * self.terrain.cell_width_m, -down * self.terrain.cell_height_m

    def rise_m(self, heights_m, cell):
        flat_m, model = math.hypot(*self.offset_m(cell)), self.model
        sunk_m = (1 - model.refraction) * flat_m**2 / (2 * model.body_radius_m)
        return float(heights_m[cell]) - self.eye_m - (sunk_m if model.curvature else 0)

    def is_clear(self, cell, target_m):
        """Nodata is NaN, which is above nothing."""
        line = cell[0] - self.origin[0], cell[1] - self.origin[1]
        obstacles = self.whole_cells if self.model.line_of_sight == 1 else self.interpolated
        return not any(
            rise_m > along * target_m + CLEARANCE_M for along, rise_m in obstacles(*line)
        )

    def surface_m(self, down, right):
        return self.rise_m(self.terrain.surface_m, (self.origin[0] + down, self.origin[1] + right))

    def interpolated(self, down, right):
        """The share of the way, and the height, at each row or column that the line crosses."""
        steps = max(abs(down), abs(right))
        for step in range(1, steps):
            row, col = Fraction(down * step, steps), Fraction(right * step, steps)
            before_m = self.surface_m(math.floor(row), math.floor(col))
            after_m = self.surface_m(math.ceil(row), math.ceil(col))
            yield step / steps, before_m + (after_m - before_m) * float(row % 1 + col % 1)

    def whole_cells(self, down, right):
        """The same for each cell that the line passes through, and does not just touch."""
        for row in range(min(down, 0), max(down, 0) + 1):
            for col in range(min(right, 0), max(right, 0) + 1):
                is_crossed = 2 * abs(row * right - col * down) < abs(down) + abs(right)
                if is_crossed and (row, col) not in ((0, 0), (down, right)):
                    along = (row * down + col * right) / (down**2 + right**2)
                    yield along, self.surface_m(row, col)
