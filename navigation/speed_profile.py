"""The greatest speed at each point of a path."""

import math

import numpy as np

from blackboard.compiled import compiled
from blackboard.geometry import Array
from blackboard.settings import DrivingSettings
from navigation.polyline import arc_lengths, curvatures
from navigation.vehicle import cornering_speed

_TIGHT_BEND_SPEED = 1.5  # slower than this buys next to no tighter turn


def speed_profile(
    points: Array, limits: Array, settings: DrivingSettings, end_speed: float = 0.0, sideways: float = math.inf
) -> Array:
    """Speeds within `limits` from which every bend, and the end, can be braked for. `sideways` is in m/s²."""
    speeds = limits.astype(float)
    speeds[-1] = min(speeds[-1], end_speed)
    _bound(speeds, arc_lengths(points), curvatures(points, 3), settings.grip, settings.braking, float(sideways))
    return speeds


@compiled
def _bound(speeds: Array, along: Array, bends: Array, grip: float, braking: float, sideways: float) -> None:
    for i in range(len(speeds) - 1, -1, -1):
        steerable = max(_TIGHT_BEND_SPEED, cornering_speed(bends[i], grip))
        speeds[i] = min(speeds[i], steerable, np.sqrt(sideways / max(bends[i], 1e-9)))
        if i + 1 < len(speeds):
            speeds[i] = min(speeds[i], math.sqrt(speeds[i + 1] ** 2 + 2 * braking * (along[i + 1] - along[i])))
