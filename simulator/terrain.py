"""The ground as the wheels feel it. Arrays are indexed [y, x]."""

from dataclasses import dataclass

import cv2
import numpy as np
from numba import njit

from blackboard.geometry import Array

GRID = 0.1  # metres a cell
ROVER_HEIGHT = 0.6
_STEEPEST = 0.9


@dataclass(frozen=True)
class Terrain:
    height: Array
    clearance: Array
    """Metres to the nearest thing that stops the rover; negative inside it."""
    snags: Array | None = None
    """Low rocks that lift the wheels off the ground."""


def clearance_of(solid: Array) -> Array:
    solid = solid.copy()
    solid[:3], solid[-3:], solid[:, :3], solid[:, -3:] = True, True, True, True
    return signed_distance(solid)


def signed_distance(inside: Array) -> Array:
    """Metres from the edge of a shape; negative inside it."""
    outer, inner = (cv2.distanceTransform(m.view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE) for m in (~inside, inside))
    return np.asarray((outer - inner) * np.float32(GRID))


def too_steep(height: Array) -> Array:
    north, east = np.gradient(height, GRID)
    return np.asarray(north**2 + east**2 > _STEEPEST**2)


@njit(cache=True, fastmath=True, inline="always")
def bilinear(layer: Array, x: float, y: float) -> float:
    u = min(layer.shape[1] - 1.001, max(0.0, x / GRID - 0.5))
    v = min(layer.shape[0] - 1.001, max(0.0, y / GRID - 0.5))
    i, j = int(v), int(u)
    s, t = u - j, v - i
    return (layer[i, j] * (1 - s) + layer[i, j + 1] * s) * (1 - t) + (layer[i + 1, j] * (1 - s) + layer[i + 1, j + 1] * s) * t  # type: ignore[no-any-return]


@njit(cache=True)
def sample_at(layer: Array, x: float, y: float) -> float:
    return bilinear(layer, x, y)
