"""What a sensor of one type detects of a target if it is aimed there, with the work counted."""

from __future__ import annotations

from ..domain.problem import Problem
from ..domain.sensor import SensorType
from ..runtime.jit import inner_kernel
from ..sensing.detection import offset_to, sighting
from ..sensing.membership import Optics
from ..sensing.sightlines import Receiver, over_terrain
from ..sensing.world import Target, World
from ..visibility.scene import Eye

# A unit of work is about a nanosecond.
_GLANCE_WORK = 8
# A kernel returns after this much, as Cancel is heard only between calls.
CALL_WORK = 30_000_000


def optics_for(problem: Problem, sensor_type: SensorType) -> Optics:
    return Optics.of(sensor_type, problem.model, problem.targets.least_need)


@inner_kernel
def look(
    world: World,
    optics: Optics,
    receiver: Receiver | None,
    eye: Eye,
    target: Target,
    hint: int,
    to_beat: float,
) -> tuple[float, int, int]:
    """The chance of detection but for pan and tilt, the next hint for a ray, and the work done."""
    offset = offset_to(world.scene, eye, target)
    chance = sighting(world, eye, optics, target, offset)
    if not chance > to_beat:
        return 0.0, hint, _GLANCE_WORK
    through, hint, work = over_terrain(world.scene, receiver, eye, target, offset, hint)
    return chance * through, hint, work
