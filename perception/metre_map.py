"""The map in the course's form: the occupancy grid, downsampled to squares of one metre.

A square at the floor's edge is judged by a linear classifier, whose weights were fitted on a real recording and on
rendered drives.
"""

import cv2
import numpy as np

from blackboard.geometry import Array, Point
from blackboard.worldmap import CELL, FREE, NEVER_SEEN, OBSTACLE, WorldMap

_SURE_ENOUGH = 0.005  # evidence for a cell to count: one look from about 11 m
_ALL_FLOOR = 14 / 16  # of a square, for it to be navigable whatever its score
_NAVIGABLE = 0.36  # the least score
_UNSURE_WEIGHT, _UNSURE_RANGE = 0.8, 8.0  # a wall that was seen only from so many metres is often floor in shade
_BOULDER_WEIGHT = 0.15  # a boulder's foot is sharp, so the floor is not overstated there
_SLOPE_WEIGHT = -1.1  # a gentle slope is smeared into a thick wall, and its foot is taken for floor
_EDGE_BLUR, _SLOPE_BLUR = 1.5, 6.0  # cells
_OBSTACLE_SHARE = 1 / 4


def metre_map(worldmap: WorldMap, width: int, height: int, origin: Point = (0.0, 0.0)) -> tuple[Array, Array]:
    """The navigable squares and the obstacles, of a rectangle whose south-west corner is at `origin`."""

    def share_of_each_square(cells: Array) -> Array:
        squares = cv2.resize(cells.astype(np.float32), None, fx=CELL, fy=CELL, interpolation=cv2.INTER_AREA)
        shift = np.array([[1.0, 0, worldmap.origin[0] - origin[0]], [0, 1.0, worldmap.origin[1] - origin[1]]])
        return cv2.warpAffine(squares, shift, (width, height), flags=cv2.INTER_NEAREST)

    floor = _reachable_floor(worldmap)
    share = share_of_each_square(floor)
    score = share_of_each_square(_blurred(floor, _EDGE_BLUR) + _edge_correction(worldmap))
    navigable = (share >= _ALL_FLOOR) | ((share > 0) & (score >= _NAVIGABLE))
    obstacle = share_of_each_square(worldmap.state == OBSTACLE) >= _OBSTACLE_SHARE
    return navigable, obstacle & ~navigable


def _edge_correction(worldmap: WorldMap) -> Array:
    obstacle = worldmap.state == OBSTACLE
    unsure = np.minimum(worldmap.seen_from / _UNSURE_RANGE, 1) * (worldmap.seen_from < NEVER_SEEN)
    may_be_floor = obstacle * (_UNSURE_WEIGHT * unsure + _BOULDER_WEIGHT * (worldmap.boulder > 0))
    return _blurred(may_be_floor, _EDGE_BLUR) + _SLOPE_WEIGHT * _blurred(obstacle, _SLOPE_BLUR)


def _blurred(layer: Array, deviation: float) -> Array:
    return cv2.GaussianBlur(layer.astype(np.float32), (0, 0), deviation)


def _reachable_floor(worldmap: WorldMap) -> Array:
    """Sunlit slopes look like sand from afar. Floor that is cut off from the rover's track is one of those."""
    sure = (worldmap.state == FREE) & ((worldmap.belief() > _SURE_ENOUGH) | worldmap.driven)
    count, patches = cv2.connectedComponents(sure.view(np.uint8), connectivity=4)
    reached = np.zeros(count, bool)
    reached[patches[worldmap.driven & sure]] = True
    return np.asarray(reached[patches])
