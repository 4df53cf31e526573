"""A glance into a nook. A sample shows in shade where the floor does not, so a glance searches past the floor's end."""

import math
import statistics
from collections.abc import Sequence

from blackboard import Pose, Sample, WorldMap
from blackboard.geometry import Array
from blackboard.worldmap import CELL, OBSTACLE, SURE_RANGE
from navigation.compiled import compiled

GLANCING_LOOKS = 2  # those of the only round that glances, and that trusts a glance
_TRUSTED_SHARE = 0.85  # of the range at which samples have shown
_LEAST_SAMPLES = 2
_HALF_ANGLE = 0.7  # radians, well inside the picture
_RAYS = 101


def proven_sight(samples: Sequence[Sample], usual: float) -> float:
    """From how far samples show, going by those found so far. That depends on the picture's quality and the light."""
    ranges = [sample.furthest_sighting for sample in samples if sample.found and sample.furthest_sighting < math.inf]
    return max(usual, _TRUSTED_SHARE * statistics.median(ranges)) if len(ranges) >= _LEAST_SAMPLES else usual


def note_glance(worldmap: WorldMap, pose: Pose, sight: float) -> None:
    """Mark what lies in view within `sight`."""
    worldmap.window(pose.point, sight)  # grows the map to hold it
    x, y = pose.x - worldmap.origin[0], pose.y - worldmap.origin[1]
    layers = worldmap.glanced, worldmap.state, worldmap.boulder_clearance
    _mark_view(*layers, float(x), float(y), float(pose.yaw), float(sight))


@compiled
def _mark_view(
    glanced: Array, state: Array, boulder_clearance: Array, x: float, y: float, yaw: float, sight: float
) -> None:
    for ray in range(_RAYS):
        heading = yaw + _HALF_ANGLE * (2 * ray / (_RAYS - 1) - 1)
        for step in range(int(2 * sight / CELL)):
            distance = step * CELL / 2
            cell = int((y + distance * math.sin(heading)) / CELL), int((x + distance * math.cos(heading)) / CELL)
            if state[cell] == OBSTACLE and (distance < SURE_RANGE or boulder_clearance[cell] == 0):
                break
            glanced[cell] = True
