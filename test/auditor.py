"""Plain 3-D geometry on a site's own shapes. It shares no code with the plugin.

Places are (x east, y north, z up) in metres, on flat ground at 0.
"""

import math
from typing import NamedTuple

import numpy as np


class Camera(NamedTuple):
    place: tuple
    azimuth: float
    tilt: float
    hfov: float
    vfov: float
    pixels: float

    def angles(self, point):
        """Degrees right of the picture's middle, and above it."""
        turn, nod = math.radians(self.azimuth), math.radians(self.tilt)
        right = np.array([math.cos(turn), -math.sin(turn), 0])
        ahead = np.array([math.sin(turn), math.cos(turn), 0]) * math.cos(nod)
        ahead[2] = math.sin(nod)
        arm = np.subtract(point, self.place)
        sides = arm @ right, arm @ np.cross(right, ahead)
        return [math.degrees(math.atan2(side, arm @ ahead)) for side in sides]

    def frames(self, point, slack_deg=0.0):
        right, above = self.angles(point)
        return abs(right) <= self.hfov / 2 + slack_deg and abs(above) <= self.vfov / 2 + slack_deg

    def density(self, point):
        width = 2 * math.dist(point, self.place) * math.tan(math.radians(self.hfov / 2))
        return self.pixels / width


class Prism(NamedTuple):
    """A convex ring of (x, y), anticlockwise, between two heights."""

    ring: list
    base: float
    top: float
    opacity: float = 1.0

    def meets(self, start, end, inset=0.0):
        """By clipping the segment to each face in turn."""
        start, span = np.array(start, float), np.subtract(end, start)
        faces = [((0, 0, 1), self.base), ((0, 0, -1), -self.top)]
        for a, b in zip(self.ring, [*self.ring[1:], self.ring[0]]):
            inward = np.array([a[1] - b[1], b[0] - a[0], 0]) / math.dist(a, b)
            faces.append((inward, inward[:2] @ a + inset))
        first, last = 0.0, 1.0
        for normal, level in faces:
            inside, rate = np.dot(normal, start) - level, np.dot(normal, span)
            if rate == 0 and inside < 0:
                return False
            if rate > 0:
                first = max(first, -inside / rate)
            elif rate < 0:
                last = min(last, -inside / rate)
        return first <= last


def through(prisms, start, end, inset=0.0):
    return math.prod(1 - each.opacity for each in prisms if each.meets(start, end, inset))


def side_and_down(point, facing, camera_place):
    """Degrees off the front at which a target has the camera, and above level."""
    east, north, up = np.subtract(camera_place, point)
    side = abs((math.degrees(math.atan2(east, north)) - facing + 180) % 360 - 180)
    return side, math.degrees(math.atan2(up, math.hypot(east, north)))


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]
